#include "dsl/rules/rule_file.hpp"

#include <filesystem>
#include <map>
#include <set>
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
  for (; line != section.end() && line->find('=') != std::string_view::npos; ++line) {
    const std::string name = lower_case(trim(line->substr(0, line->find('='))));
    if (name != "num_states" && name != "num_neighbors" && name != "num_nodes")
      lines.warn(*line, "this is ignored: a tree has num_states, num_neighbors and num_nodes");
    if (!header.insert_or_assign(name, line->substr(line->find('=') + 1)).second)
      lines.warn(*line, "this replaces an earlier {}", name);
  }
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

/// A line is a state and its red, green and blue, or two colours between which the live states range. A remark may
/// follow the numbers.
void read_colours(const TextLines& lines, const std::vector<std::string_view>& section, Rule& rule) {
  rule.colours.resize(rule.states);
  for (const std::string_view line : section) {
    std::vector<i32> numbers;
    for (const std::string_view word : words_of(line, " \t,")) {
      const std::optional<u8> number = parse_number<u8>(word);
      if (!number) break;
      numbers.push_back(*number);
    }
    if (numbers.size() != 4 && numbers.size() != 6)
      lines.warn(line, "this is ignored: a colour is a state, then red, green and blue from 0 to 255");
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

/// The first line that is neither empty nor a comment.
std::string_view first_content(const Source& source) {
  TextLines lines(source);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (!line->empty() && !line->starts_with('#')) return *line;
  }
  return "";
}

/// The heading that a .table or .tree file would have in a .rule file. Empty for any other file.
std::string_view missing_heading(const Source& source) {
  const std::string_view line = first_content(source);
  const std::string key = lower_case(trim(line.substr(0, line.find_first_of(":="))));
  if (key == "n_states" || key == "neighborhood" || key == "symmetries") return "@TABLE";
  return key == "num_states" ? "@TREE" : "";
}

}  // namespace

bool looks_like_rule_file(const Source& source) {
  return lower_case(first_content(source).substr(0, 5)) == "@rule" || !missing_heading(source).empty();
}

std::string rule_name_in(const Source& source) {
  TextLines lines(source);
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::vector<std::string_view> words = words_of(*line);
    if (words.size() > 1 && lower_case(words[0]) == "@rule") return std::string(words[1]);
  }
  return std::filesystem::path(source.name()).stem();
}

std::string as_rule_file(const Source& source, std::string_view name) {
  std::string text = fmt::format("@RULE {}\n", name);
  if (const std::string_view heading = missing_heading(source); !heading.empty()) text += fmt::format("{}\n", heading);
  for (const std::string_view line : split(trim(source.text()), '\n')) {
    if (lower_case(trim(line).substr(0, 5)) != "@rule") text += fmt::format("{}\n", line);
  }
  return text;
}

std::optional<Rule> read_rule_file(const Source& source, const WarningSink& warn) {
  TextLines lines(source, warn);
  Rule rule{rule_name_in(source)};
  // A file may have a table and the tree that was made from it, and the first is used.
  std::set<std::string> seen;
  const auto has_transition = [&] { return seen.contains("@table") || seen.contains("@tree"); };
  std::vector<std::string_view> colours;
  const auto take_section = [&](const std::string& heading, std::string_view place) {
    const std::vector<std::string_view> section = read_section(lines);
    const bool is_transition = heading == "@table" || heading == "@tree";
    if (is_transition && !has_transition()) (heading == "@table" ? read_table : read_tree)(lines, place, section, rule);
    if (heading == "@colors" && colours.empty()) colours = section;
    // Other programs add sections of their own, so only a near miss is reported.
    if (const std::string hint = suggestion(heading, {"@table", "@tree", "@colors"}); !hint.empty())
      lines.warn(place, "this section is ignored: {}", hint);
    if (!seen.insert(heading).second && (is_transition || heading == "@colors" || heading == "@rule"))
      lines.warn(place, "only the first section of this name is used");
  };

  if (const std::string_view heading = missing_heading(source); !heading.empty())
    take_section(lower_case(heading), first_content(source));
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('@')) take_section(lower_case(words_of(*line)[0]), *line);
  }
  if (!has_transition()) return std::nullopt;
  read_colours(lines, colours, rule);
  return rule;
}

}  // namespace biota::dsl::rules
