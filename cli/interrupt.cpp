#include "cli/interrupt.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <string_view>

#include "cli/commands.hpp"

namespace biota::cli {
namespace {

/// In milliseconds, or 0 before any signal.
std::atomic<long> first_signal_time;

void on_signal(int /*number*/) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const long now = clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000 + 1;
  // `timeout` and job schedulers can deliver one request twice, and that must not cost the checkpoint.
  if (long first = 0; !first_signal_time.compare_exchange_strong(first, now)) {
    if (now - first >= 1000) _exit(interrupted);
    return;
  }
  constexpr std::string_view notice = "\nbiota: stopping after this step; interrupt again to quit without saving\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, notice.data(), notice.size());
}

}  // namespace

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

bool interrupt_requested() { return first_signal_time != 0; }

}  // namespace biota::cli
