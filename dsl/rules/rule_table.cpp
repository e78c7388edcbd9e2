#include "dsl/rules/rule_table.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace biota::dsl::rules {
namespace {

constexpr std::size_t max_transitions = 4'000'000;

/// The cell, and then its neighbours clockwise.
const std::map<std::string, std::vector<Offset>> table_neighbourhoods{
    {"vonneumann", {{0, 0}, {0, 1}, {1, 0}, {0, -1}, {-1, 0}}},
    {"moore", {{0, 0}, {0, 1}, {1, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}}},
    {"hexagonal", {{0, 0}, {0, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, 0}, {-1, 1}}},
    {"onedimensional", {{0, 0}, {-1, 0}, {1, 0}}}};

struct Symmetry {
  int turns = 1;
  bool mirrors = false;
  bool permutes = false;
};

class TableReader {
 public:
  explicit TableReader(const TextLines& lines) : lines_(lines) {}

  void read(std::string_view line) {
    const std::vector<std::string_view> words = words_of(line, " \t,:={}");
    if (words.empty()) lines_.fail(line, "this is not a transition");
    const std::string first = lower_case(words[0]);
    if (line.find(':') != std::string_view::npos && words.size() == 2)
      return read_descriptor(first, words[0], words[1]);
    if (states_ == 0 || table_.inputs.empty() || !symmetry_name_)
      lines_.fail(line, "n_states, neighborhood and symmetries must come before this line");
    if (first != "var") return read_transition(line);
    if (words.size() < 3) lines_.fail(line, "write a variable as var a={{0,1,2}}");
    std::vector<u8> values;
    for (std::size_t i = 2; i < words.size(); ++i) {
      for (const u8 value : values_of(words[i])) {
        if (std::count(values.begin(), values.end(), value) == 0) values.push_back(value);
      }
    }
    variables_[words[1]] = std::move(values);
  }

  void finish(std::string_view heading, Rule& rule) {
    if (states_ == 0 || table_.inputs.empty()) lines_.fail(heading, "a table needs n_states and neighborhood");
    rule.states = states_;
    rule.transition = std::move(table_);
  }

 private:
  void read_descriptor(const std::string& name, std::string_view written, std::string_view value) {
    if (name == "symmetries") {
      symmetry_name_ = value;
    } else if (!variables_.empty() || !table_.transitions.empty()) {
      lines_.fail(written, "this must come before the variables and transitions");
    } else if (name == "n_states") {
      if (states_ != 0) lines_.warn(written, "this replaces an earlier n_states");
      states_ = static_cast<int>(lines_.number(value, 2, max_states, "n_states"));
    } else if (name == "neighborhood" || name == "neighbourhood") {
      if (!table_.inputs.empty()) lines_.warn(written, "this replaces an earlier neighborhood");
      if (!table_neighbourhoods.contains(lower_case(value)))
        lines_.fail(value, "Biota lacks the neighbourhood '{}'. It has vonNeumann, Moore, hexagonal and oneDimensional",
                    value);
      table_.inputs = table_neighbourhoods.at(lower_case(value));
    } else {
      lines_.fail(written, "a table has no '{}'. It has n_states, neighborhood and symmetries", written);
    }
  }

  Symmetry symmetry() const {
    const int ring = static_cast<int>(table_.inputs.size()) - 1;
    const std::string name = lower_case(*symmetry_name_);
    if (name == "none") return {};
    if (name == "permute" || (name == "reflect" && ring == 2)) return {.permutes = true};
    if (name == "reflect_horizontal" && ring % 4 == 0) return {.mirrors = true};
    for (int turns = 2; turns <= ring; ++turns) {
      if (ring % turns == 0 &&
          (name == fmt::format("rotate{}", turns) || name == fmt::format("rotate{}reflect", turns)))
        return {turns, name.ends_with("reflect")};
    }
    lines_.fail(*symmetry_name_, "this neighbourhood has no symmetry '{}'", *symmetry_name_);
  }

  std::vector<u8> values_of(std::string_view word) const {
    if (const auto variable = variables_.find(word); variable != variables_.end()) return variable->second;
    if (!is_digit(word[0])) lines_.fail(word, "the variable '{}' is not declared", word);
    return {static_cast<u8>(lines_.number(word, 0, states_ - 1, "a state"))};
  }

  u32 set_of(const std::vector<u8>& values) {
    StateSet set;
    for (const u8 value : values) set.set(value);
    const auto [entry, added] = set_numbers_.emplace(set, table_.sets.size());
    if (added) table_.sets.push_back(set);
    return entry->second;
  }

  /// A variable that appears twice has one value in both places, so each of its values makes a transition.
  void read_transition(std::string_view line) {
    const std::size_t inputs = table_.inputs.size();
    std::vector<std::string_view> words = words_of(line, " \t,");
    if (words.size() == 1 && line.size() == inputs + 1) {
      words.clear();
      for (std::size_t i = 0; i < line.size(); ++i) words.push_back(line.substr(i, 1));
    }
    if (words.size() != inputs + 1)
      lines_.fail(line, "a transition here has {} entries, and this has {}", inputs + 1, words.size());
    std::map<std::string_view, std::size_t> bound;
    for (const std::string_view word : words) {
      if (variables_.contains(word) && std::count(words.begin(), words.end(), word) > 1) bound[word] = 0;
    }
    const auto chosen = [&](std::string_view word) {
      return bound.contains(word) ? std::vector{variables_[word][bound[word]]} : values_of(word);
    };
    if (chosen(words.back()).size() != 1)
      lines_.fail(words.back(), "the result '{}' must also be one of the inputs", words.back());

    const Symmetry kind = symmetry();
    for (bool more = true; more;) {
      TableRule::Transition transition{{}, chosen(words.back())[0]};
      for (std::size_t i = 0; i < inputs; ++i) transition.accepted[i] = set_of(chosen(words[i]));
      add_images(transition, kind);
      if (table_.transitions.size() > max_transitions)
        lines_.fail(line, "by this line the table stands for more than {} transitions", max_transitions);
      more = false;
      for (auto variable = bound.begin(); variable != bound.end() && !more; ++variable) {
        variable->second = (variable->second + 1) % variables_[variable->first].size();
        more = variable->second != 0;
      }
    }
  }

  void add_images(TableRule::Transition transition, const Symmetry& kind) {
    u32* const first = transition.accepted.data() + 1;
    u32* const end = transition.accepted.data() + table_.inputs.size();
    if (kind.permutes) {
      std::sort(first, end);
      do {
        table_.transitions.push_back(transition);
      } while (std::next_permutation(first, end));
      return;
    }
    for (int side = 0; side < (kind.mirrors ? 2 : 1); ++side, std::reverse(first + 1, end)) {
      for (int turn = 0; turn < kind.turns; ++turn, std::rotate(first, first + (end - first) / kind.turns, end))
        table_.transitions.push_back(transition);
    }
  }

  const TextLines& lines_;
  int states_ = 0;
  std::optional<std::string_view> symmetry_name_;
  std::map<std::string_view, std::vector<u8>> variables_;
  std::unordered_map<StateSet, u32> set_numbers_;
  TableRule table_;
};

}  // namespace

void read_table(const TextLines& lines, std::string_view heading, const std::vector<std::string_view>& section,
                Rule& rule) {
  TableReader reader(lines);
  for (const std::string_view line : section) reader.read(line);
  reader.finish(heading, rule);
}

}  // namespace biota::dsl::rules
