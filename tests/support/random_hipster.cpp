#include "tests/support/random_hipster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <regex>
#include <set>

#include "base/text.hpp"

namespace biota::tests {
namespace {

enum Type { boolean, integer, real, neighbour };
constexpr const char* type_names[] = {"boolean", "int", "float", "neighbour"};

/// A template has a letter after each '$' for a part to generate: B, I, F or N for an expression of that type, and
/// k for a small constant. Parts are generated left to right, so a seed means the same under any compiler.
const std::vector<std::string_view> small_forms[] = {
    {"($B && $B)", "($B || $B)", "!$B", "($I == $I)", "($I < $I)", "($I >= $k)", "($B != $B)", "($I != $k)",
     "($N == $N)", "($B <= $B)", "($F > 0.5)"},
    {"($I + $I)", "($I + $I)", "($I - $I)", "($I * $k)", "($I % $k)", "($I / $k)", "min($I, $I)", "max($I, $k)",
     "abs($I)", "-$I", "band($I, $I)", "bxor($I, $I)", "bor($I, $k)", "shr(abs($I), $k)", "($I * $I)", "bnot($I)",
     "shl($I, 1)"},
    {"($F * 0.5)", "($I / 4.0)", "-$F"},
    {}};
const std::vector<std::string_view> wide_forms[] = {
    {"($F < $F)", "($F >= $I)", "($F == $F)", "(noise() < 0.4)", "($I > $I)"},
    {"($I * 1103515245 + $I)", "($I / $I)", "($I % $I)", "floor($F)", "ceil($F * 1e9)", "round($F)", "shl($I, $I)",
     "shr($I, $I)", "rgb($I, $I, $I)"},
    {"($F + $F)",     "($F - $F)",      "($F * $F)",   "($F / $F)",   "($F % $F)",   "($F + $I)", "sin($F)",
     "cos($F * 1e8)", "tan($F)",        "atan($F)",    "asin($F)",    "acos($F)",    "exp($F)",   "log($F)",
     "log10($F)",     "sqrt(fabs($F))", "pow($F, $F)", "min($F, $F)", "max($I, $F)", "noise()"},
    {}};

/// What a stochastic program has besides. The wide ones usually keep a rule off bit planes.
const std::vector<std::string_view> small_stochastic_forms[] = {
    {"chance(0.3)", "chance($I * 0.125)", "chance($B ? 0.9 : 1e-3)", "(noise() < 0.4)", "(0.1 * $I >= noise())",
     "(1.0 - noise() * 3.0 > -0.5)", "((xpos() + ypos() + generation()) % 2 == 0)", "(xpos() < ypos() + $k)",
     "($B ? $B : $B)", "(sin(0.7 * xpos()) > 0.2)"},
    {"($B ? $I : $I)", "floor(noise() * 3.0)", "round(noise() * $k - 1.5)",
     "((xpos() + 2 * ypos() + generation()) % 3)", "(generation() % $k)", "((xpos() - ypos()) % 4)"},
    {"($B ? $F : $I)", "abs($F)"},
    {"($B ? $N : $N)"}};
const std::vector<std::string_view> wide_stochastic_forms[] = {
    {"chance($F)", "chance(xpos() / 50.0)", "(noise() < exp(-0.7 * ($I % 3)))"},
    {"xpos()", "(ypos() * generation())"},
    {"gauss()", "tanh($F)", "atan2($F, $F)", "(pi * $F)"},
    {"($B ? $N : me)"}};

struct Variable {
  std::string name;
  Type type;
};

class Generator {
 public:
  Generator(u32 seed, bool stochastic, bool has_kernels = false)
      : seed_(seed), random_(seed), small_(seed % 3 != 0), stochastic_(stochastic), has_kernels_(has_kernels) {}

  Hipster run() {
    Hipster program;
    choose_grid(program);
    choose_fields(program);
    for (int count = has_kernels_ ? 1 + below(3) : 0; count > 0; --count) program.functions += kernel();
    for (int count = below(3); count > 0; --count) program.functions += function();
    program.updater = updater();
    sums_.clear();
    locals_.clear();
    program.mapper = mapper();
    program.initialiser = stochastic_ ? nests() : initialiser();
    if (stochastic_) program.functions += measures();
    return program;
  }

 private:
  struct Function {
    std::string name;
    Type result;
    Type parameter;
  };

  int below(std::size_t bound) { return static_cast<int>(random_() % bound); }
  bool one_in(int chances) { return below(chances) == 0; }
  template <class T>
  T pick(const std::vector<T>& options) {
    return options[below(options.size())];
  }

  void choose_grid(Hipster& program) {
    flat_ = one_in(5);
    constexpr int widths[] = {1, 2, 3, 7, 31, 33, 64, 65, 127, 250, 481, 513, 1000, 1900, 3901, 4200};
    width_ = widths[seed_ % std::size(widths)];
    if (has_kernels_) width_ = pick<int>({1, 5, 16, 33, 48, 97, 250});
    height_ =
        flat_ ? 1
              : std::min(pick<int>({1, 2, 3, 5, 17, 40, 71, 130, 530}), 1 + (has_kernels_ ? 1'500 : 16'000) / width_);
    program.dimension = std::to_string(width_) + (one_in(2) ? " cyclic" : "");
    if (!flat_) program.dimension += fmt::format(", {}{}", height_, one_in(2) ? " cyclic" : "");

    std::set<std::pair<int, int>> offsets;
    reach_ = pick<int>({1, 1, 1, 2, 3, 5});
    const bool square = reach_ == 1 && one_in(2);
    for (int tries = square ? 200 : 2 + below(8); tries > 0 || offsets.empty(); --tries) {
      const int x = below(2 * reach_ + 1) - reach_;
      offsets.emplace(x, flat_ ? 0 : below(2 * reach_ + 1) - reach_);
      offsets.erase({0, 0});
    }
    std::vector<std::string> members;
    for (const auto& [x, y] : offsets) {
      neighbours_.push_back(fmt::format("n{}", neighbours_.size()));
      members.push_back(fmt::format("{} = [{}{}]", neighbours_.back(), x, flat_ ? "" : fmt::format(", {}", y)));
    }
    program.neighbourhood = fmt::format("neighbourhood {};", list_words(members));
  }

  void choose_fields(Hipster& program) {
    program.state.clear();
    for (int count = 1 + below(small_ ? 2 : 4); count > 0; --count) {
      const Type type = small_ ? pick<Type>({boolean, boolean, integer, integer, integer, real, neighbour})
                               : pick<Type>({boolean, integer, integer, real, real, real, neighbour});
      fields_.push_back({fmt::format("f{}", fields_.size()), type});
      program.state +=
          fmt::format("{} {}{}; ", type_names[type], fields_.back().name, one_in(2) ? " = " + literal(type) : "");
    }
    modulus_ = pick<int>({2, 3, 4, 5, 8, 13, 40});
    lowest_ = pick<int>({0, 0, 0, -1, -3, 100});
  }

  /// It adds to `sums_`.
  std::string kernel() {
    const std::string name = fmt::format("k{}", names_++);
    const int radius = pick<int>({0, 1, 2, 4, 6, 9, 13, 20});
    const bool normalised = one_in(4);
    const bool is_whole = !normalised && !one_in(3);
    const std::string weight =
        is_whole ? pick<std::string>(
                       {"1", "abs(dx) + abs(dy) < 9 ? 2 : 0", "dx * dy % 5 - dx", "dx > 0 ? 1000000 * dy : -1"})
                 : pick<std::string>({"1.5", "exp(-0.1 * abs(dx + 2 * dy))", "2.0 + sin(dx - 0.3 * dy)"});
    for (const Variable& field : fields_) {
      if (field.type != neighbour)
        sums_.push_back({name + ":" + field.name, is_whole && field.type != real ? integer : real});
    }
    return fmt::format("kernel {}({}) {}{{ return({}); }}\n", name, radius, normalised ? "normalised " : "", weight);
  }

  std::string literal(Type type) {
    if (type == boolean) return one_in(2) ? "true" : "false";
    if (type == neighbour) return pick(neighbours_);
    if (type == real) return pick<std::string>({"0.0", "0.25", "1.0", "1.5", "-2.0"});
    return small_ || !one_in(4) ? std::to_string(below(5))
                                : pick<std::string>({"0x80000000", "0xFFFFFFFF", "2147483647", "300"});
  }

  static std::vector<std::string> names_of(const std::vector<Variable>& variables, Type type) {
    std::vector<std::string> names;
    for (const Variable& variable : variables) {
      if (variable.type == type) names.push_back(variable.name);
    }
    return names;
  }

  std::string leaf(Type type) {
    const std::vector<std::string> locals = names_of(locals_, type);
    const std::vector<std::string> fields = names_of(fields_, type);
    const std::vector<std::string> sums = names_of(sums_, type);
    if (!sums.empty() && one_in(3)) return pick(sums);
    if (!locals.empty() && one_in(2)) return pick(locals);
    if (fields.empty() || one_in(8)) return literal(type);
    if (one_in(3)) return pick(fields);
    const std::vector<std::string> pointers = names_of(one_in(4) ? fields_ : locals_, neighbour);
    const std::string owner = pick(pointers.empty() || one_in(4) ? neighbours_ : pointers);
    return owner + ":" + pick(fields);
  }

  std::string fill(std::string_view form, int depth) {
    std::string text;
    for (std::size_t i = 0; i < form.size(); ++i) {
      if (form[i] != '$') {
        text += form[i];
      } else if (form[++i] == 'k') {
        text += std::to_string(1 + below(4));
      } else {
        text += expression(static_cast<Type>(std::string_view("BIFN").find(form[i])), depth);
      }
    }
    return text;
  }

  std::string expression(Type type, int depth) {
    for (const Function& function : functions_) {
      if (function.result == type && depth > 0 && one_in(5))
        return fmt::format("{}({})", function.name, expression(function.parameter, depth - 1));
    }
    if (stochastic_ && depth > 0 && one_in(3)) {
      const std::string_view form = pick((small_ || one_in(2) ? small_stochastic_forms : wide_stochastic_forms)[type]);
      if (may_draw_ || !draws(form)) return fill(form, depth - 1);
    }
    if (depth == 0 || type == neighbour || one_in(6)) return leaf(type);
    const std::string_view form = pick(small_ || (type != real && !one_in(3)) ? small_forms[type] : wide_forms[type]);
    return may_draw_ || !draws(form) ? fill(form, depth - 1) : leaf(type);
  }

  static bool draws(std::string_view form) {
    return std::ranges::any_of(std::array{"noise", "chance", "gauss"},
                               [&](const char* name) { return form.find(name) != std::string_view::npos; });
  }

  std::string measures() {
    functions_.clear();
    may_draw_ = false;
    std::string text;
    for (const char* form :
         {"count($B)", "sum($I)", "mean($F)", "min($I)", "max($F)", "max($I)", "min($F)", "sum($F)", "mean($B)"}) {
      if (one_in(2)) text += fmt::format("measure m{} = {};\n", names_++, fill(form, 2));
    }
    return text;
  }

  /// A nest over part of the grid and its rim, in either order and direction.
  std::string nest() {
    std::string body;
    for (const Variable& field : fields_) {
      const std::string values[] = {
          one_in(2) ? "chance(0.4)" : fmt::format("(rnd(3) == 0) != {}", field.name),
          fmt::format("(rnd({0}) + twist) % {0} + {1}", small_ || one_in(2) ? modulus_ : 100'000, lowest_),
          small_ ? "rnd(3) * 0.75" : "gauss() + sin(0.1 * x + scale)", "chance(0.5) ? n0 : me"};
      body += fmt::format("{} = {}; ", field.name, values[field.type]);
    }
    const auto loop = [&](const char* variable, int size) {
      const int first = one_in(2) ? 0 : below(size / 4 + 1) - 1;
      const int last = size - 1 - (one_in(2) ? 0 : below(size / 4 + 1));
      return one_in(3) ? fmt::format("for {} = {} to {} step -1 ", variable, last, first)
                       : fmt::format("for {} = {} to {} ", variable, first, last);
    };
    const std::string columns = loop("x", width_);
    const std::string rows = flat_ ? "" : loop("y", height_);
    return fmt::format("{} cell [x{}] {{ {} }}\n", one_in(2) ? rows + columns : columns + rows, flat_ ? "" : ", y",
                       body);
  }

  std::string nests() {
    std::string text = "int twist = rnd(5); float scale = frnd();\n" + nest();
    if (one_in(2)) text += fmt::format("cell [0{0}] n0:{1} = {1};\n", flat_ ? "" : ", rnd(2)", fields_[0].name);
    return one_in(2) ? text + nest() : text;
  }

  /// On small states an assignment keeps the field within a few values. Otherwise it keeps most floats finite.
  std::string assignment(const Variable& field) {
    if (small_ && field.type == integer) {
      return fmt::format("{} = abs({}) % {} + {};", field.name, fill("count + $I", 2), modulus_, lowest_);
    }
    if (small_ && field.type == real) return fmt::format("{} = {};", field.name, fill("abs(count + $I) % 3 * 0.75", 1));
    if (field.type == real && !one_in(4))
      return fmt::format("{} = {};", field.name, fill("max(-9.0, min(9.0, $F)) + 0.1 * count", 3));
    if (field.type == boolean) return fmt::format("{} = {};", field.name, fill("(count % 3 == 1) != $B", 2));
    return fmt::format("{} = {};", field.name, expression(field.type, 3));
  }

  std::string block(int depth, const std::string& exit) {
    const std::size_t visible = locals_.size();
    std::string text = "{ ";
    for (int count = 1 + below(2); count > 0; --count) text += statement(depth, exit) + " ";
    locals_.resize(visible);
    return text + "}";
  }

  std::string neighbour_set() {
    if (!one_in(3)) return one_in(3) ? "all" : "others";
    const std::string first = pick(neighbours_);
    return fmt::format("[{}, me, {}]", first, pick(neighbours_));
  }

  /// `exit` is a template for a return statement.
  std::string statement(int depth, const std::string& exit) {
    switch (below(depth == 0 ? 3 : 7)) {
      case 0: return assignment(pick(fields_));
      case 1: return fill("if $B then count = count + $k;", 1);
      case 2: {
        const Type type = pick<Type>({boolean, integer, small_ ? integer : real, neighbour});
        const std::string value = expression(type, 2);
        locals_.push_back({fmt::format("v{}", names_++), type});
        return fmt::format("{} {} = {};", type_names[type], locals_.back().name, value);
      }
      case 3: return fill("if $B && $B then " + exit, 1);
      case 4: {
        std::string text = fill("case $I of { 0, 3..5: ", 1);
        text += block(depth - 1, exit) + " -2..1: ";
        return text + block(depth - 1, exit) + " otherwise: count = count - 1; }";
      }
      default: {
        std::string text = fill("if $B then ", 2);
        text += block(depth - 1, exit);
        return one_in(2) ? text : text + " else " + block(depth - 1, exit);
      }
    }
  }

  std::string function() {
    const Function added{fmt::format("g{}", functions_.size()), static_cast<Type>(below(4)),
                         static_cast<Type>(below(4))};
    locals_ = {{"p", added.parameter}, {"count", integer}};
    const std::string exit = fmt::format("return(${});", "BIFN"[added.result]);
    const std::string body = statement(1, exit);
    std::string text = fmt::format("function {}({} p) : {} {{ int count = 1; {} {} }}\n", added.name,
                                   type_names[added.parameter], type_names[added.result], body, fill(exit, 2));
    functions_.push_back(added);
    return text;
  }

  /// A condition on a neighbour's field that is true of some cells and false of others.
  std::string test_of(const std::string& owner) {
    const Variable field = pick(fields_);
    const std::string tests[] = {"", " % 2 == 1", " > 0.5", " != n0"};
    return owner + ":" + field.name + tests[field.type];
  }

  std::string updater() {
    const std::string set = neighbour_set();
    std::string text =
        fmt::format("\n  int count = 0;\n  iterate it over {} {{ if {} then count = count + 1; ", set, test_of("it"));
    locals_ = {{"count", integer}, {"it", neighbour}};
    if (one_in(3)) text += block(0, "return;");
    locals_.pop_back();
    text += " }\n";
    for (const Variable& sum : sums_) {
      if (one_in(2))
        text += fmt::format("  count = count + abs({}) % 3;\n",
                            sum.type == real ? "floor(50.0 * " + sum.name + ")" : sum.name);
    }
    for (const Variable& field : fields_) text += "  " + assignment(field) + "\n";
    for (int count = below(4); count > 0; --count) text += "  " + statement(2, "return;") + "\n";
    for (int count = stochastic_ && seed_ % 2 == 0 ? 1 + below(2) : 0; count > 0; --count)
      text += fill("  if $B || chance(0.5) then swap(chance(0.5) ? $N : $N);\n", 1);
    return text;
  }

  std::string mapper() const {
    std::string text = small_ ? "int c = 0; " : "int c = floor(noise() * 9.0); ";
    if (stochastic_) text += "if chance(0.5) then c = c + xpos() + 99 * ypos() + 999 * generation(); ";
    for (const Variable& field : fields_) {
      const char* forms[] = {"if {} then c = c + 0x804020; ", "c = c * 7 + {}; ", "c = c + round({} * 999.0); ",
                             "if {} == n0 then c = c + 99; "};
      text += fmt::format(fmt::runtime(forms[field.type]), field.name);
    }
    return text + "return(c);";
  }

  /// It writes past every edge, so it wraps, fills the rim, and has writes dropped.
  std::string initialiser() {
    std::string body;
    for (const Variable& field : fields_) {
      const std::string values[] = {"rnd(5) < 2",
                                    fmt::format("rnd({}) + {}", small_ || one_in(2) ? modulus_ : 100'000, lowest_),
                                    small_ ? "rnd(3) * 0.75" : "frnd() * 4.0 - 2.0", ""};
      body += field.type == neighbour ? fmt::format("iterate it over all if rnd(3) == 0 then {} = it; ", field.name)
                                      : fmt::format("{} = {}; ", field.name, values[field.type]);
    }
    const Variable copied = pick(fields_);
    body += fmt::format("if rnd(9) == 0 then {0}:{1} = n0:{1};", pick(neighbours_), copied.name);
    return fmt::format("for y = {} to {} step -1 for x = {} to {} cell [x{}] {{ {} }}", flat_ ? 0 : height_ + reach_,
                       flat_ ? 0 : -1, -reach_, width_, flat_ ? "" : ", y", body);
  }

  u32 seed_;
  std::mt19937 random_;
  bool small_;
  bool stochastic_;
  bool has_kernels_;
  bool may_draw_ = true;
  bool flat_ = false;
  int width_ = 1;
  int height_ = 1;
  int reach_ = 1;
  int modulus_ = 2;
  int lowest_ = 0;
  int names_ = 0;
  std::vector<std::string> neighbours_;
  std::vector<Variable> fields_;
  std::vector<Variable> locals_;
  std::vector<Variable> sums_;
  std::vector<Function> functions_;
};

}  // namespace

Hipster random_hipster(u32 seed) { return Generator(seed, false).run(); }
Hipster random_stochastic_hipster(u32 seed) { return Generator(seed, true).run(); }
Hipster random_kernel_hipster(u32 seed) { return Generator(seed, seed % 4 == 2, true).run(); }

Hipster with_constants_to_vary(Hipster program) {
  program.constants +=
      "int whole = 2; float share = 0.5; boolean flag = true; int more = whole + 1; float less = share * share;\n";
  const std::pair<const char*, const char*> changes[] = {{R"(([ (])2([);]))", "$1whole$2"},
                                                         {R"(([ (])3([);]))", "$1more$2"},
                                                         {R"(\b(0\.5|0\.4|1\.5)\b)", "share"},
                                                         {R"(\b(0\.25|0\.3)\b)", "less"},
                                                         {R"(\btrue\b)", "flag"}};
  for (std::string* code : {&program.functions, &program.updater, &program.mapper, &program.initialiser}) {
    for (const auto& [literal, name] : changes) *code = std::regex_replace(*code, std::regex(literal), name);
  }
  return program;
}

}  // namespace biota::tests
