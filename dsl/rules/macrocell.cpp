#include "dsl/rules/macrocell.hpp"

namespace biota::dsl::rules {
namespace {

constexpr int deepest_level = 50;

/// A square of side 2^level, with coordinates from its top left.
struct Square {
  int level = 0;
  /// North-west, north-east, south-west, south-east. 0 is empty.
  std::array<u32, 4> children{};
  /// A leaf has its cells instead.
  Pattern leaf;
  cell::Box bounds;
  f64 runs = 0;
};

Square read_leaf(const TextLines& lines, std::string_view line) {
  Square square{3};
  i64 x = 0;
  i64 y = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '$') {
      x = 0;
      ++y;
      continue;
    }
    if ((line[i] != '.' && line[i] != '*') || x > 7 || y > 7)
      lines.fail(line.substr(i, 1), "a leaf is up to 8 rows of up to 8 of '.' and '*'");
    square.leaf.add(x++, y, 1, line[i] == '*' ? 1 : 0);
  }
  return square;
}

Square read_branch(const TextLines& lines, std::string_view line, const std::vector<Square>& squares) {
  const std::vector<std::string_view> words = words_of(line);
  if (words.size() != 5) lines.fail(line, "a node is five numbers: its level and its four quarters");
  Square square{static_cast<int>(lines.number(words[0], 1, 1 << 30, "a level"))};
  if (square.level > deepest_level)
    lines.fail(words[0], "the pattern is 2^{} cells across, which no memory could hold", square.level);
  const i64 half = i64{1} << (square.level - 1);
  for (int quarter = 0; quarter < 4; ++quarter) {
    const std::string_view word = words[quarter + 1];
    if (square.level == 1) {
      square.leaf.add(quarter % 2, quarter / 2, 1, static_cast<int>(lines.number(word, 0, max_states - 1, "a state")));
      continue;
    }
    square.children[quarter] = lines.number(word, 0, std::ssize(squares) - 1, "an earlier node's number");
    const Square& child = squares[square.children[quarter]];
    if (square.children[quarter] != 0 && child.level != square.level - 1)
      lines.fail(word, "node {} is of level {}, and not {}", word, child.level, square.level - 1);
    square.bounds = join(square.bounds, child.bounds.moved(quarter % 2 * half, quarter / 2 * half));
    square.runs += child.runs;
  }
  return square;
}

void expand(const std::vector<Square>& squares, const Square& square, i64 x, i64 y, Pattern& pattern) {
  if (square.runs == 0) return;
  for (const Pattern::Run& run : square.leaf.runs) pattern.add(x + run.x, y + run.y, run.length, run.state);
  const i64 half = i64{1} << (square.level - 1);
  for (int quarter = 0; quarter < 4; ++quarter)
    expand(squares, squares[square.children[quarter]], x + quarter % 2 * half, y + quarter / 2 * half, pattern);
}

}  // namespace

Pattern read_macrocell(TextLines& lines, const SizeCheck& check_size) {
  Pattern pattern{.is_placed = true};
  std::vector<Square> squares(1);
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string tag = lower_case(line->substr(0, 3));
    if (tag == "#r ") {
      pattern.rule = trim(line->substr(3));
      pattern.rule_span = lines.span_of(trim(line->substr(3)));
    }
    if (tag == "#g ") pattern.generation = lines.number(line->substr(3), 0, farthest, "the generation");
    if (line->empty() || line->starts_with('#') || line->starts_with('[')) continue;
    Square square = is_digit(line->front()) ? read_branch(lines, *line, squares) : read_leaf(lines, *line);
    square.bounds = join(square.bounds, square.leaf.bounds());
    square.runs += static_cast<f64>(square.leaf.runs.size());
    squares.push_back(std::move(square));
  }
  const Square& root = squares.back();
  if (root.runs == 0) return pattern;
  const i64 half = i64{1} << (root.level - 1);
  pattern.frame = root.bounds.moved(-half, 1 - half);
  check_size(pattern.frame, root.runs);
  expand(squares, root, -half, 1 - half, pattern);
  return pattern;
}

}  // namespace biota::dsl::rules
