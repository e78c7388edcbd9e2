#include "host/evolu/search.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/text_form.hpp"
#include "host/evolu/inspector.hpp"
#include "host/evolu/winner.hpp"
#include "host/io/json.hpp"
#include "host/tuning/findings.hpp"

namespace biota::host::evolu {
namespace {

constexpr u64 genomes_at_once = 1 << 14;
constexpr i32 genomes_in_a_picture = 128;

void put_genome(const Genome& genome, io::CheckpointWriter& checkpoint) {
  checkpoint.put_text(system::as_chars(std::span(genome)));
}

Genome get_genome(io::CheckpointReader& checkpoint) {
  const std::string bytes = checkpoint.get_text();
  return {bytes.begin(), bytes.end()};
}

}  // namespace

class Search::Mover final : public tuning::Tunable {
 public:
  Mover(Search& search, const device::Backend& backend)
      : Tunable(backend, tuning::first_placement(backend, job_of(search.task_))), search_(search) {}

  tuning::Job job() const override { return job_of(search_.task_); }

 private:
  static tuning::Job job_of(const Task& task) {
    const auto population = static_cast<u64>(task.breeding.population);
    return {fmt::format("evolu {} {}", task.breeding.max_length, task.tests.size()), population, population,
            population_bytes(task.breeding), 2};
  }

  void adopt(const tuning::Placement& next) override {
    if (next.device == placement().device) return;
    std::unique_ptr<GenomeEngine> engine = make_compiled_engine(search_.task_, next.device);
    search_.for_genomes([&](u64 first, const std::vector<Genome>& genomes) { engine->put(first, genomes); });
    engine->rank();
    search_.engine_ = std::move(engine);
  }

  Search& search_;
};

Search::Search(Source text, Settings given, const model::Request& request, const device::Backend& backend)
    : Evolving(std::move(text), std::move(given), request),
      task_(dsl::evolu::read_task(source(), settings(), request.warn)),
      mover_(backend.device ? std::make_unique<Mover>(*this, backend) : nullptr),
      engine_(mover_ ? make_compiled_engine(task_, mover_->placement().device) : make_reference_engine(task_)) {}

Search::~Search() = default;

std::unique_ptr<model::Inspector> Search::new_inspector() { return make_inspector(*this); }

kernels::RandomKey Search::key(u64 generation) const {
  return derive_key(stream_key(seed(), kernels::Stream::evolu), generation);
}

void Search::found() {
  engine_->found(key(0));
  rank();
}

void Search::run_generation() {
  engine_->breed(key(step() + 1));
  count_generation(task_.breeding.population);
  rank();
}

void Search::rank() {
  const Standing standing = engine_->rank();
  if (!record_scores(standing.best, standing.total / task_.breeding.population)) return;
  champion_ = engine_->genomes(standing.best_index, 1)[0];
  winner_.reset();
}

void Search::replace_genomes(const std::vector<Genome>& genomes) {
  if (std::ssize(genomes) != task_.breeding.population)
    throw UsageError("the population is {} genomes, not {}", task_.breeding.population, genomes.size());
  for (const Genome& genome : genomes) {
    if (std::ssize(genome) > task_.breeding.max_length)
      throw UsageError("a genome of {} bytes is over max_length, {}", genome.size(), task_.breeding.max_length);
  }
  engine_->put(0, genomes);
  rank();
}

const std::vector<dsl::evolu::Rule>& Search::winner() {
  if (!winner_) winner_ = simplify(task_, champion_);
  return *winner_;
}

std::string Search::description() const {
  return fmt::format("{}, {} genomes on {}, {}", task_.language.name(), task_.breeding.population,
                     count_of(task_.breeding.islands, "island"), count_of(task_.tests.size(), "test step"));
}

std::string Search::findings() {
  return fmt::format("\n# {}\n{}", is_solved() ? "This passes every test." : "Not solved. This is the best so far.",
                     to_listing(task_.language, winner()));
}

std::vector<model::Statistic> Search::statistics() {
  std::vector<model::Statistic> all = Evolving::statistics();
  all.push_back({"solved", i64{is_solved() ? 1 : 0}});
  return all;
}

void Search::for_genomes(const std::function<void(u64, const std::vector<Genome>&)>& take) {
  const u64 size = task_.breeding.population;
  for (u64 first = 0; first < size; first += genomes_at_once)
    take(first, engine_->genomes(first, std::min(genomes_at_once, size - first)));
}

u64 Search::hash() {
  io::Hasher hasher;
  for_genomes([&](u64 /*first*/, const std::vector<Genome>& genomes) {
    for (const Genome& genome : genomes) {
      hasher.add(genome.size());
      hasher.add(system::as_chars(std::span(genome)));
    }
  });
  return hasher.digest();
}

model::Canvas Search::canvas() const {
  return {static_cast<f64>(task_.breeding.max_length),
          static_cast<f64>(std::min(task_.breeding.population, genomes_in_a_picture)), 4};
}

io::Image Search::render(const kernels::Viewport& viewport) {
  constexpr u32 digit_colour = 0x303038;
  const std::vector<Genome> genomes = engine_->genomes(0, static_cast<u64>(canvas().height));
  io::Image image = io::Image::filled(viewport.width, viewport.height, kernels::opaque | kernels::background_colour);
  for (int row = 0; row < image.height; ++row) {
    const i32 index = kernels::floor(canvas().height - viewport.top + (row + 0.5) * viewport.units_per_pixel);
    for (int column = 0; column < image.width && index >= 0 && index < std::ssize(genomes); ++column) {
      const i32 at = kernels::floor(viewport.left + (column + 0.5) * viewport.units_per_pixel);
      if (at < 0 || at >= std::ssize(genomes[index])) continue;
      const u8 byte = genomes[index][at];
      image.pixels[i64{row} * image.width + column] =
          kernels::opaque |
          (byte < k::digit_bit ? command_colours[byte % k::op_count] : digit_colour + (byte & 7) * 0x0C0C0C);
    }
  }
  return image;
}

void Search::write_json(io::OutputFile& file, bool with_population) {
  file.write(
      fmt::format("{{\"language\": {}, \"generation\": {}, \"solved\": {}, \"best\": {}",
                  io::json_text(task_.language.name()), step(), is_solved(),
                  io::json_object({{"score", std::to_string(global_best())},
                                   {"generation", std::to_string(record_generation())},
                                   {"genome_hex", io::json_text(dsl::evolu::to_hex(task_.language.encode(winner())))},
                                   {"evolved_hex", io::json_text(dsl::evolu::to_hex(champion_))},
                                   {"program", io::json_text(to_listing(task_.language, winner()))}})));
  if (!with_population) return file.write("}\n");
  file.write(", \"population\": [");
  for_genomes([&](u64 first, const std::vector<Genome>& genomes) {
    const std::vector<i64> scores = engine_->scores(first, genomes.size());
    for (std::size_t i = 0; i < genomes.size(); ++i)
      file.write(fmt::format("{}\n{{\"score\": {}, \"genome_hex\": \"{}\"}}", first + i > 0 ? "," : "", scores[i],
                             dsl::evolu::to_hex(genomes[i])));
  });
  file.write("]}\n");
}

model::Exporter Search::exporter(std::string_view option, const std::filesystem::path& path) {
  const std::string extension = io::extension_of(path);
  if (extension == ".json") return [this, all = option == "dump"](io::OutputFile& file) { write_json(file, all); };
  if (extension == ".txt") return [this](io::OutputFile& file) { file.write(to_listing(task_.language, winner())); };
  if (extension != ".evolu") throw Error("cannot write {}: its name must end in .json, .txt or .evolu", path.string());
  return [this](io::OutputFile& file) {
    file.write(dsl::evolu::Program(task_.language, task_.language.encode(winner())).to_source());
  };
}

void Search::save(io::CheckpointWriter& checkpoint) {
  save_head(checkpoint);
  checkpoint.put_number(record_generation());
  checkpoint.put_number(global_best());
  put_genome(champion_, checkpoint);
  checkpoint.put_number(task_.breeding.population);
  for_genomes([&](u64 /*first*/, const std::vector<Genome>& genomes) {
    for (const Genome& genome : genomes) put_genome(genome, checkpoint);
  });
}

void Search::restore(io::CheckpointReader& checkpoint, std::optional<u64> new_seed) {
  restore_head(checkpoint, new_seed);
  const u64 generation = checkpoint.get_number();
  restore_record(static_cast<i64>(checkpoint.get_count(k::perfect_score)), generation);
  champion_ = get_genome(checkpoint);
  const u64 size = checkpoint.get_number();
  if (size != static_cast<u64>(task_.breeding.population))
    throw Error("{} holds a population of {}, and that cannot change", checkpoint.path().string(), size);
  for (u64 first = 0; first < size; first += genomes_at_once) {
    std::vector<Genome> genomes(std::min(genomes_at_once, size - first));
    for (Genome& genome : genomes) {
      genome = get_genome(checkpoint);
      if (std::ssize(genome) > task_.breeding.max_length)
        throw Error("{} holds a genome of {} bytes, which is over max_length", checkpoint.path().string(),
                    genome.size());
    }
    engine_->put(first, genomes);
  }
  checkpoint.expect_end();
  rank();
}

}  // namespace biota::host::evolu
