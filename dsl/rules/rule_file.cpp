#include "dsl/rules/rule_file.hpp"

#include <filesystem>
#include <map>
#include <span>

#include "dsl/rules/rule_table.hpp"
#include "kernels/arithmetic.hpp"

namespace biota::dsl::rules {
namespace {

/// The lines of a section, without comments or empty ones.
std::vector<std::string_view> read_section(TextLines& lines) {
  std::vector<std::string_view> section;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('@')) {
      lines.put_back();
      break;
    }
    if (const std::string_view content = trim(line->substr(0, line->find('#'))); !content.empty())
      section.push_back(content);
  }
  return section;
}

/// Nodes come children first, and name them by their places in the file.
void read_tree(const TextLines& lines, std::string_view heading, const std::vector<std::string_view>& section,
               Rule& rule) {
  std::map<std::string, std::string_view> header;
  auto line = section.begin();
  for (; line != section.end() && line->find('=') != std::string_view::npos; ++line)
    header[lower_case(trim(line->substr(0, line->find('='))))] = line->substr(line->find('=') + 1);
  const auto number = [&](const std::string& name, i64 least, i64 most) {
    if (!header.contains(name)) lines.fail(heading, "a tree needs a line {}=N before its nodes", name);
    return static_cast<int>(lines.number(header[name], least, most, name));
  };
  rule.states = number("num_states", 2, max_states);
  const int neighbours = number("num_neighbors", 4, 8);
  if (neighbours % 4 != 0) lines.fail(header["num_neighbors"], "a tree has 4 or 8 neighbours");
  if (number("num_nodes", 1, 1 << 30) != section.end() - line)
    lines.fail(header["num_nodes"], "the tree has {}", count_of(section.end() - line, "node"));

  TreeRule tree{{{-1, 1}, {1, 1}, {-1, -1}, {1, -1}, {0, 1}, {-1, 0}, {1, 0}, {0, -1}, {0, 0}}};
  tree.inputs.erase(tree.inputs.begin(), tree.inputs.end() - neighbours - 1);
  tree.levels.resize(tree.inputs.size());
  std::vector<std::pair<i64, i32>> depths_and_rows;
  for (; line != section.end(); ++line) {
    const std::vector<std::string_view> words = words_of(*line);
    if (std::ssize(words) != rule.states + 1) lines.fail(*line, "a node is its depth and then {} numbers", rule.states);
    const bool is_root = line + 1 == section.end();
    const i64 depth =
        lines.number(words[0], is_root ? neighbours + 1 : 1, neighbours + (is_root ? 1 : 0), "this node's depth");
    std::vector<i32>& level = tree.levels[neighbours + 1 - depth];
    const auto row = static_cast<i32>(level.size() / rule.states);
    for (const std::string_view word : std::span(words).subspan(1)) {
      const i64 entry = depth == 1 ? lines.number(word, 0, rule.states - 1, "a state")
                                   : lines.number(word, 0, std::ssize(depths_and_rows) - 1, "a node's number");
      if (depth > 1 && depths_and_rows[entry].first != depth - 1)
        lines.fail(word, "node {} is not of depth {}", entry, depth - 1);
      level.push_back(depth == 1 ? static_cast<i32>(entry) : depths_and_rows[entry].second);
    }
    depths_and_rows.emplace_back(depth, row);
  }
  rule.transition = std::move(tree);
}

/// A line is a state and its red, green and blue, or two colours between which the live states range.
void read_colours(const std::vector<std::string_view>& section, Rule& rule) {
  rule.colours.resize(rule.states);
  for (const std::string_view line : section) {
    std::vector<i32> numbers;
    for (const std::string_view word : words_of(line, " \t,")) {
      const std::optional<u8> number = parse_number<u8>(word);
      if (!number) break;
      numbers.push_back(*number);
    }
    if (numbers.size() == 4 && numbers[0] < rule.states)
      rule.colours[numbers[0]] = kernels::rgb(numbers[1], numbers[2], numbers[3]);
    for (int state = 1; numbers.size() == 6 && state < rule.states; ++state) {
      const auto channel = [&](int i) {
        return numbers[i] + (numbers[i + 3] - numbers[i]) * (state - 1) / std::max(rule.states - 2, 1);
      };
      rule.colours[state] = kernels::rgb(channel(0), channel(1), channel(2));
    }
  }
}

}  // namespace

bool looks_like_rule_file(const Source& source) { return lower_case(trim(source.text()).substr(0, 5)) == "@rule"; }

std::optional<Rule> read_rule_file(const Source& source) {
  TextLines lines(source);
  Rule rule{std::filesystem::path(source.name()).stem()};
  bool has_transition = false;
  std::vector<std::string_view> colours;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (!line->starts_with('@')) continue;
    const std::vector<std::string_view> words = words_of(*line);
    const std::string heading = lower_case(words[0]);
    const std::vector<std::string_view> section = read_section(lines);
    if (heading == "@rule" && words.size() > 1) rule.name = words[1];
    if (heading == "@colors" && colours.empty()) colours = section;
    if (has_transition || (heading != "@table" && heading != "@tree")) continue;
    (heading == "@table" ? read_table : read_tree)(lines, *line, section, rule);
    has_transition = true;
  }
  if (!has_transition) return std::nullopt;
  read_colours(colours, rule);
  return rule;
}

}  // namespace biota::dsl::rules
