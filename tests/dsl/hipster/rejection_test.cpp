// A program that breaks each rule of the language, and what it is told.
#include "dsl/hipster/checker.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

std::string errors_in(const std::string& text) {
  return error_of([&] { dsl::hipster::load_program({"test.hip", text}); });
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

struct Rule {
  const char* name;
  std::string Hipster::*part;
  const char* text;
  const char* message;
  friend std::ostream& operator<<(std::ostream& out, const Rule& rule) { return out << rule.name; }
};

constexpr auto constants = &Hipster::constants;
constexpr auto dimension = &Hipster::dimension;
constexpr auto neighbourhood = &Hipster::neighbourhood;
constexpr auto state = &Hipster::state;
constexpr auto functions = &Hipster::functions;
constexpr auto updater = &Hipster::updater;
constexpr auto mapper = &Hipster::mapper;
constexpr auto initialiser = &Hipster::initialiser;

// clang-format off
constexpr Rule rules[] = {
  {"StrayCharacter", updater, "i = 1 @;", "unexpected character '@'"},
  {"TypographicMinus", updater, "i = 2 – 1;", "help: write '-'"},
  {"SingleAmpersand", updater, "b = b & b;", "help: write '&&'"},
  {"AmpersandOnInts", updater, "int k = 3; b = k & 1 == 0;", "help: for the bits of two ints, write band(a, b)"},
  {"BarOnInts", updater, "int k = 3; k = k | 1;", "write bor(a, b)"},
  {"AbsOfAFloatIsAFloat", updater, "i = abs(0.5);", "must be an int, but this is a float"},
  {"ConditionalOnAnInt", updater, "i = i ? 1 : 2;", "'?' needs a boolean"},
  {"ConditionalOfTwoTypes", updater, "i = b ? 1 : true;", "two choices of one type"},
  {"ConditionalWithATightColon", updater, "i = b ? i:i;", "put a space before that colon"},
  {"ChanceOfABoolean", updater, "b = chance(b);", "must be a float"},
  {"ChanceInAConstant", constants, "boolean k = chance(0.5);", "a constant expression cannot call 'chance'"},
  {"SwapOfAnInt", updater, "swap(1);", "must be a neighbour"},
  {"SwapAsAValue", updater, "b = swap(N);", "has no result"},
  {"SwapInTheMapper", mapper, "swap(N); return(0);", "only the updater moves cells"},
  {"SwapInAnInitialiser", initialiser, "cell [0, 0] swap(N);", "error: an initialiser cannot call 'swap'"},
  {"CoordinateInAnInitialiser", initialiser, "cell [0, 0] i = xpos();", "the coordinates that it gives to 'cell'"},
  {"MeasureWithoutAReducer", functions, "measure m = i + 1;", "count, sum, mean, min or max"},
  {"MeasureWithAnotherReducer", functions, "measure m = median(i);", "'median' is not a reducer"},
  {"CountOfAnInt", functions, "measure m = count(i);", "what 'count' counts must be a boolean"},
  {"MeasureOfANeighbour", functions, "measure m = max(n);", "needs a number or a boolean"},
  {"RandomMeasure", functions, "measure m = count(chance(0.5));", "a measure cannot call 'chance'"},
  {"MeasureThatWrites", functions, "function g() : int { i = 1; return(1); } measure m = sum(g());", "a measure cannot call 'g'"},
  {"MeasureTwice", functions, "measure m = sum(i); measure m = sum(f);", "already a measure called 'm'"},
  {"RndOfAFloat", updater, "float x = rnd(0.5);", "write frnd() * x"},
  {"FunctionThatIsLacking", updater, "float x = sinh(0.5);", "help: for sinh(x), write (exp(x) - exp(-x)) / 2.0"},
  {"IntAsCondition", updater, "int k = -1; if k then b = true;", "'x != 0'"},
  {"CompoundOfADifference", updater, "i -= 2 - 1;", "with the whole value in brackets"},
  {"IntPast32Bits", updater, "i = 4294967296;", "too large for an int"},
  {"BadDigit", updater, "i = 0b102;", "not a valid number"},
  {"MissingSemicolon", updater, "i = 1\n i = 2;", "expected ';' after the assignment"},
  {"MissingThen", updater, "if b { i = 1; }", "expected 'then'"},
  {"AssignmentAsCondition", updater, "if i = 1 then ;", "to compare, write '=='"},
  {"CompoundAssignment", updater, "i += 1;", "i = i + ..."},
  {"ChainedComparison", updater, "b = 1 < 2 < 3;", "cannot be chained"},
  {"ReturnWithoutBrackets", mapper, "return 0;", "return(value);"},
  {"KeywordAsName", updater, "int step = 1;", "a keyword cannot be a name"},
  {"MisspeltType", updater, "bool x = true;", "did you mean 'boolean'?"},
  {"AmericanSpelling", functions, "initializer x { }", "did you mean 'initialiser'?"},
  {"DeclarationAsBodyOfIf", updater, "if b then int x = 1;", "cannot be the whole body of 'if'"},
  {"DeclarationAsBodyOfElse", updater, "if b then ; else int x;", "cannot be the whole body of 'else'"},
  {"DeclarationAsBodyOfIterate", updater, "iterate m over all int x;", "cannot be the whole body of 'iterate'"},
  {"DeclarationAsBodyOfFor", initialiser, "for x = 0 to 1 int y;", "cannot be the whole body of 'for'"},
  {"DeclarationAsBodyOfCell", initialiser, "cell [0, 0] int y;", "cannot be the whole body of 'cell'"},
  {"OtherwiseNotLast", updater, "case i of { otherwise: ; 1: ; }", "must be the last case"},

  {"SecondDimension", functions, "dimension(2, 2);", "only one 'dimension'"},
  {"SecondNeighbourhood", functions, "neighbourhood X = [5, 5];", "only one 'neighbourhood'"},
  {"SecondState", functions, "state { int z; }", "only one 'state'"},
  {"SecondUpdater", functions, "updater { }", "only one 'updater'"},
  {"SecondMapper", functions, "mapper { return(1); }", "only one 'mapper'"},
  {"NoNeighbourhood", neighbourhood, "", "no 'neighbourhood'"},
  {"ThreeDimensions", dimension, "2, 2, 2", "1 or 2 dimensions"},
  {"EmptyDimension", dimension, "0, 2", "must be from 1"},
  {"FloatDimension", dimension, "2.0, 2", "a dimension must be an int"},
  {"NeighbourAtCentre", neighbourhood, "neighbourhood X = [0, 0];", "cannot be the cell itself"},
  {"NeighbourArity", neighbourhood, "neighbourhood X = [1];", "has 1 coordinate, but the automaton has 2"},
  {"NeighbourTooFar", neighbourhood, "neighbourhood X = [1025, 0];", "at most 1024 cells away"},
  {"FloatOffset", neighbourhood, "neighbourhood X = [1.0, 0];", "a coordinate must be an int"},
  {"CellArity", initialiser, "cell [1] ;", "has 1 coordinate, but the automaton has 2"},
  {"ConstantWithoutValue", constants, "int k;", "needs a value"},

  {"Undeclared", updater, "i = nothing;", "'nothing' is not declared"},
  {"AbbreviatedParameter", functions, "function g(int row, int col) { cell [row, column] ; }", "did you mean 'col'?"},
  {"ConstantInItsOwnValue", constants, "int k = k;", "'k' is not declared"},
  {"VariableInItsOwnValue", updater, "int v = v;", "'v' is not declared"},
  {"VariableAfterItsBlock", updater, "{ int v; } i = v;", "'v' is not declared"},
  {"FieldInAFieldsDefault", state, "int x; int y = x;", "'x' is not declared"},
  {"FieldBeforeState", constants, "function g() : int { return(i); }", "note: it is declared here"},
  {"Recursion", functions, "function g() { g(); }", "there is no recursion"},
  {"CallBeforeDeclaration", functions, "function g() { h(); } function h() { }", "'h' is not declared"},
  {"ParameterOutsideItsFunction", functions, "function g(int p) { } int k = p;", "'p' is not declared"},
  {"LoopVariableAfterFor", initialiser, "for x = 0 to 1 ; int y = x;", "'x' is not declared"},
  {"LoopVariableInItsBounds", initialiser, "for x = 0 to x ;", "'x' is not declared"},
  {"LoopVariableAfterIterate", updater, "iterate m over all ; n = m;", "'m' is not declared"},
  {"TwiceAtTopLevel", functions, "int size = 1; function size() { }", "'size' is declared more than once"},
  {"TwiceInABlock", updater, "int v; float v;", "'v' is declared more than once"},
  {"TwiceAsParameter", functions, "function g(int p, float p) { }", "'p' is declared more than once"},
  {"ParameterAgainInBody", functions, "function g(int p) { int p; }", "'p' is declared more than once"},
  {"TwiceAsNeighbour", neighbourhood, "neighbourhood X = [1, 0], X = [0, 1];", "'X' is declared more than once"},
  {"TwiceAsField", state, "int x; float x;", "'x' is declared more than once"},
  {"TwiceAsInitialiser", functions, "initialiser first { }", "'first' is declared more than once"},
  {"InitialiserCalled", functions, "initialiser z { } function g() { z(); }", "is an initialiser, not a function"},
  {"InitialiserAsValue", functions, "initialiser z { } int k = z;", "is an initialiser, not a value"},
  {"FunctionAsValue", updater, "f = sin;", "is a built-in function, not a value"},
  {"VariableHidesFunction", updater, "int abs; i = abs(1);", "is a variable, not a function"},

  {"AssignToConstant", updater, "N = S;", "cannot assign to 'N', which is a constant"},
  {"AssignToFunction", updater, "abs = 1;", "cannot assign to 'abs'"},
  {"AssignToForVariable", initialiser, "for x = 0 to 1 x = 2;", "which is a loop variable"},
  {"AssignToIterateVariable", updater, "iterate m over all m = N;", "which is a loop variable"},
  {"FloatToInt", updater, "i = 1.5;", "the value of 'i' must be an int, but this is a float"},
  {"IntToBoolean", updater, "boolean v = 1;", "must be a boolean, but this is an int"},
  {"IntToNeighbour", constants, "neighbour k = 1;", "must be a neighbour"},
  {"WrongDefault", state, "int x = true;", "must be an int, but this is a boolean"},
  {"ArithmeticOnBoolean", updater, "i = 1 + b;", "'+' needs two numbers"},
  {"ArithmeticOnNeighbour", updater, "i = N * S;", "'*' needs two numbers"},
  {"NegatedBoolean", updater, "b = -b;", "'-' needs a number"},
  {"NotOnInt", updater, "b = !i;", "'!' needs a boolean"},
  {"AndOnInt", updater, "b = b && i;", "'&&' needs two booleans"},
  {"EqualityAcrossTypes", updater, "b = b == 1;", "'==' needs two numbers, two booleans or two neighbours"},
  {"OrderOfNeighbours", updater, "b = N < S;", "'<' needs two numbers or two booleans"},
  {"IntCondition", updater, "if i then ;", "the condition of 'if' must be a boolean"},
  {"FloatForStart", initialiser, "for x = 0.0 to 1 ;", "the start of 'for' must be an int"},
  {"FloatForEnd", initialiser, "for x = 0 to 1.0 ;", "the end of 'for' must be an int"},
  {"FloatForStep", initialiser, "for x = 0 to 1 step 0.5 ;", "the step of 'for' must be an int"},
  {"FloatCoordinate", initialiser, "cell [0.5, 0] ;", "a coordinate must be an int"},
  {"IntInIterateList", functions, "int k = 1; function g() { iterate m over [k] ; }", "neighbour constants only"},
  {"VariableInIterateList", updater, "neighbour v = N; iterate m over [v] ;", "neighbour constants only"},
  {"IntBeforeColon", updater, "b = i:b;", "the name before ':' must be a neighbour"},
  {"VariableAfterColon", updater, "int v; i = N:v;", "is a variable, not a state field"},
  {"TooFewArguments", updater, "f = pow(2.0);", "takes 2 arguments, but is given 1"},
  {"TooManyArguments", functions, "function g() { } function h() { g(1); }", "takes 0 arguments, but is given 1"},
  {"FloatArgumentForInt", updater, "i = bnot(1.5);", "argument 1 of 'bnot' must be an int"},
  {"FloatMinAsInt", updater, "i = min(1, 2.0);", "must be an int, but this is a float"},
  {"ProcedureInExpression", functions, "function g() { } function h() { int v = g(); }", "'g' has no result"},
  {"WrongResultType", functions, "function g() : int { return(1.0); }", "the result of 'g' must be an int"},
  {"FloatColour", mapper, "return(1.0);", "the result of the mapper must be an int"},
  {"EmptyReturnInFunction", functions, "function g() : int { return(); }", "must return a value"},
  {"EmptyReturnInMapper", mapper, "return;", "the mapper must return a value"},
  {"ValueFromProcedure", functions, "function g() { return(1); }", "cannot return a value"},
  {"ValueFromUpdater", updater, "return(1);", "the updater has no result"},
  {"ValueFromInitialiser", initialiser, "return(1);", "'first' has no result"},
  {"PathWithoutReturn", functions, "function g(boolean p) : int { if p then return(1); }", "without returning"},
  {"ReturnOnlyInsideFor", functions, "function g() : int { for x = 0 to 1 return(1); }", "without returning"},
  {"CaseWithoutOtherwise", mapper, "case i of { 0: return(1); }", "the mapper can reach its end"},
  {"CaseOnFloat", updater, "case f of { 1: ; }", "needs an int or a neighbour"},
  {"CaseLabelOfOtherType", updater, "case n of { 1: ; }", "must be a neighbour, but this is an int"},
  {"CaseLabelVariable", updater, "int v; case i of { v: ; }", "is a variable, not a constant"},

  {"ForInUpdater", updater, "for x = 0 to 1 ;", "the updater cannot use 'for'"},
  {"CellInUpdater", updater, "cell [0, 0] b = true;", "the updater cannot use 'cell'"},
  {"RndInUpdater", updater, "i = rnd(2);", "the updater cannot call 'rnd'"},
  {"FrndInUpdater", updater, "f = frnd();", "the updater cannot call 'frnd'"},
  {"TaintThroughTwoCalls", updater, "i = twice_removed();", "because it would call 'rnd' here"},
  {"NeighbourWriteInUpdater", updater, "N:b = true;", "cannot assign to a neighbour's field 'b'"},
  {"NeighbourWriteThroughCall", updater, "poke();", "the updater cannot call 'poke'"},
  {"ForInMapper", mapper, "for x = 0 to 1 ; return(0);", "the mapper cannot use 'for'"},
  {"CellInMapper", mapper, "cell [0, 0] return(i);", "the mapper cannot use 'cell'"},
  {"RndInMapper", mapper, "return(rnd(2));", "the mapper cannot call 'rnd'"},
  {"WriteInMapper", mapper, "i = 1; return(0);", "the mapper cannot assign to the field 'i'"},
  {"NeighbourReadInMapper", mapper, "return(N:i);", "the mapper cannot read a neighbour's field"},
  {"NeighbourReadThroughCall", mapper, "return(peek());", "the mapper cannot call 'peek'"},
  {"ReadOutsideCell", initialiser, "int v = i;", "outside 'cell', an initialiser cannot read"},
  {"WriteOutsideCell", initialiser, "b = true;", "outside 'cell', an initialiser cannot assign"},
  {"StateThroughCallOutsideCell", initialiser, "poke();", "outside 'cell', an initialiser cannot call 'poke'"},
  {"KernelOfNegativeRadius", functions, "kernel k(-1) { return(1); }", "radius must be from 0 to 1024, but this is -1"},
  {"KernelTooWide", functions, "kernel k(1000000) { return(1); }", "radius must be from 0 to 1024"},
  {"KernelOfFloatRadius", functions, "kernel k(1.5) { return(1); }", "a kernel's radius must be an int"},
  {"KernelMisspelt", functions, "kernel k(1) normalized { return(1); }", "did you mean 'normalised'?"},
  {"KernelWithoutResult", functions, "kernel k(1) { if dx > 0 then return(1); }", "'k' can reach its end"},
  {"KernelThatReads", functions, "kernel k(1) { return(f); }", "a kernel cannot read the field 'f'"},
  {"KernelThatDraws", functions, "kernel k(1) { return(noise()); }", "a kernel cannot call 'noise'"},
  {"KernelOfNoTotal", functions, "kernel k(2) normalised { return(0.1 * dx); }", "add up to 0"},
  {"KernelWithAPole", functions, "kernel k(2) { return(1.0 / (dx - 1)); }", "is infinite at dx = 1, dy = -2"},
  {"KernelTooCostly", functions, "kernel k(1024) { int t = 0; iterate p over all iterate q over all t = t + dx * dy; return(t); }", "operations to work out"},
  {"KernelAlone", functions, "kernel k(1) { return(1); } function g() : int { return(k); }", "write 'k:field'"},
  {"KernelOverNeighbours", functions, "kernel k(1) { return(1); } function g() : int { return(k:n); }", "'n' is a neighbour"},
  {"KernelAssigned", functions, "kernel k(1) { return(1); } function g() { k:i = 1; }", "'k' is a kernel"},
  {"KernelOfFloatsIsNoInt", functions, "kernel k(1) { return(1.0); } function g() : int { return(k:i); }", "must be an int"},
  {"KernelInAMeasure", functions, "kernel k(1) { return(1); } measure m = sum(k:i);", "a measure cannot use the kernel 'k'"},
  {"KernelUnderCell", functions, "kernel k(1) { return(1); } initialiser j { cell [0, 0] i = k:i; }", "an initialiser cannot use the kernel"},
  {"RandomConstant", constants, "int k = rnd(3);", "a constant expression cannot call 'rnd'"},
  {"NoisyConstant", constants, "float k = noise();", "a constant expression cannot call 'noise'"},
  {"FieldInConstant", functions, "int k = i;", "a constant expression cannot read the field 'i'"},
};
// clang-format on

class HipsterRule : public ::testing::TestWithParam<Rule> {};
INSTANTIATE_TEST_SUITE_P(Breaking, HipsterRule, ::testing::ValuesIn(rules), ::testing::PrintToStringParamName());

TEST_P(HipsterRule, IsOneErrorThatNamesTheCause) {
  const Rule& rule = GetParam();
  Hipster program;
  if (rule.part == updater || rule.part == mapper || rule.part == initialiser) {
    program.functions =
        "function dice() : int { return(rnd(6)); } function twice_removed() : int { return(dice()); }"
        "function poke() { E:b = true; } function peek() : int { return(E:i); }";
  }
  ASSERT_EQ(errors_in(program.text()), "no error");
  program.*rule.part = rule.text;
  const std::string report = errors_in(program.text());
  EXPECT_TRUE(contains(report, rule.message));
  EXPECT_EQ(count_in(report, ": error: "), 1) << report;
}

TEST(HipsterErrors, AnEmptyProgramIsToldAllThatItLacks) {
  for (const std::string part : {"dimension", "neighbourhood", "state", "updater", "mapper"}) {
    EXPECT_TRUE(contains(errors_in(""), "no '" + part + "'"));
  }
}

TEST(HipsterErrors, SeveralAreReportedInOneRunAtTheirPlaces) {
  const std::string syntax = errors_in(Hipster{.updater = "\ni = ;\nif then b = true;\nf = (1;\n"}.text());
  for (const char* place : {"test.hip:8:5: error", "test.hip:9:4: error", "test.hip:10:7: error"})
    EXPECT_TRUE(contains(syntax, place));
  EXPECT_EQ(count_in(errors_in(Hipster{.updater = "i = x; b = 1; N:f = 2;", .mapper = ""}.text()), ": error: "), 4);
}

TEST(HipsterErrors, AnUnclosedBlockOrCommentPointsAtItsStart) {
  EXPECT_TRUE(contains(errors_in(Hipster{.updater = "if b then {"}.text()), "test.hip:7:9: note: to close this block"));
  EXPECT_TRUE(
      contains(errors_in(Hipster{.constants = "/* oops"}.text()), "test.hip:1:1: error: this comment is never closed"));
}

TEST(HipsterLimits, AbsurdNestingIsRefused) {
  for (const std::string& body : {"i = " + repeated("(", 200'000), repeated("{", 200'000),
                                  "i = " + repeated("-", 200'000) + "1;", repeated("if b then ", 200'000) + ";",
                                  "i = " + repeated("abs(", 200'000), "i = " + repeated("b ? 1 : ", 200'000)}) {
    EXPECT_TRUE(contains(errors_in(Hipster{.updater = body}.text()), "nesting is too deep"));
  }
  EXPECT_TRUE(contains(errors_in(Hipster{.updater = "i = 1" + repeated(" + 1", 200'000) + ";"}.text()), "too deep"));
}

TEST(HipsterLimits, CodeThatExplodesWhenWrittenOutIsRefused) {
  std::string doubling = "function g0() : int { return(1); }";
  std::string chain = doubling;
  for (int i = 1; i < 3000; ++i) {
    if (i < 80) doubling += fmt::format("function g{0}() : int {{ return(g{1}() + g{1}()); }}\n", i, i - 1);
    chain += fmt::format("function g{}() : int {{ return(g{}()); }}\n", i, i - 1);
  }
  EXPECT_TRUE(contains(errors_in(Hipster{.functions = doubling + "int k = g79();"}.text()), "this code is too large"));
  EXPECT_TRUE(contains(errors_in(Hipster{.functions = chain + "int k = g2999();"}.text()), "this code is too deep"));
  EXPECT_TRUE(contains(errors_in(Hipster{.updater = repeated("iterate m over all ", 60) + ";"}.text()), "too large"));
}

TEST(HipsterLimits, ALongElseIfChainIsNotNesting) {
  EXPECT_EQ(errors_in(Hipster{.updater = repeated("if i == 1 then i = 2; else ", 5000) + ";"}.text()), "no error");
}

TEST(HipsterWarnings, AreGivenWithoutStoppingTheProgram) {
  const auto warnings = [](const Hipster& program) {
    std::string text;
    dsl::hipster::load_program(program.source(), {}, [&](const std::string& warning) { text += warning; });
    return text;
  };
  EXPECT_TRUE(contains(warnings({.updater = "b = b || b && b;"}), "warning: '&&' and '||' have equal precedence"));
  EXPECT_TRUE(contains(warnings({.updater = "return; i = 1;"}), "warning: this code is unreachable"));
  EXPECT_TRUE(contains(warnings({.updater = "i = 3000000000;"}), "wraps to -1294967296"));
  EXPECT_TRUE(contains(warnings({.updater = "case i of { 5..2: ; }"}), "this range is empty"));
  EXPECT_EQ(warnings({.updater = "b = b || (b && b); i = -2147483648; return;;"}), "");
}

TEST(HipsterSettings, ReplaceConstantsAndWhatDependsOnThem) {
  const Source source = Hipster{.constants = "int w = 1; int h = 2 * w; float r = 1.0; boolean on = false;",
                                .dimension = "w, h",
                                .functions = "neighbour wind = N;"}
                            .source();
  const auto program = dsl::hipster::load_program(source, {{"w", "0x10"}, {"r", "-3"}, {"on", "True"}, {"wind", "E"}});
  EXPECT_EQ(program.shape.y.size, 32);
  EXPECT_EQ(program.constants[2].value.as_float(), -3.0);
  EXPECT_TRUE(program.constants[3].value.as_bool());
  EXPECT_EQ(program.neighbours[program.constants[4].value.as_int()], (dsl::cell::Offset{1, 0}));

  const auto error_with = [&](const Settings& settings) {
    return error_of([&] { dsl::hipster::load_program(source, settings); });
  };
  EXPECT_TRUE(contains(error_with({{"wnd", "E"}}), "did you mean 'wind'? Known constants: w, h, r, on, wind"));
  for (const char* bad : {"1.5", "4294967297", "3000000000", "", "1; int x"})
    EXPECT_TRUE(contains(error_with({{"w", bad}}), "not a value of type int"));
}

TEST(Hints, NeverProposeAnotherFunctionDirectionOrSibling) {
  const auto error_for = [](const std::string& value) {
    const std::string program =
        "float rate1 = 1; float speed_x = 1; dimension(4, 4); neighbourhood NE = [1, 1]; state { float heat; } "
        "updater { heat = " +
        value + "; } mapper { return(0); }";
    return error_of([&] { dsl::hipster::load_program({"a.hip", program}, {}); });
  };
  for (const char* value :
       {"sign(heat)", "atanh(heat)", "rand()", "sqr(heat)", "cost", "NNE:heat", "rate2", "speed_y"}) {
    EXPECT_TRUE(contains(error_for(value), "is not declared"));
    EXPECT_FALSE(contains(error_for(value), "did you mean"));
  }
  EXPECT_TRUE(contains(error_for("Sqrt(heat)"), "did you mean 'sqrt'?"));
  EXPECT_TRUE(contains(error_for("ne:heat"), "did you mean 'NE'?"));
  EXPECT_TRUE(contains(error_for("sped_x"), "did you mean 'speed_x'?"));
}

}  // namespace
}  // namespace biota::tests
