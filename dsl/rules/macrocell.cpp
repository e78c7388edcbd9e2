#include "dsl/rules/macrocell.hpp"

#include "dsl/rules/comment_line.hpp"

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

/// Of the squares before the last, those with live cells that no later one refers to.
std::size_t count_unused(const std::vector<Square>& squares) {
  std::vector<bool> is_used(squares.size());
  for (const Square& square : squares) {
    for (const u32 child : square.children) is_used[child] = true;
  }
  std::size_t unused = 0;
  for (std::size_t i = 1; i + 1 < squares.size(); ++i) unused += !is_used[i] && squares[i].runs > 0 ? 1 : 0;
  return unused;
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
  std::string_view last;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('#')) {
      const CommentLine comment(*line);
      if (comment.tag == "r") pattern.set_rule(lines, comment.rest);
      if (comment.tag == "g") pattern.generation = lines.number(comment.rest, 0, farthest, "the generation");
    }
    if (line->starts_with('[') && squares.size() > 1) lines.fail(*line, "a second pattern starts here");
    if (line->empty() || line->starts_with('#') || line->starts_with('[')) continue;
    last = *line;
    Square square = is_digit(line->front()) ? read_branch(lines, *line, squares) : read_leaf(lines, *line);
    square.bounds = join(square.bounds, square.leaf.bounds());
    square.runs += static_cast<f64>(square.leaf.runs.size());
    squares.push_back(std::move(square));
  }
  if (const std::size_t unused = count_unused(squares); unused > 0)
    lines.warn(last, "this last node is the whole pattern, and {} of the file's are no part of it: is it cut short?",
               unused);
  const Square& root = squares.back();
  if (root.runs == 0) return pattern;
  const i64 half = i64{1} << (root.level - 1);
  pattern.frame = root.bounds.moved(-half, 1 - half);
  check_size(pattern.frame, root.runs);
  expand(squares, root, -half, 1 - half, pattern);
  return pattern;
}

}  // namespace biota::dsl::rules
