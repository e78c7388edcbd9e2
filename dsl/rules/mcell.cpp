#include "dsl/rules/mcell.hpp"

#include <set>

#include "dsl/rules/comment_line.hpp"
#include "dsl/rules/run_reader.hpp"

namespace biota::dsl::rules {
namespace {

struct McellSettings {
  std::string_view game = "Life";
  std::string_view rule;
  /// The rule in Golly's notation, which takes the place of MCell's own.
  std::string_view golly_rule;
  std::string board;
  bool wraps = false;
};

void read_mcell_setting(const TextLines& lines, std::string_view line, McellSettings& settings) {
  // Remarks, and how MCell is to show the pattern.
  static const std::set<std::string> without_effect{"mcell", "d", "c", "n", "speed", "ccolors", "coloring", "palette"};
  const auto [tag, rest] = CommentLine(line);
  if (tag == "game") {
    settings.game = rest;
  } else if (tag == "wrap") {
    settings.wraps = lines.number(rest, 0, 1, "#WRAP") == 1;
  } else if (tag == "golly") {
    settings.golly_rule = rest;
  } else if (tag == "rule" && settings.rule.empty()) {
    settings.rule = rest;
  } else if (tag == "board") {
    const std::vector<std::string_view> sides = words_of(rest, "xX ");
    if (sides.size() != 2) lines.fail(line, "write the board as WIDTHxHEIGHT");
    settings.board = fmt::format("{},{}", lines.number(sides[0], 1, farthest, "the width"),
                                 lines.number(sides[1], 1, farthest, "the height"));
  } else if (tag == "div") {
    if (lower_case(rest).find("act=1") != std::string::npos)
      lines.warn(line, "Biota lacks MCell's diversities, such as noise and black holes, so this line is ignored");
  } else if (!without_effect.contains(tag) && (tag != "rule" || settings.golly_rule.empty())) {
    lines.warn(line, "this line is ignored");
  }
}

}  // namespace

Pattern read_mcell(TextLines& lines) {
  Pattern pattern{.has_ages = true};
  RunReader reader(lines, pattern, 'a');
  McellSettings settings;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->empty()) continue;
    if (!line->starts_with('#'))
      lines.fail(*line, "each line of an MCell file starts with a tag, such as #L for cells");
    if (lower_case(line->substr(0, 2)) != "#l" || (line->size() > 2 && !is_space((*line)[2]))) {
      read_mcell_setting(lines, *line, settings);
    } else if (const std::optional<std::string_view> rest = reader.read(line->substr(2)); rest && !rest->empty()) {
      lines.warn(*rest, "what follows the '!' is ignored");
    }
  }
  reader.finish();

  const std::string family = lower_case(settings.game);
  if (settings.golly_rule.empty() && family != "life" && family != "generations" && family != "larger than life")
    lines.fail(settings.game, "Biota lacks MCell's game '{}'. It has Life, Generations and Larger than Life",
               settings.game);
  pattern.set_rule(lines, settings.golly_rule.empty() ? settings.rule : settings.golly_rule);
  if (!settings.board.empty())
    pattern.rule = fmt::format("{}:{}{}", pattern.rule.value_or("B3/S23"), settings.wraps ? 'T' : 'P', settings.board);
  return pattern;
}

}  // namespace biota::dsl::rules
