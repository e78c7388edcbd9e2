#include "dsl/evolu/task.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::evolu {
namespace {

constexpr i32 genomes_to_an_island = 1024;

/// The offset just past the string or comment that starts at `at`.
std::size_t skip_quoted(std::string_view text, std::size_t at) {
  if (text[at] == '#') return std::min(text.find('\n', at), text.size());
  const char quote = text[at];
  const std::string close(text.substr(at, 3) == std::string(3, quote) ? 3 : 1, quote);
  for (at += close.size(); at < text.size() && !text.substr(at).starts_with(close); ++at) {
    if (quote == '"' && text[at] == '\\') ++at;
  }
  // A long string's last characters may be quotes too.
  return std::min(close.size() == 1 ? at + 1 : text.find_first_not_of(quote, at), text.size());
}

/// toml++ recurses once for each part of a dotted key, without a limit. A task has dots only in its few numbers.
void reject_long_keys(Diagnostics& diagnostics) {
  constexpr int most_dots = 500;
  const std::string_view text = diagnostics.source().text();
  int dots = 0;
  for (u32 at = 0; at < text.size();) {
    if (text[at] == '.' && ++dots > most_dots) {
      diagnostics.error({at, at + 1},
                        fmt::format("a task has no dotted keys, and at most {} dots outside its strings", most_dots));
      diagnostics.finish({});
    }
    at = text[at] == '#' || text[at] == '"' || text[at] == '\'' ? skip_quoted(text, at) : at + 1;
  }
}

class TaskReader {
 public:
  TaskReader(const Source& source, const Settings& settings)
      : source_(source), settings_(settings), diagnostics_(source) {}

  Task run(const WarningSink& warn) {
    reject_long_keys(diagnostics_);
    try {
      root_ = toml::parse(source_.text());
    } catch (const toml::parse_error& error) {
      const Span place = span(error.source());
      Diagnostic& fault = diagnostics_.error(place, std::string(error.description()));
      const std::string_view rest = std::string_view(source_.text()).substr(place.begin);
      if (const std::string_view plain = rest.empty() ? "" : plain_form(first_character(rest)); !plain.empty())
        fault.help(fmt::format("this is a typographic character: write {}", plain));
      diagnostics_.finish(warn);
    }
    const std::string name = language_name();
    inputs_ = signals("inputs");
    outputs_ = signals("outputs");
    const k::Breeding search = breeding();
    const i32 generations = whole("generations", 1000, 0, 2'000'000'000);
    reject_unknown_settings(settings_, known_);
    known_.insert(known_.end(), {"language", "inputs", "outputs", "test"});
    reject_unknown_keys(root_, known_);
    if (!inputs_.empty() && !outputs_.empty()) read_tests();
    diagnostics_.finish(warn);
    return {Language::with_standard_pack(name, inputs_, outputs_), std::move(tests_), search, generations,
            std::move(constants_)};
  }

 private:
  std::uint32_t offset(toml::source_position position) const {
    const Span line = source_.line(std::clamp(static_cast<int>(position.line), 1, source_.line_count()));
    std::uint32_t at = line.begin;
    for (u32 column = 1; column < position.column && at < line.end; ++column)
      at += static_cast<std::uint32_t>(utf8_length(source_.text({at, line.end})));
    return at;
  }

  Span span(const toml::source_region& region) const {
    return {offset(region.begin), std::max(offset(region.begin), offset(region.end))};
  }
  Diagnostic& error(const toml::node* node, std::string message) {
    return diagnostics_.error(node != nullptr && !diagnostics_.saturated() ? span(node->source()) : Span{},
                              std::move(message));
  }

  void reject_unknown_keys(const toml::table& table, const std::vector<std::string>& known) {
    for (const auto& entry : table) {
      const std::string_view key = entry.first.str();
      if (std::ranges::count(known, key) > 0 || diagnostics_.saturated()) continue;
      const std::string near = suggestion(key, known);
      diagnostics_.error(span(entry.first.source()), fmt::format("there is no key '{}' here", key))
          .help(near.empty() ? "the keys here are " + list_words(known) : near);
    }
  }

  std::string language_name() {
    const toml::node* node = root_.get("language");
    const std::optional<std::string> name = root_["language"].value<std::string>();
    if (!name) error(node, "a task needs 'language', a name in quotes");
    if (const auto fault = fault_in_language_name(name.value_or("none"))) error(node, *fault);
    return name.value_or("");
  }

  /// Null, and reported, unless it is a list of strings that is not empty.
  const toml::array* strings(const toml::table& table, const std::string& key) {
    const toml::array* list = table.get_as<toml::array>(key);
    if (list != nullptr && !list->empty() && list->is_homogeneous(toml::node_type::string)) return list;
    error(table.contains(key) ? table.get(key) : &table,
          fmt::format("'{}' must be a list of one or more strings", key));
    return nullptr;
  }

  std::vector<std::string> signals(const std::string& key) {
    std::vector<std::string> names;
    const toml::array* list = strings(root_, key);
    if (list == nullptr) return names;
    if (list->size() > k::max_signals) {
      error(list, fmt::format("a task may have {} {}", k::max_signals, key));
      return names;
    }
    for (const toml::node& node : *list) {
      const std::string& name = node.as_string()->get();
      if (const auto fault = fault_in_word(name)) error(&node, *fault);
      if (std::ranges::count(names, name) > 0) error(&node, fmt::format("'{}' is given twice", name));
      names.push_back(name);
    }
    return names;
  }

  f64 number(const std::string& key, f64 usual, f64 least, f64 most, bool is_whole) {
    const f64 value = read_number(key, usual, least, most, is_whole);
    known_.push_back(key);
    constants_.push_back({key, is_whole ? Settable::Kind::whole : Settable::Kind::real,
                          is_whole ? fmt::format("{:.0f}", value) : fmt::format("{}", value), least, most});
    return value;
  }

  f64 read_number(const std::string& key, f64 usual, f64 least, f64 most, bool is_whole) {
    const auto setting = settings_.find(key);
    const toml::node* node = root_.get(key);
    if (setting == settings_.end() && node == nullptr) return usual;
    const std::optional<f64> given =
        setting != settings_.end() ? parse_number<f64>(setting->second) : node->value<f64>();
    if (given && *given >= least && *given <= most && (!is_whole || *given == std::floor(*given))) return *given;
    const std::string message =
        fmt::format("'{}' must be a {}number from {} to {}", key, is_whole ? "whole " : "", least, most);
    if (setting != settings_.end()) throw Error("--set {}={}: {}", key, setting->second, message);
    error(node, message);
    return usual;
  }
  i32 whole(const std::string& key, i32 usual, i32 least, i32 most) {
    return static_cast<i32>(number(key, usual, least, most, true));
  }
  i32 rate(const std::string& key, f64 usual) {
    return static_cast<i32>(std::lround(number(key, usual, 0, 1, false) * k::certain));
  }

  k::Breeding breeding() {
    k::Breeding search{};
    search.population = whole("population", 4096, 2, 1 << 28);
    search.islands = whole("islands", std::max(search.population / genomes_to_an_island, 1), 1, search.population / 2);
    search.tournament = whole("tournament", 4, 1, 1000);
    search.max_length = whole("max_length", 128, 2, longest_kernel_genome);
    search.first_length = whole("length", std::min(24, search.max_length), 0, search.max_length);
    search.variables = whole("variables", 3, 1, 128);
    search.crossover_rate = rate("crossover_rate", 0.3);
    search.mutation_rate = rate("mutation_rate", 0.7);
    search.migration_rate = rate("migration_rate", 0.0001);
    search.lexicase_rate = rate("lexicase_rate", 0.5);
    return search;
  }

  void read_tests() {
    const toml::array* list = root_.get_as<toml::array>("test");
    if (list == nullptr || list->empty() || !list->is_array_of_tables()) {
      error(root_.get("test"), "a task needs at least one [[test]], with its steps");
      return;
    }
    for (const toml::node& test : *list) {
      reject_unknown_keys(*test.as_table(), {"steps"});
      const toml::array* steps = strings(*test.as_table(), "steps");
      if (steps != nullptr) read_test(*steps);
    }
    if (tests_.size() > most_test_steps)
      error(list, fmt::format("the tests may have {} steps in all", most_test_steps));
  }

  /// Warns if an earlier test expects something else after the same signals.
  void read_test(const toml::array& steps) {
    const std::size_t first = tests_.size();
    std::vector<const toml::node*> places{&steps};
    tests_.emplace_back();
    for (const toml::node& node : steps) {
      const TestStep step = read_step(node, &node == &steps.front());
      if (step.input == k::start_signal) {
        tests_.back() = step;
      } else {
        tests_.push_back(step);
        places.push_back(&node);
      }
    }
    std::size_t history = most_test_steps + 1;
    for (std::size_t i = first; i < tests_.size() && diagnostics_.error_count() == 0; ++i) {
      history = first_to_reach_.try_emplace({history, tests_[i].input}, i).first->second;
      if (tests_[history].expected == tests_[i].expected) continue;
      if (++conflicts_ > Diagnostics::max_kept) break;
      diagnostics_.warning(
          span(places[i - first]->source()),
          "an earlier test expects something else after the same signals, so no program can pass both");
      break;
    }
  }

  i32 find(std::string_view name, const std::vector<std::string>& known, std::string_view what,
           const toml::node& node) {
    const auto found = std::ranges::find(known, name);
    if (found != known.end()) return static_cast<i32>(found - known.begin());
    if (diagnostics_.saturated()) return 0;
    const std::string near = suggestion(name, known);
    error(&node, fmt::format("'{}' is not an {}", name, what))
        .help(near.empty() ? fmt::format("the {}s are {}", what, list_words(known)) : near);
    return 0;
  }

  TestStep read_step(const toml::node& node, bool is_first) {
    const std::string& text = node.as_string()->get();
    const std::size_t arrow = text.find("->");
    const std::string_view input = trim(std::string_view(text).substr(0, arrow));
    TestStep step;
    if (!input.empty() || !is_first || arrow == std::string::npos) step.input = find(input, inputs_, "input", node);
    if (arrow == std::string::npos) return step;
    std::string outputs = text.substr(arrow + 2);
    std::ranges::replace_if(outputs, is_space, ',');
    for (const std::string_view output : split(outputs, ',')) {
      if (!output.empty()) step.expected.push_back(static_cast<u8>(find(output, outputs_, "output", node)));
    }
    if (step.expected.empty()) error(&node, "no output follows the arrow").help("a step with no arrow expects silence");
    return step;
  }

  const Source& source_;
  const Settings& settings_;
  Diagnostics diagnostics_;
  toml::table root_;
  std::vector<std::string> known_;
  std::vector<Settable> constants_;
  std::vector<std::string> inputs_;
  std::vector<std::string> outputs_;
  Tests tests_;
  int conflicts_ = 0;
  /// A trie of the tests' signals: from a step and the next input, to the first step that had that history.
  std::map<std::pair<std::size_t, i32>, std::size_t> first_to_reach_;
};

}  // namespace

bool looks_like_task(const Source& source) {
  for (int number = 1; number <= source.line_count(); ++number) {
    const std::string_view line = trim(source.text(source.line(number)));
    const std::string_view key = trim(line.substr(0, line.find('=')));
    if (line.starts_with("[[test]]") || (key == "language" && key != line && !line.ends_with(';'))) return true;
  }
  return false;
}

Task read_task(const Source& source, const Settings& settings, const WarningSink& warn) {
  return TaskReader(source, settings).run(warn);
}

}  // namespace biota::dsl::evolu
