#include "host/patterns/universe.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/rule_file.hpp"
#include "dsl/rules/rule_names.hpp"
#include "host/system/find_file.hpp"
#include "host/system/process.hpp"

namespace biota::host::patterns {
namespace {

namespace fs = std::filesystem;
namespace rules = dsl::rules;

constexpr std::string_view rule_extensions[] = {".rule", ".table", ".tree"};

std::vector<fs::path> rule_folders(const fs::path& folder, const model::Request& request) {
  std::vector<fs::path> folders{folder.empty() ? "." : folder};
  for (const std::string& value : request.values("rules")) folders.emplace_back(value);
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
    written.check_seams();
  }
  if (!written.seams.are_plain() && reach_of(*universe.rule) > 1)
    throw Error("{} is shifted or twisted, which only a rule of radius 1 can be", written.text());
  if (universe.is_unbounded() && !is_quiescent(*universe.rule)) {
    if (!universe.has_two_states())
      throw Error(
          "under {} empty space comes alive, and it has more than two states. So it needs a bounded grid: give --size "
          "WxH, or end the rule with :Tw,h",
          written.body);
    universe.background = background_under(*universe.rule);
  }
  universe.has_rule_as_data = request.varied.contains("rule") && !universe.is_unbounded() &&
                              !request.deserves_own_kernels(universe.limits().area());
  return universe;
}

Universe from_file(rules::RuleString written, rules::Rule rule, const Source& file, const model::Request& request) {
  return sized({std::move(written), std::make_shared<rules::Rule>(std::move(rule)), file.text()}, request);
}

/// Offers each file of that name in turn, until one is taken.
void offer_rule_files(const std::string& name, const std::vector<fs::path>& folders, const model::Request& request,
                      const std::function<bool(const Source&)>& take) {
  if (name.empty() || name.find_first_of("/\\") != std::string::npos) return;
  for (const std::string_view extension : rule_extensions) {
    for (const fs::path& folder : folders) {
      const fs::path wanted = folder / (name + std::string(extension));
      if (request.on_reading) request.on_reading(wanted);
      const std::optional<fs::path> path = system::find_file({wanted});
      if (path && take(request.read(*path))) return;
    }
  }
}

/// From the first file of the rule's name that has a table or a tree. One with only colours is passed over.
std::optional<Universe> look_up(const rules::RuleString& written, const RulePlaces& places,
                                const model::Request& request) {
  std::optional<Universe> universe;
  const auto take = [&](const Source& file) {
    if (std::optional<rules::Rule> rule = rules::read_rule_file(file, request.warn))
      universe = from_file(written, std::move(*rule), file, request);
    return universe.has_value();
  };
  for (const Source& file : places.files) {
    if (equal_in_any_case(rules::rule_name_in(file), written.body) && take(file)) return universe;
  }
  offer_rule_files(written.body, rule_folders(places.folder, request), request, take);
  if (universe) universe->is_found_by_name = true;
  return universe;
}

}  // namespace

std::string Universe::standard_text() const {
  rules::RuleString standard = written;
  if (rule_file.empty()) standard.body = rule->standard_name;
  return standard.text();
}

bool Universe::stays_blank() const { return is_unbounded() || is_quiescent(*rule); }

std::string Universe::rule_to_carry(const fs::path& folder) const {
  if (rule_file.empty() || is_found_by_name) return "";
  bool is_at_hand = false;
  offer_rule_files(written.body, rule_folders(folder, {}), {}, [&](const Source& file) {
    is_at_hand = trim(file.text()) == trim(rule_file);
    return true;
  });
  return is_at_hand ? "" : rules::as_rule_file({"", rule_file}, written.body);
}

Box Universe::limits() const {
  constexpr i64 endless = i64{1} << 61;
  const i64 width = written.x.size == 0 ? endless : written.x.size;
  const i64 height = written.y.size == 0 ? endless : written.y.size;
  return {-(width / 2), height / 2 - height, width - width / 2, height / 2};
}

Universe universe_of(rules::RuleString written, const Source& rule_file, const model::Request& request) {
  std::optional<rules::Rule> rule = rules::read_rule_file(rule_file, request.warn);
  if (!rule) throw Error("{} has neither a @TABLE nor a @TREE", rule_file.name());
  if (written.body.empty()) written.body = rule->name;
  return from_file(std::move(written), std::move(*rule), rule_file, request);
}

bool is_rule_path(const std::string& text) {
  return std::count(std::begin(rule_extensions), std::end(rule_extensions), io::extension_of(text)) > 0;
}

Universe find_universe(const std::string& text, const RulePlaces& places, const model::Request& request) {
  rules::RuleString written = rules::split_topology(text);
  if (is_rule_path(written.body)) {
    const Source file = request.read(places.folder / std::exchange(written.body, ""));
    return universe_of(std::move(written), file, request);
  }

  // A name may start as a rule string does, as 1up and 2x2 do. So a fault counts only if no rule has that name.
  std::optional<rules::Rule> rule;
  std::exception_ptr fault;
  try {
    rule = rules::parse_rule(written.body);
  } catch (const Error&) {
    fault = std::current_exception();
  }
  if (!rule) {
    if (std::optional<Universe> universe = look_up(written, places, request)) return std::move(*universe);
    if (const std::optional<std::string> known = rules::rule_called(written.body)) rule = rules::parse_rule(*known);
  }
  if (rule) {
    written.body = rule->name;
    return sized({std::move(written), std::make_shared<rules::Rule>(std::move(*rule))}, request);
  }
  if (fault) std::rethrow_exception(fault);
  const std::vector<fs::path> folders = rule_folders(places.folder, request);
  throw Error("Biota lacks the rule '{0}'. It looked for {0}.rule, .table and .tree in {1}; --rules DIR adds a folder",
              written.body, list_words({folders.begin(), folders.end()}));
}

}  // namespace biota::host::patterns
