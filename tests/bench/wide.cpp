// Wide kernels beside FFTW, and single precision beside double.
#include <cmath>

#include "base/error.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {

void bench_wide_kernels(const BenchOptions& settings) {
  print_heading("Lenia, in cell updates, beside FFTW in single precision");
  const std::string size = settings.choose("1024", "128");
  const std::string steps = settings.choose("400", "4");
  const auto by_hand = [&](const std::string& count) {
    return yardstick("lenia", {size, "27", count, std::to_string(settings.threads)});
  };
  const auto lenia = [&](const char* precision, const std::string& radius, const std::string& count) {
    return biota_run(workload("lenia.hip"),
                     {"--set", "size=" + size, "--set", "R=" + radius, "--precision", precision, "--steps", count},
                     settings);
  };
  // The rule is chaotic, so roundings grow, and only a short run can be compared.
  const double wanted = by_hand("40").number("/mean");
  const double found = lenia("single", "27", "40").number("/stats/level");
  if (std::fabs(found - wanted) > 1e-4) throw Error("Lenia's mean is {}, where FFTW gives {}", found, wanted);

  const std::vector<Report> runs =
      best_of({[&] { return by_hand(steps); }, [&] { return lenia("single", "27", steps); },
               [&] { return lenia("single", "100", steps); }, [&] { return lenia("double", "27", steps); },
               [&] { return lenia("double", "100", steps); }},
              settings);
  print_ratio("lenia.hip, single", runs[1].rate(), runs[0].rate(), 1.2);
  print_ratio("lenia.hip, double", runs[3].rate(), runs[0].rate(), 0);
  print_heading("At radius 100, beside radius 27");
  print_ratio("single", runs[2].rate(), runs[1].rate(), 0.6);
  print_ratio("double", runs[4].rate(), runs[3].rate(), 0);

  print_heading("Single precision, beside double");
  const std::string side = settings.choose("4096", "128");
  const auto gray_scott = [&](const char* precision) {
    return biota_run(source_folder / "examples/hipster/gray_scott.hip",
                     {"--set", "width=" + side, "--set", "height=" + side, "--precision", precision, "--steps", steps},
                     settings);
  };
  const std::vector<Report> both =
      best_of({[&] { return gray_scott("single"); }, [&] { return gray_scott("double"); }}, settings);
  print_ratio("gray_scott.hip", both[0].rate(), both[1].rate(), 1.8);
}

}  // namespace biota::tests::bench
