// A seed keeps its result. The fixture holds what the release 0eab288 gave for every example that it had, and for
// random programs of every language. It holds those programs' text too, so the generators are free to change.
// The other tests tie each back end to the reference, so only that is run here.
#include <nlohmann/json.hpp>

#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class ReleasedResults : public ::testing::TestWithParam<std::string> {
 protected:
  using Json = nlohmann::json;

  static std::unique_ptr<host::model::Simulation> start(const Json& entry) {
    host::model::Request request{entry.value("settings", Settings()), entry.at("seed").get<u64>()};
    for (const Json& option : entry.value("options", Json::array())) request.options.emplace(option[0], option[1]);
    if (entry.contains("example"))
      return reference_backend().run(source_folder / "examples" / entry["example"], request);
    for (const auto& [name, text] : entry.value("files", Settings())) write_file(name, text);
    const std::string file = entry.at("file");
    return file.empty() ? host::languages::ModelFile(request).open(request, {})
                        : reference_backend().run(file, request);
  }

  /// As the summary has them: a float that JSON lacks is a string.
  static std::string text_of(const Json& value) {
    if (value.is_string()) return value;
    return value.is_number_integer() ? value.dump() : host::model::Statistic{"", value.get<f64>()}.text();
  }

 private:
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Of, ReleasedResults,
                         ::testing::Values("examples", "hipster", "patterns", "critters", "simulanka", "evolu"),
                         [](const auto& group) { return group.param; });

TEST_P(ReleasedResults, AreStillTheResults) {
  const Source fixture = Source::read(source_folder / "tests/fixtures/released_results.jsonl.gz");
  int count = 0;
  for (int line = 1; line < fixture.line_count(); ++line) {
    const Json entry = Json::parse(fixture.text(fixture.line(line)));
    if (entry.at("group") != GetParam()) continue;
    SCOPED_TRACE(fmt::format("line {} {}", line, entry.value("example", "")));
    const std::unique_ptr<host::model::Simulation> simulation = start(entry);
    simulation->advance(entry.at("steps"));
    EXPECT_EQ(host::model::hash_text(simulation->hash()), entry.at("hash").get<std::string>());
    Settings statistics;
    for (const host::model::Statistic& statistic : simulation->statistics())
      statistics[statistic.name] = statistic.text();
    for (const auto& released : entry.at("stats").items())
      EXPECT_EQ(statistics[released.key()], text_of(released.value()));
    ++count;
  }
  EXPECT_GE(count, 25);
}

}  // namespace
}  // namespace biota::tests
