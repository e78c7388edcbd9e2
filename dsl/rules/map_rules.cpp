#include "dsl/rules/map_rules.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::rules {
namespace {

// A ring is the eight neighbours as a byte: north is the lowest bit, and the rest follow clockwise.
enum : u8 { n = 1, ne = 2, e = 4, se = 8, s = 16, sw = 32, w = 64, nw = 128 };
constexpr u8 moore = 255;
constexpr u8 von_neumann = n | e | s | w;
constexpr u8 hexagonal = moore & ~(ne | sw);

/// The bit of a MapRule's index for each place in the ring.
constexpr int ring_bits[] = {7, 6, 3, 0, 1, 2, 5, 8};

/// One ring of each shape that Hensel names. Those of five to seven cells are named for the cells that they lack.
constexpr std::pair<char, u8> hensel_shapes[] = {
    // clang-format off
    {'c', ne}, {'e', n},
    {'a', n | ne}, {'c', nw | ne}, {'e', n | e}, {'i', n | s}, {'k', n | se}, {'n', ne | sw},
    {'a', n | ne | e}, {'c', nw | ne | se}, {'e', w | n | e}, {'i', nw | n | ne}, {'j', n | ne | w}, {'k', n | e | sw},
    {'n', n | ne | se}, {'q', n | ne | sw}, {'r', n | ne | s}, {'y', n | se | sw},
    {'a', n | ne | e | se}, {'c', ne | se | sw | nw}, {'e', n | e | s | w}, {'i', n | ne | se | s},
    {'j', n | w | e | sw}, {'k', n | ne | se | w}, {'n', nw | n | ne | se}, {'q', n | ne | e | sw},
    {'r', n | ne | e | s}, {'t', nw | n | ne | s}, {'w', n | ne | w | sw}, {'y', nw | ne | e | sw},
    {'z', n | ne | s | sw},
    // clang-format on
};

u8 mirrored(u8 ring) {
  u8 image = 0;
  for (int place = 0; place < 8; ++place) image |= (ring >> place & 1) << (8 - place) % 8;
  return image;
}

/// A space for no neighbours or all.
char find_letter(u8 ring) {
  if (std::popcount(ring) > 4) ring = ~ring;
  for (const auto& [letter, shape] : hensel_shapes) {
    for (int turn = 0; turn < 8; turn += 2) {
      if (std::rotl(ring, turn) == shape || std::rotl(mirrored(ring), turn) == shape) return letter;
    }
  }
  return ' ';
}

char letter_of(u8 ring) {
  static const std::string letters = [] {
    std::string all;
    for (int each = 0; each < 256; ++each) all += find_letter(each);
    return all;
  }();
  return letters[ring];
}

/// The rings that a list such as "2-a34q" takes in.
std::bitset<256> read_conditions(std::string_view text, u8 neighbourhood) {
  std::bitset<256> rings;
  while (!text.empty()) {
    const int count = text[0] - '0';
    if (!is_digit(text[0])) throw Error("'{}' stands where a number of neighbours should", text[0]);
    if (count > std::popcount(neighbourhood))
      throw Error("a cell has {} neighbours, and not {}", std::popcount(neighbourhood), count);
    const bool excludes = text.substr(1).starts_with('-');
    text.remove_prefix(excludes ? 2 : 1);
    const std::string_view letters = text.substr(0, text.find_first_of("0123456789"));
    text.remove_prefix(letters.size());
    if (!letters.empty() && neighbourhood != moore)
      throw Error("Hensel's letters are only for the Moore neighbourhood");
    if (excludes && letters.empty()) throw Error("letters must follow '{}-'", count);

    std::string known;
    for (int ring = 0; ring < 256; ++ring) {
      if (std::popcount(static_cast<u8>(ring & neighbourhood)) != count) continue;
      known += letter_of(ring);
      if (letters.empty() || (letters.find(known.back()) == std::string_view::npos) == excludes) rings.set(ring);
    }
    if (const std::size_t wrong = letters.find_first_not_of(known); wrong != std::string_view::npos)
      throw Error("no arrangement of {} is called '{}'", count_of(count, "neighbour"), letters[wrong]);
  }
  return rings;
}

/// The inverse of `read_conditions`, in the shortest form.
std::string conditions_text(const std::bitset<256>& rings, u8 neighbourhood) {
  // For each count, the letters of the rings that are left out and of those that are in, as bits from 'a' up.
  std::array<std::array<u32, 2>, 9> letters{};
  for (int ring = 0; ring < 256; ++ring)
    letters[std::popcount(static_cast<u8>(ring & neighbourhood))][rings[ring] ? 1 : 0] |= 1U << (letter_of(ring) & 31);
  std::string text;
  for (int count = 0; count <= 8; ++count) {
    const auto [out, in] = letters[count];
    if (in == 0) continue;
    text += static_cast<char>('0' + count);
    if (out == 0) continue;
    const bool excludes = std::popcount(out) < std::popcount(in);
    text += excludes ? "-" : "";
    for (u32 rest = excludes ? out : in; rest != 0; rest &= rest - 1)
      text += static_cast<char>('a' - 1 + std::countr_zero(rest));
  }
  return text;
}

int read_states(std::string_view text) {
  const std::optional<int> states =
      parse_number<int>(text.starts_with('c') || text.starts_with('g') ? text.substr(1) : text);
  if (!states || *states < 2 || *states > max_states)
    throw Error("'{}' is not a number of states from 2 to {}", text, max_states);
  return *states;
}

Rule parse_counts(std::string text) {
  const u8 neighbourhood = text.ends_with('v') ? von_neumann : text.ends_with('h') ? hexagonal : moore;
  if (neighbourhood != moore) text.pop_back();
  std::replace(text.begin(), text.end(), '_', '/');
  for (std::size_t at = 1; at < text.size(); ++at) {
    if ((text[at] == 'b' || text[at] == 's') && text[at - 1] != '/') text.insert(at, "/");
  }

  // A part without a letter is the first of survival, birth and states that no other part has named.
  std::array<std::optional<std::string_view>, 3> parts;
  std::vector<std::string_view> unnamed;
  for (const std::string_view part : split(text, '/')) {
    const std::size_t named = part.empty() ? std::string_view::npos : std::string_view("sbcg").find(part[0]);
    if (named == std::string_view::npos) {
      unnamed.push_back(part);
    } else if (std::exchange(parts[std::min<std::size_t>(named, 2)], part.substr(1))) {
      throw Error("it has '{}' twice", part[0]);
    }
  }
  if (unnamed.size() == 1 && !parts[0] && !parts[1]) throw Error("write it as births and survivals, such as B3/S23");
  for (const std::string_view part : unnamed) {
    auto* const free = std::find(parts.begin(), parts.end(), std::nullopt);
    if (free == parts.end()) throw Error("it has more parts than survival, birth and states");
    *free = part;
  }

  const std::bitset<256> survival = read_conditions(parts[0].value_or(""), neighbourhood);
  const std::bitset<256> birth = read_conditions(parts[1].value_or(""), neighbourhood);
  MapRule map{.neighbours = 0};
  for (int place = 0; place < 8; ++place) map.neighbours |= (neighbourhood >> place & 1U) << ring_bits[place];
  for (int block = 0; block < 512; ++block) {
    int ring = 0;
    for (int place = 0; place < 8; ++place) ring |= (block >> ring_bits[place] & 1) << place;
    map.lives[block] = ((block >> MapRule::centre_bit & 1) != 0 ? survival : birth)[ring];
  }
  const int states = parts[2] ? read_states(*parts[2]) : 2;
  const std::string survivals = conditions_text(survival, neighbourhood);
  const std::string births = conditions_text(birth, neighbourhood);
  const std::string_view suffix = neighbourhood == von_neumann ? "V" : neighbourhood == hexagonal ? "H" : "";
  return {.states = states,
          .transition = map,
          .standard_name = states == 2 ? fmt::format("B{}/S{}{}", births, survivals, suffix)
                                       : fmt::format("{}/{}/{}{}", survivals, births, states, suffix)};
}

/// The bits of a MapRule's index that make up the index of a MAP of that many digits, highest first.
std::vector<int> map_bits(std::size_t digits, bool is_generations) {
  if (digits == 86) return {8, 7, 6, 5, 4, 3, 2, 1, 0};
  if (digits == 6) return {7, 5, 4, 3, 1};
  // Golly's algorithms differ on hexagons. For two states it has S, SE, W, C, E, NW, N, and otherwise reading order.
  return is_generations ? std::vector{8, 7, 5, 4, 3, 1, 0} : std::vector{1, 0, 5, 4, 3, 8, 7};
}

Rule parse_base64(std::string_view text) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  // A slash is a digit too, so the length decides where a number of states starts.
  for (const std::size_t length : {86, 22, 6}) {
    if (text.size() < length) continue;
    std::string_view rest = text.substr(length);
    if (rest.starts_with("==")) rest.remove_prefix(2);
    if (!rest.empty() && (rest[0] != '/' || rest.size() > 5)) break;
    if (const std::size_t wrong = text.find_first_not_of(digits); wrong < length)
      throw Error("'{}' is not a digit of base 64", text[wrong]);
    const std::vector<int> bits = map_bits(length, !rest.empty());
    MapRule map{.neighbours = 0};
    for (const int bit : bits) map.neighbours |= bit == MapRule::centre_bit ? 0 : 1U << bit;
    for (int block = 0; block < 512; ++block) {
      int index = 0;
      for (const int bit : bits) index = 2 * index + (block >> bit & 1);
      map.lives[block] = (digits.find(text[index / 6]) >> (5 - index % 6) & 1) != 0;
    }
    Rule rule{"", rest.empty() ? 2 : read_states(lower_case(rest.substr(1))), map};
    rule.standard_name =
        fmt::format("MAP{}{}", text.substr(0, length), rest.empty() ? "" : fmt::format("/{}", rule.states));
    return rule;
  }
  throw Error("a MAP has 86, 22 or 6 digits, and this has {}", text.size());
}

/// As in Golly, each row is the generation after the row above it, and a live cell stays alive.
Rule parse_wolfram(std::string_view text) {
  const std::optional<u8> number = parse_number<u8>(text);
  if (!number) throw Error("Wolfram's rules are W0 to W255");
  MapRule map;
  for (int block = 0; block < 512; ++block)
    map.lives[block] = ((block >> MapRule::centre_bit | *number >> (block >> 6)) & 1) != 0;
  return {.transition = map, .standard_name = fmt::format("W{}", *number)};
}

}  // namespace

std::vector<std::string> hensel_conditions() {
  std::vector<std::string> conditions;
  for (int ring = 0; ring < 256; ++ring)
    conditions.emplace_back(trim(fmt::format("{}{}", std::popcount(static_cast<u8>(ring)), letter_of(ring))));
  std::ranges::sort(conditions);
  conditions.erase(std::unique(conditions.begin(), conditions.end()), conditions.end());
  return conditions;
}

Rule parse_map_rule(std::string_view text) {
  const std::string lowered = lower_case(text);
  if (lowered.starts_with("map")) return parse_base64(text.substr(3));
  return lowered.starts_with('w') ? parse_wolfram(text.substr(1)) : parse_counts(lowered);
}

}  // namespace biota::dsl::rules
