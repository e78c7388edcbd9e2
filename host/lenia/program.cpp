#include "host/lenia/program.hpp"

#include <fmt/format.h>

namespace biota::host::lenia {
namespace {

/// Of q, from 0 to 1 across a ring.
constexpr std::string_view cores[] = {"pow(4.0 * q * (1.0 - q), 4.0)", "exp(4.0 - 1.0 / (q * (1.0 - q)))",
                                      "q >= 0.25 && q <= 0.75 ? 1.0 : 0.0", "q < 0.25 ? 0.5 : q <= 0.75 ? 1.0 : 0.0"};

/// Of d, the distance from the centre in widths.
constexpr std::string_view growths[] = {"fourth(max(0.0, 1.0 - d * d / 9.0))", "exp(-0.5 * d * d)",
                                        "abs(d) <= 1.0 ? 1.0 : 0.0"};

constexpr std::string_view outline = R"(int width = {width};
int height = {height};
int R = {R};
float T = {T:.17e};
float m = {m:.17e};
float s = {s:.17e};
{peaks}
dimension(width cyclic, height cyclic);
state {{ float a; }}

kernel rings(R) normalised {{
  float r = sqrt(dx * dx + dy * dy) / R;
  int ring = floor({count} * r);
  float q = {count} * r - ring;
  float core = {core};
{choices}  return(0.0);
}}

function fourth(float x) : float {{ return((x * x) * (x * x)); }}

updater {{
  float d = (rings:a - m) / s;
  float growth = {growth};
  a = min(1.0, max(0.0, a + (2.0 * growth - 1.0) / T));
}}

measure mass = sum(a);

function ramp(float from, float upto) : float {{ return(min(1.0, max(0.0, (a - from) / (upto - from)))); }}

mapper {{
  float dim = ramp(0.0, 0.22);
  float middle = ramp(0.22, 0.5);
  float warm = ramp(0.5, 0.8);
  float hot = ramp(0.8, 1.0);
  return(rgb(round(8 + 30 * dim - 10 * middle + 222 * warm + 5 * hot),
             round(12 + 48 * dim + 130 * middle + 20 * warm + 40 * hot),
             round(30 + 130 * dim + 30 * middle - 100 * warm + 140 * hot)));
}}
)";

}  // namespace

std::string hipster_program(const Rule& rule, i32 width, i32 height) {
  std::string peaks;
  std::string choices;
  for (std::size_t ring = 0; ring < rule.peaks.size(); ++ring) {
    peaks += fmt::format("float b{} = {:.17e};\n", ring + 1, rule.peaks[ring]);
    choices += fmt::format("  if ring == {} then return(b{} * core);\n", ring, ring + 1);
  }
  using fmt::arg;
  return fmt::format(fmt::runtime(outline), arg("width", width), arg("height", height), arg("R", rule.radius),
                     arg("T", rule.steps_per_unit), arg("m", rule.centre), arg("s", rule.width), arg("peaks", peaks),
                     arg("count", rule.peaks.size()), arg("core", cores[rule.core - 1]), arg("choices", choices),
                     arg("growth", growths[rule.growth - 1]));
}

}  // namespace biota::host::lenia
