// Standard output and standard error.
#pragma once

#include <exception>
#include <optional>
#include <string>

#include "base/big_int.hpp"
#include "host/system/stopwatch.hpp"
#include "kernels/platform.hpp"

namespace biota::cli {

/// To standard output. Throws an Error if it cannot be written.
void print(std::string_view text);

/// To standard error, with the words "error", "warning" and the like in colour on a terminal.
void report(const std::string& text);
void report_error(const std::exception& error);

/// A bar with the rate and the time left, drawn only on a terminal, and gone when it is destroyed.
class ProgressBar {
 public:
  explicit ProgressBar(BigInt total_steps);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void update(const BigInt& steps_done, u64 updates, std::string_view remark);

 private:
  BigInt total_steps_;
  host::system::Stopwatch stopwatch_;
  double next_draw_ = 0.2;
  bool on_terminal_;
  bool drawn_ = false;
};

}  // namespace biota::cli
