#include "viewer/ui/highlighting.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"

namespace biota::viewer {
namespace {

ImU32 colour_of_word(std::string_view word) {
  const auto set_of = [](std::string_view text) {
    const std::vector<std::string_view> words = words_of(text);
    return std::set<std::string_view>(words.begin(), words.end());
  };
  static const auto blocks = set_of(
      "dimension neighbourhood kernel state updater mapper initialiser measure function ENVIRONMENT SPECIES ROUTINE "
      "FUNCTION SPAWN FITNESS MUTATE crossover mutation EVOLVE VISUALIZE wait forward backward left right eat attack "
      "grow bud "
      "mate serve");
  static const auto keywords = set_of(
      "all and boolean case cell cyclic else float for if in int iterate mem mod neighbour of or others otherwise over "
      "return self step then to while");
  if (is_digit(word[0]) || word == "true" || word == "false") return colours::notice;
  return blocks.contains(word) ? colours::accent : keywords.contains(word) ? colours::series[1] : colours::text;
}

}  // namespace

ColouredText Highlighter::next_piece(std::string_view rest) {
  if (is_in_comment_ || rest.starts_with("/*")) {
    const std::size_t close = rest.find("*/", is_in_comment_ ? 0 : 2);
    is_in_comment_ = close == std::string_view::npos;
    return {is_in_comment_ ? rest : rest.substr(0, close + 2), colours::dim};
  }
  if (rest.starts_with("//") || rest.starts_with('#')) return {rest, colours::dim};
  if (rest.starts_with('"')) return {rest.substr(0, std::min(rest.find('"', 1), rest.size()) + 1), colours::series[3]};
  const bool is_word = is_letter(rest[0]) || is_digit(rest[0]);
  const auto ends_piece = [&](char c) {
    const bool is_of_word = is_letter(c) || is_digit(c) || (c == '.' && is_digit(rest[0]));
    return is_word ? !is_of_word : is_of_word || c == '/' || c == '#' || c == '"';
  };
  const std::string_view piece(rest.begin(), std::find_if(rest.begin() + 1, rest.end(), ends_piece));
  return {piece, is_word ? colour_of_word(piece) : colours::text};
}

std::vector<ColouredText> Highlighter::pieces_of(std::string_view line) {
  std::vector<ColouredText> pieces;
  while (!line.empty()) line.remove_prefix(pieces.emplace_back(next_piece(line)).text.size());
  return pieces;
}

}  // namespace biota::viewer
