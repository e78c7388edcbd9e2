// Our elementary functions against the C library's, in long double.
#include <cmath>
#include <random>

#include "dsl/cell/op.hpp"
#include "kernels/maths.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using dsl::cell::Op;
using dsl::cell::Value;

f64 ours(Op op, f64 x, f64 y = 0) { return compute(op, {Value::of(x), Value::of(y)}).as_float(); }

/// The worst error in units of the last place, over magnitudes from 2^`low` to 2^`high`.
double worst_error(Op op, long double (*exact)(long double), double low, double high, bool signs = true,
                   f64 second = 0) {
  std::mt19937_64 random(1);
  double worst = 0;
  for (int i = 0; i < 50'000; ++i) {
    const f64 x = std::exp2(std::uniform_real_distribution(low, high)(random)) * (signs && i % 2 == 0 ? -1 : 1);
    const f64 rounded = std::fabs(static_cast<f64>(exact(x)));
    const auto error =
        static_cast<double>(std::fabs(ours(op, x, second) - exact(x)) / (std::nextafter(rounded, INFINITY) - rounded));
    if (!(error <= worst)) worst = std::isnan(error) ? INFINITY : error;
  }
  return worst;
}

TEST(Maths, ExponentialsAndLogarithmsAreWithinOnePlace) {
  EXPECT_LT(worst_error(Op::exp, expl, -30, 9.47), 1);
  EXPECT_LT(worst_error(Op::log, logl, -1073, 1023, false), 1);
  EXPECT_LT(worst_error(Op::log, logl, -1, 1, false), 1);
  EXPECT_LT(worst_error(Op::log10, log10l, -40, 40, false), 1);
}

TEST(Maths, SineAndCosineAreWithinOnePlaceAtAnySize) {
  for (const double high : {3.0, 30.0, 1023.0}) {
    EXPECT_LT(worst_error(Op::sin, sinl, -10, high), 1);
    EXPECT_LT(worst_error(Op::cos, cosl, -10, high), 1);
  }
}

TEST(Maths, TheOtherCircularFunctionsAreWithinFourPlaces) {
  EXPECT_LT(worst_error(Op::tan, tanl, -10, 60), 4);
  EXPECT_LT(worst_error(Op::atan, atanl, -10, 10), 4);
  EXPECT_LT(worst_error(Op::asin, asinl, -10, 0), 4);
  EXPECT_LT(worst_error(Op::acos, acosl, -10, 0), 4);
}

TEST(Maths, TanhAndAtan2AreWithinFourPlaces) {
  EXPECT_LT(worst_error(Op::tanh, tanhl, -40, 6), 4);
  EXPECT_LT(worst_error(Op::tanh, tanhl, -1, 0.5), 4);
  EXPECT_LT(worst_error(
                Op::atan2, [](long double y) { return atan2l(y, 0.7); }, -10, 10, true, 0.7),
            4);
  EXPECT_LT(worst_error(
                Op::atan2, [](long double y) { return atan2l(y, -0.7); }, -10, 10, true, -0.7),
            4);
}

/// As `worst_error`, in single precision.
double worst_single_error(Op op, long double (*exact)(long double), double low, double high, bool signs = true,
                          f32 second = 0) {
  std::mt19937_64 random(1);
  double worst = 0;
  for (int i = 0; i < 50'000; ++i) {
    const auto x =
        static_cast<f32>(std::exp2(std::uniform_real_distribution(low, high)(random)) * (signs && i % 2 == 0 ? -1 : 1));
    const f32 rounded = std::fabs(static_cast<f32>(exact(x)));
    const f64 found = ours(in_precision(op, dsl::cell::Precision::single_precision), x, second);
    const auto error = static_cast<double>(std::fabs(found - exact(x)) / (std::nextafter(rounded, INFINITY) - rounded));
    if (!(error <= worst)) worst = std::isnan(error) ? INFINITY : error;
  }
  return worst;
}

TEST(Maths, InSinglePrecisionHasTheSameBounds) {
  EXPECT_LT(worst_single_error(Op::exp, expl, -30, 6.46), 1);
  EXPECT_LT(worst_single_error(Op::log, logl, -148, 127, false), 1);
  EXPECT_LT(worst_single_error(Op::log, logl, -1, 1, false), 1);
  EXPECT_LT(worst_single_error(Op::log10, log10l, -40, 40, false), 1);
  for (const double high : {3.0, 14.0, 127.0}) {
    EXPECT_LT(worst_single_error(Op::sin, sinl, -10, high), 1);
    EXPECT_LT(worst_single_error(Op::cos, cosl, -10, high), 1);
  }
  EXPECT_LT(worst_single_error(Op::tan, tanl, -10, 30), 4);
  EXPECT_LT(worst_single_error(Op::atan, atanl, -10, 10), 4);
  EXPECT_LT(worst_single_error(Op::asin, asinl, -10, 0), 4);
  EXPECT_LT(worst_single_error(Op::acos, acosl, -10, 0), 4);
  EXPECT_LT(worst_single_error(Op::tanh, tanhl, -10, 4), 4);
  EXPECT_LT(worst_single_error(
                Op::atan2, [](long double y) { return atan2l(y, -0.75); }, -10, 10, true, -0.75),
            4);
  EXPECT_LT(worst_single_error(
                Op::pow, [](long double x) { return powl(x, 2.5); }, -40, 40, false, 2.5),
            1);
}

TEST(Maths, InSinglePrecisionHasTheSpecialCasesOfDoubles) {
  const std::vector<f64> specials{0.0,  -0.0,   1.0,     -1.0,     2.0,       -3.0, 0.5,
                                  -0.5, 0x1p31, -0x1p32, INFINITY, -INFINITY, NAN};
  for (const Op op : {Op::floor, Op::ceil, Op::round, Op::sqrt, Op::pow, Op::exp, Op::log, Op::log10, Op::sin, Op::cos,
                      Op::tan, Op::asin, Op::acos, Op::atan, Op::atan2, Op::tanh}) {
    for (const f64 x : specials) {
      for (const f64 y : specials) {
        constexpr auto single = dsl::cell::Precision::single_precision;
        const Value wanted = rounded(info(op).result, compute(op, {Value::of(x), Value::of(y)}), single);
        const Value found = compute(in_precision(op, single), {Value::of(x), Value::of(y)});
        const bool is_close =
            info(op).result == dsl::cell::Type::real && std::fabs(found.as_float() / wanted.as_float() - 1) < 3e-7;
        EXPECT_TRUE(found == wanted || is_close) << info(op).name << " " << x << " " << y;
      }
    }
  }
}

TEST(Maths, ResultsThatAreWholeNumbersAreExact) {
  for (int base = 2; base < 40; ++base) {
    f64 power = 1;
    for (int exponent = 0; power < 0x1p53; ++exponent, power *= base) {
      EXPECT_EQ(ours(Op::pow, base, exponent), power);
      if (base == 10) {
        EXPECT_EQ(ours(Op::log10, power), exponent);
      }
    }
    EXPECT_EQ(ours(Op::pow, base * base, 0.5), base);
  }
}

void expect_like(f64 actual, f64 expected, f64 x, f64 y) {
  if (std::isnormal(expected)) {
    EXPECT_NEAR(actual / expected, 1, 2e-15) << x << ", " << y;
  } else {
    EXPECT_EQ(Value::of(actual), Value::of(expected)) << x << ", " << y << " gave " << actual << " for " << expected;
  }
}

TEST(Maths, SpecialCasesFollowC) {
  std::vector<f64> specials{NAN};
  for (const f64 x : {0.0, 5e-324, 1e-300, 0.5, 1.0, 2.0, 2.5, 3.0, 1000.0, 0x1p53, 1e308, f64{INFINITY}})
    specials.insert(specials.end(), {x, -x});
  const std::pair<Op, f64 (*)(f64)> pairs[] = {{Op::exp, std::exp},   {Op::log, std::log},   {Op::log10, std::log10},
                                               {Op::sin, std::sin},   {Op::cos, std::cos},   {Op::tan, std::tan},
                                               {Op::asin, std::asin}, {Op::acos, std::acos}, {Op::atan, std::atan},
                                               {Op::tanh, std::tanh}};
  for (const f64 x : specials) {
    for (const auto& [op, function] : pairs) {
      SCOPED_TRACE(info(op).name);
      expect_like(ours(op, x), function(x), x, 0);
    }
    for (const f64 y : specials) {
      expect_like(ours(Op::atan2, x, y), std::atan2(x, y), x, y);
      expect_like(ours(Op::pow, x, y), std::pow(x, y), x, y);
      EXPECT_EQ(Value::of(ours(Op::float_remainder, x, y)), Value::of(std::fmod(x, y))) << x << " % " << y;
    }
  }
}

TEST(Maths, FloatRemainderIsExactlyFmod) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<f64> exponent(-20, 20);
  for (int i = 0; i < 200'000; ++i) {
    const f64 b = std::exp2(exponent(random));
    const f64 a = i % 2 == 0 ? -std::exp2(exponent(random)) : b * static_cast<f64>(random() % 70'000'000);
    ASSERT_EQ(Value::of(ours(Op::float_remainder, a, b)), Value::of(std::fmod(a, b))) << a << " % " << b;
  }
}

TEST(Maths, DivisionThroughFloatsIsExact) {
  std::mt19937 random(3);
  std::vector<i32> values{0, 1, -1, 2, -2, 3, INT32_MAX, INT32_MIN, INT32_MAX - 1, INT32_MIN + 1};
  for (int i = 0; i < 300; ++i) values.push_back(static_cast<i32>(random()) >> i % 32);
  for (const i32 a : values) {
    for (const i32 b : values) {
      ASSERT_EQ(kernels::VectorMaths::divide(a, b), b == 0 ? 0 : static_cast<i32>(i64{a} / b));
      ASSERT_EQ(kernels::VectorMaths::remainder(a, b), b == 0 ? 0 : i64{a} % b);
    }
  }
}

}  // namespace
}  // namespace biota::tests
