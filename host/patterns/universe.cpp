#include "host/patterns/universe.hpp"

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"
#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/rule_file.hpp"
#include "host/system/find_file.hpp"
#include "host/system/process.hpp"

namespace biota::host::patterns {
namespace {

namespace fs = std::filesystem;
namespace rules = dsl::rules;

std::vector<fs::path> rule_folders(const fs::path& folder, const model::Request& request) {
  std::vector<fs::path> folders{folder.empty() ? "." : folder};
  for (const auto& [name, value] : request.options) {
    if (name == "rules") folders.emplace_back(value);
  }
  if (const std::optional<std::string> home = system::environment_variable("HOME"))
    folders.insert(folders.end(), {fs::path(*home) / ".golly/Rules", fs::path(*home) / ".local/share/golly/Rules"});
  folders.insert(folders.end(), {"/usr/local/share/golly/Rules", "/usr/share/golly/Rules"});
  return folders;
}

Universe sized(Universe universe, const model::Request& request) {
  rules::RuleString& written = universe.written;
  if (const auto size = request.size_option("size")) {
    if (size->first < 1 || size->second < 1) throw UsageError("--size: each side must be at least 1");
    const bool cyclic = !written.has_topology || written.x.cyclic;
    written.x = {size->first, cyclic};
    written.y = {size->second, cyclic};
  }
  if (universe.is_unbounded() && !is_quiescent(*universe.rule)) {
    throw Error(
        "under {} empty space comes alive, so it needs a bounded grid: give --size WxH, or end the rule with :Tw,h",
        written.body);
  }
  return universe;
}

Universe from_file(rules::RuleString written, rules::Rule rule, const dsl::Source& file,
                   const model::Request& request) {
  return sized({std::move(written), std::make_shared<rules::Rule>(std::move(rule)), file.text()}, request);
}

}  // namespace

Box Universe::limits() const {
  constexpr i64 endless = i64{1} << 61;
  const i64 width = written.x.size == 0 ? endless : written.x.size;
  const i64 height = written.y.size == 0 ? endless : written.y.size;
  return {-(width / 2), height / 2 - height, width - width / 2, height / 2};
}

Universe universe_of(rules::RuleString written, const dsl::Source& rule_file, const model::Request& request) {
  std::optional<rules::Rule> rule = rules::read_rule_file(rule_file);
  if (!rule) throw Error("{} has neither a @TABLE nor a @TREE", rule_file.name());
  if (written.body.empty()) written.body = rule->name;
  return from_file(std::move(written), std::move(*rule), rule_file, request);
}

Universe find_universe(const std::string& text, const fs::path& folder, const model::Request& request) {
  rules::RuleString written = rules::split_topology(text);
  if (io::extension_of(written.body) == ".rule") {
    const dsl::Source file = request.read(folder / std::exchange(written.body, ""));
    return universe_of(std::move(written), file, request);
  }
  if (std::optional<rules::Rule> rule = rules::parse_rule(written.body)) {
    written.body = rule->name;
    return sized({std::move(written), std::make_shared<rules::Rule>(std::move(*rule))}, request);
  }

  const std::vector<fs::path> folders = rule_folders(folder, request);
  for (const fs::path& each : folders) {
    const fs::path wanted = each / (written.body + ".rule");
    if (request.on_reading) request.on_reading(wanted);
    const std::optional<fs::path> path = system::find_file({wanted});
    if (!path) continue;
    const dsl::Source file = request.read(*path);
    if (std::optional<rules::Rule> rule = rules::read_rule_file(file))
      return from_file(std::move(written), std::move(*rule), file, request);
  }
  throw Error("Biota lacks the rule '{0}'. It looked for {0}.rule in {1}; --rules DIR adds a folder", written.body,
              dsl::list_words({folders.begin(), folders.end()}));
}

}  // namespace biota::host::patterns
