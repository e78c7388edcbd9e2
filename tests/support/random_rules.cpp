#include "tests/support/random_rules.hpp"

#include <fmt/format.h>

#include <random>

#include "tests/support/environment.hpp"

namespace biota::tests {
namespace {

class RuleMaker {
 public:
  explicit RuleMaker(u32 seed) : random_(seed) {}

  std::string counts(int least, int most, u32 one_in) {
    std::string digits;
    for (int count = least; count <= most; ++count) digits += below(one_in) == 0 ? std::to_string(count) : "";
    return digits;
  }

  std::string life_like() { return fmt::format("B3{}/S2{}", counts(4, 8, 4), counts(3, 8, 3)); }

  std::string picked(std::string_view letters, std::size_t count) {
    std::string text;
    while (text.size() < count) text += letters[below(letters.size())];
    return text;
  }

  std::string table(int states) {
    std::string text = fmt::format("@RULE Made\n@TABLE\nn_states:{}\nneighborhood:Moore\nsymmetries:rotate4\n", states);
    for (int i = 0; i < 8; ++i) {
      text += fmt::format("var v{}={{0", i);
      for (int state = 1; state < states; ++state) text += fmt::format(",{}", state);
      text += "}\n";
    }
    for (int line = 0; line < 5 * states; ++line) {
      text += fmt::format("{},{}", below(2) * below(states), 1 + below(states - 1));
      for (int i = 1; i < 8; ++i) text += i < 3 && below(2) == 0 ? ",0" : fmt::format(",v{}", i);
      text += fmt::format(",{}\n", below(states));
    }
    write_file("Made.rule", text);
    return "Made";
  }

  std::string wide(int radius, int states, std::string_view shape, int births) {
    return fmt::format("R{},C{},S{}-{},B{}-{},N{}", radius, states, births - 1, 2 * births + below(4), births,
                       births + 1 + below(births), shape);
  }

  u32 below(std::size_t end) { return random_() % end; }

 private:
  std::mt19937 random_;
};

}  // namespace

std::string random_rule(u32 seed) {
  constexpr std::string_view base64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  RuleMaker make(seed);
  const auto one_of = [&](std::initializer_list<const char*> choices) {
    return std::string(choices.begin()[make.below(choices.size())]);
  };
  switch (seed % 16) {
    case 0: return make.life_like();
    case 1: return "MAPA" + make.picked(base64, 85);
    case 2: return fmt::format("{}/2{}/{}", make.counts(1, 6, 2), make.counts(3, 8, 3), 3 + make.below(30));
    case 3: return fmt::format("B0{}/S{}", make.counts(1, 8, 2), make.counts(0, 7, 2));
    case 4: return fmt::format("B0{}/S{}8:{}", make.counts(1, 8, 2), make.counts(0, 7, 2), one_of({"T0,45", "P50,0"}));
    case 5: return make.life_like() + "History";
    case 6: return make.life_like() + "Super";
    case 7: return make.table(4 + static_cast<int>(make.below(9)));
    case 8: return make.wide(2, 2 + static_cast<int>(make.below(3)), make.picked("BD#A3+X*H", 1), 3);
    case 9: return make.wide(9, 3, make.picked("MNC", 1), 50) + one_of({"", ":T50,44"});
    case 10: return make.wide(1, 3, "W" + make.picked("0123239a", 9) + ",0" + make.picked("123", 2), 4);
    case 11:
      return fmt::format("R2,C2,S{}-12,B0-{},N@{}", 3 + make.below(3), 2 + make.below(4), make.picked("79bdef", 6));
    case 12:
      return "MAP" + make.picked(base64.substr(0, 32), 1) + make.picked(base64, 21) +
             one_of({":K46*+1,41", ":K47,42*", ":C45,43"});
    case 13: return make.table(3) + one_of({":S44", ":T300+7,41", ":T43,47-9"});
    case 14: return make.life_like() + one_of({":T70,65", ":P66,41"});
    default: return make.wide(8, 3, "W" + make.picked("00129", 289) + ",021", 25);
  }
}

}  // namespace biota::tests
