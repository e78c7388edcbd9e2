#include "tests/fuzz/targets.hpp"

#include "dsl/common/text.hpp"
#include "dsl/evolu/text_form.hpp"
#include "dsl/rules/pattern.hpp"
#include "dsl/rules/rule_file.hpp"
#include "dsl/rules/rule_string.hpp"
#include "host/languages/languages.hpp"
#include "host/server/api.hpp"
#include "host/sweep/campaign.hpp"
#include "host/sweep/parameters.hpp"

namespace biota::tests {
namespace {

using dsl::Source;

host::model::Request confined() {
  return {.on_reading = [](const std::filesystem::path& /*path*/) { throw Error("no files"); }, .most_hexes = 20'000};
}

std::function<void(const std::string&)> checking(const char* language) {
  return [language](const std::string& bytes) {
    const Source source("input", bytes);
    for (const host::model::Language* each : host::languages::all()) each->recognises(source);
    try {
      host::languages::named(language).check(source, confined());
    } catch (const SourceError& error) {
      dsl::read_report(error.what());
    }
  };
}

void read_cells(const std::string& bytes) {
  dsl::rules::read_pattern(Source("input", bytes), [](const dsl::cell::Box& /*box*/, f64 runs) {
    if (runs > 1e5) throw Error("too large");
  });
}

/// The bytes are the payload, since no mutation would get past the checksum.
void resume(const std::string& bytes) {
  host::io::CheckpointWriter writer("input.biota");
  writer.put_bytes(bytes);
  writer.finish();
  host::languages::ModelFile("input.biota").open(confined(), {})->hash();
}

/// A line for the method, one for the path, one of names and values between spaces, and then the body.
void serve(const std::string& bytes) {
  std::vector<std::string_view> lines = dsl::split(bytes, '\n');
  lines.resize(4);
  host::live::Worker worker({}, {});
  const host::live::Recipe recipe{{}, "critters", confined(), Source("world", "size 6 9\nrock 1 1")};
  worker.post([&](host::live::Session& session) { session.open(recipe); }).get();
  host::server::Api api(worker, {{"r", "w", "a"}, 100, {.steps = 3, .hexes = 500}});
  const std::string login = api.answer({"POST", "/login", {}, R"({"level":"admin","password":"a"})"}).body;
  host::server::HttpRequest request{std::string(lines[0]),
                                    std::string(lines[1]),
                                    {{"session_id", host::model::Json::parse(login)["session_id"].dump()}}};
  api.answer({"POST", "/critters", request.query, R"({"program":"1 = 1 --> left;","num":2})"});
  const std::vector<std::string_view> words = dsl::split(lines[2], ' ');
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) request.query.emplace(words[i], words[i + 1]);
  request.body = lines[3];
  if (const host::server::HttpReply reply = api.answer(request); reply.status >= 500)
    throw std::logic_error(reply.body);
}

void read_sweep(const std::string& bytes) {
  std::string_view journal = bytes;
  host::sweep::decode(journal);
  host::sweep::parse_parameter("name", bytes);
}

}  // namespace

const std::map<std::string, std::function<void(const std::string&)>>& fuzz_targets() {
  static const std::map<std::string, std::function<void(const std::string&)>> targets{
      {"hipster", checking("hipster")},
      {"critters", checking("critters")},
      {"simulanka", checking("simulanka")},
      {"task", checking("evolu")},
      {"listing", [](const std::string& bytes) { dsl::evolu::read_listing(Source("input", bytes)); }},
      {"pattern", read_cells},
      {"rule", [](const std::string& bytes) { dsl::rules::parse_rule(dsl::rules::split_topology(bytes).body); }},
      {"rule_file", [](const std::string& bytes) { dsl::rules::read_rule_file(Source("input", bytes)); }},
      {"checkpoint", resume},
      {"server", serve},
      {"sweep", read_sweep}};
  return targets;
}

void try_input(const std::string& target, const std::string& bytes) {
  const auto& action = fuzz_targets().at(target);
  try {
    action(bytes);
  } catch (const Error&) {
    // The input was refused, with a message.
  }
}

}  // namespace biota::tests
