// What a parser accepts is also put to use, on a small scale, since that is where a missing check shows.
#include "tests/fuzz/targets.hpp"

#include "base/text.hpp"
#include "dsl/critter/critter_file.hpp"
#include "dsl/critter/world_file.hpp"
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/strip.hpp"
#include "dsl/evolu/text_form.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/pattern.hpp"
#include "dsl/rules/rule_file.hpp"
#include "dsl/rules/rule_string.hpp"
#include "host/automata/cell_values.hpp"
#include "host/automata/initialise.hpp"
#include "host/automata/reference_engine.hpp"
#include "host/critters/server/service.hpp"
#include "host/languages/languages.hpp"
#include "host/lenia/program.hpp"
#include "host/lenia/stamp.hpp"
#include "host/results/table.hpp"
#include "host/search/archive.hpp"
#include "host/server/api.hpp"
#include "host/sweep/campaign.hpp"
#include "host/sweep/parameters.hpp"
#include "host/system/memory.hpp"

namespace biota::tests {
namespace {

using host::languages::ModelFile;
using host::system::Descriptor;

host::model::Request confined(Settings settings = {}) {
  return {.settings = std::move(settings),
          .on_reading = [](const std::filesystem::path& /*path*/) { throw Error("no files"); },
          .most_places = 4000};
}

void insist(bool truth, const std::string& otherwise) {
  if (!truth) throw std::logic_error(otherwise);
}

/// By this name an OutputFile writes straight to it.
std::string name_of(const Descriptor& file) { return fmt::format("/dev/fd/{}", file.number()); }

/// Whatever can be opened can be looked at, saved, opened again and stepped.
void exercise(host::model::Simulation& simulation) {
  simulation.statistics();
  const host::model::Canvas canvas = simulation.canvas();
  simulation.render({canvas.left, canvas.bottom + canvas.height, canvas.width / 4, 4, 4});
  const Descriptor file = Descriptor::anonymous();
  save_checkpoint(simulation, name_of(file));
  std::optional<u64> hash;
  try {
    hash = ModelFile(name_of(file)).open(confined(), {})->hash();
  } catch (const host::system::OutOfMemory&) {
    throw;
  } catch (const Error& error) {
    insist(false, fmt::format("what was saved does not open: {}", error.what()));
  }
  insist(hash == simulation.hash(), "what was saved has another hash");
  simulation.advance(1);
}

void try_hipster(const std::string& bytes) {
  const Source source("input", bytes);
  dsl::hipster::Program program = dsl::hipster::load_program(source, {});
  lower(program);
  for (dsl::cell::Axis* axis : {&program.shape.x, &program.shape.y}) axis->size = std::min<i64>(axis->size, 3);
  host::automata::FirstCells cells(host::automata::Grid(program.shape), true);
  try {
    host::automata::Initialiser(source, program, {.loop_budget = 50}, {}).run(cells, 1, {});
  } catch (const SourceError&) {
    // Its loops are for the whole grid.
  }
  const host::automata::DenseEngine engine = host::automata::make_reference_engine(
      std::make_shared<dsl::hipster::Program>(std::move(program)), std::move(cells.on_host()), 1);
  engine.parts.stepper->advance(0, 1);
  engine.meter->measure(1);
}

/// Checks and compiles the text as it is, and then runs it at the size that the settings give.
void try_model(const char* name, const Source& source, const Settings& small) {
  const host::model::Language& language = host::languages::named(name);
  language.emit(source, confined(), Target::cuda(), nullptr);
  const std::unique_ptr<host::model::Simulation> simulation = language.start(source, confined(small), {});
  simulation->advance(1);
  exercise(*simulation);
}

void try_simulanka(const std::string& bytes) {
  try_model("simulanka", {"input", bytes}, {{"instances", "2"}, {"steps", "2"}, {"loop_limit", "100"}});
}

void try_task(const std::string& bytes) {
  try_model("evolu", {"input", bytes}, {{"population", "4"}, {"islands", "1"}});
}

/// A comment at the start can choose the dialect of 2025.
void try_critters(const std::string& bytes) {
  const Source source("input", bytes);
  const host::model::Language& language = host::languages::named("critters");
  const bool is_world = dsl::critter::looks_like_world(source);
  host::model::Request request = confined({{"MAX_RULES_PER_TURN", "4"}});
  if (bytes.starts_with("//25")) request.options.emplace("dialect", "fall-2025");
  if (!is_world) request.options.emplace("size", "3x4");
  if (!is_world && !dsl::critter::looks_like_critter(source)) return language.check(source, request);
  language.emit(source, request, Target::cuda(), nullptr);
  exercise(*language.start(source, request, {}));
}

/// The first byte chooses: a stored program, lines of hex, or a listing.
void try_genome(const std::string& bytes) {
  namespace evolu = dsl::evolu;
  evolu::Language language = evolu::Language::with_standard_pack("L", {"a", "b"}, {"c"});
  std::vector<evolu::Genome> genomes;
  if (bytes.starts_with('E')) {
    genomes.push_back(evolu::StoredProgram::read(bytes, "input").genome);
  } else if (bytes.starts_with('0')) {
    genomes = evolu::read_hex_lines({"input", bytes});
  } else {
    const evolu::Listing listing = evolu::read_listing({"input", bytes});
    language = listing.language;
    genomes.push_back(language.encode(listing.rules));
  }
  for (const evolu::Genome& genome : genomes) {
    evolu::Program(language, genome).signal(language.inputs()[0]);
    evolu::read_listing({"listing", to_listing(language, strip(language, language.decode(genome)))});
  }
}

/// A sweep's is taken to be of one small program. No run is made.
void try_results(const std::string& bytes) {
  const Source program(
      "a.hip", "int gain = 1; dimension(3); neighbourhood E = [1]; state { int n; } updater { } mapper { return(0); }");
  const host::results::Table table({"input", bytes}, host::live::Recipe{{}, "hipster", confined(), program});
  for (std::size_t row = 0; row < table.size(); ++row) table.run(row);
}

void try_pattern(const std::string& bytes) {
  const dsl::rules::Pattern pattern =
      dsl::rules::read_pattern({"input", bytes}, [](const dsl::cell::Box& /*box*/, f64 runs) {
        if (runs > 1e4) throw Error("too large");
      });
  if (pattern.bounds().width() > 40 || pattern.bounds().height() > 40) return;
  const auto simulation =
      host::languages::named("pattern").start({"input", bytes}, confined({{"rule", "B2/S/256"}}), {});
  if (simulation->canvas().width < 100 && simulation->canvas().height < 100) exercise(*simulation);
}

/// Arrays, pictures, archives, matrices and JSON.
void try_cells(const std::string& bytes) {
  namespace automata = host::automata;
  const Source source =
      automata::is_binary_cell_file(bytes) ? Source::of_binary("input", bytes) : Source("input", bytes);
  automata::runs_of(automata::read_cell_file(source, {}), {"state", dsl::cell::Type::integer}, {}, {});
}

void use_rule(const std::optional<dsl::rules::Rule>& rule) {
  if (!rule) throw Error("no rule");
  palette_of(*rule);
  is_quiescent(*rule);
  const int next =
      next_state(*rule, [&](dsl::cell::Offset at) { return std::abs(3 * at.x + at.y + 1) % rule->states; });
  insist(next >= 0 && next < rule->states, "the rule gives a state that it lacks");
}

void try_rule(const std::string& bytes) { use_rule(dsl::rules::parse_rule(dsl::rules::split_topology(bytes).body)); }
void try_rule_file(const std::string& bytes) { use_rule(dsl::rules::read_rule_file({"input", bytes})); }

/// Any file, as far as its language: gzip, encodings, and a checkpoint's container, which is given its checksum.
void try_file(const std::string& bytes) {
  const Descriptor file = Descriptor::anonymous();
  file.write_all(bytes);
  if (host::io::is_checkpoint(name_of(file))) {
    host::io::Hasher checksum;
    checksum.add(bytes);
    const u64 digest = checksum.digest();
    file.write_all(host::system::as_chars(std::span(&digest, 1)));
  }
  const ModelFile opened(name_of(file));
}

/// The bytes are the payload, since few mutations would get past the compression. "v2" or "v3" before them is its
/// version.
void try_checkpoint(const std::string& bytes) {
  const Descriptor file = Descriptor::anonymous();
  const bool has_version = bytes.starts_with("v2") || bytes.starts_with("v3");
  host::io::CheckpointWriter writer(name_of(file), has_version ? bytes[1] - '0' : 1);
  writer.put_bytes(std::string_view(bytes).substr(has_version ? 2 : 0));
  writer.finish();
  exercise(*ModelFile(name_of(file)).open(confined(), {}));
}

Source served_model(std::string_view kind) {
  if (kind == "hipster")
    return {
        "a.hip",
        "int k = 1; dimension(5 cyclic, 4); neighbourhood N = [0, 1]; state { int i; boolean b; float f; neighbour n; }"
        "updater { i = n:i + k; } mapper { return(i); } initialiser a {} initialiser z {}"};
  if (kind == "pattern") return {"a.rle", "x = 3, y = 1, rule = B3/S23:T9,0\n3o!"};
  if (kind == "simulanka")
    return {"a.sim",
            "ENVIRONMENT { steps: 2 } SPECIES { ROUTINE r { x = x + 1; } A { x: 0, routine: r } } SPAWN { spawn A @ "
            "(0, 0); }"
            "FITNESS { score = x; } MUTATE { mutation: { self.x = 0; } } EVOLVE { instances: 2 }"};
  if (kind == "evolu")
    return {"a.toml",
            "language = 'L'\ninputs = ['a']\noutputs = ['b']\npopulation = 4\n[[test]]\nsteps = ['a', 'a', 'a -> b']"};
  return {"a.world", "size 6 9\nrock 1 1"};
}

/// A line each for the method, the path, names and values between spaces, the body, and the kind of model.
void try_request(const std::string& bytes) {
  std::vector<std::string_view> lines = split(bytes, '\n');
  lines.resize(5);
  host::live::Worker worker({}, {});
  const host::live::Recipe recipe{{}, std::nullopt, confined(), served_model(lines[4])};
  worker.post([&](host::live::Session& session) { session.open(recipe); }).get();
  const host::server::Limits limits{.steps = 3, .hexes = 500};
  host::critters::CritterService service(worker, limits);
  host::server::Api api(worker, service, {{"r", "w", "a"}, 100, limits});
  const std::string login = api.answer({"POST", "/login", {}, R"({"level":"admin","password":"a"})"}).body;
  host::server::HttpRequest request{std::string(lines[0]),
                                    std::string(lines[1]),
                                    {{"session_id", host::model::Json::parse(login)["session_id"].dump()}}};
  api.answer({"POST", "/critters", request.query, R"({"program":"1 = 1 --> left;","num":2})"});
  const std::vector<std::string_view> words = split(lines[2], ' ');
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) request.query.emplace(words[i], words[i + 1]);
  // It would only wait.
  request.query.erase("after");
  request.body = lines[3];
  const host::server::HttpReply reply = api.answer(request);
  insist(reply.status < 500, reply.body);
  if (reply.status >= 300) throw Error("{}", reply.body);
}

void try_lenia(const std::string& bytes) {
  const host::lenia::Catalogue catalogue(Source("a.json", bytes), {});
  const std::size_t first = catalogue.find(std::nullopt, {});
  strokes_of(catalogue.body(first), {}, {2, {64}, {64}});
  host::lenia::Rule rule = catalogue.rule(first);
  rule.radius = std::min(rule.radius, 8);
  try_hipster(hipster_program(rule, 8, 8));
}

void try_condition(const std::string& bytes) {
  host::model::Expression("--until", bytes).holds(1, std::vector<host::model::Statistic>{{"a", 2.0}});
}

/// What `--vary` takes, or if it has three numbers, `--map`.
void try_search(const std::string& bytes) {
  if (std::ranges::count(bytes, ':') == 2) {
    host::search::Axis::read(bytes).bin_of(0.5);
    return;
  }
  host::search::Dimension dimension(bytes);
  dimension.value_of(host::search::Genes(dimension.gene_count(), 0.7));
  dimension.keep_whole();
}

/// The values of a `--set`, and a record of a journal, which is given its length and checksum.
void try_sweep(const std::string& bytes) {
  const u64 size = bytes.size();
  host::io::Hasher checksum;
  checksum.add(bytes);
  const u64 digest = checksum.digest();
  const std::string record = fmt::format("{}{}{}", host::system::as_chars(std::span(&size, 1)), bytes,
                                         host::system::as_chars(std::span(&digest, 1)));
  for (std::string_view journal : {std::string_view(bytes), std::string_view(record)}) host::sweep::decode(journal);
  // That would name a file.
  if (bytes.starts_with('@')) return;
  const host::sweep::Combinations all({host::sweep::parse_parameter("name", bytes)});
  all.settings(all.size() - 1);
}

}  // namespace

std::optional<std::string> try_input(const std::string& target, const std::string& bytes) {
  static const std::map<std::string, void (*)(const std::string&)> targets{
      {"hipster", try_hipster},     {"critters", try_critters},
      {"simulanka", try_simulanka}, {"task", try_task},
      {"genome", try_genome},       {"pattern", try_pattern},
      {"rule", try_rule},           {"rule_file", try_rule_file},
      {"file", try_file},           {"checkpoint", try_checkpoint},
      {"server", try_request},      {"sweep", try_sweep},
      {"cells", try_cells},         {"condition", try_condition},
      {"lenia", try_lenia},         {"search", try_search},
      {"results", try_results}};
  try {
    targets.at(target)(bytes);
    return std::nullopt;
  } catch (const Error& error) {
    return error.what();
  }
}

}  // namespace biota::tests
