#include "cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "base/report.hpp"
#include "base/text.hpp"
#include "host/system/process.hpp"

namespace biota::cli {
namespace {

constexpr std::string_view clear_line = "\r\x1b[K";

bool has_terminal() { return isatty(STDERR_FILENO) == 1 && host::system::environment_variable("TERM") != "dumb"; }

void to_standard_error(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::string coloured(std::string_view line) {
  constexpr std::pair<std::string_view, int> labels[] = {
      {" error:", 31}, {" warning:", 35}, {" note:", 36}, {"= help:", 32}};
  if (line.starts_with("      | ")) return fmt::format("      | \x1b[1;32m{}\x1b[0m", line.substr(8));
  for (const auto& [label, colour] : labels) {
    const std::size_t at = line.find(label);
    if (at == std::string_view::npos || line.find(" | ") < at) continue;
    return fmt::format("\x1b[1m{}\x1b[{}m{}\x1b[0m{}", line.substr(0, at), colour, label,
                       line.substr(at + label.size()));
  }
  return std::string(line);
}

std::string format_duration(double seconds) {
  const auto whole = static_cast<u64>(std::min(seconds + 0.5, 1e15));
  if (whole >= 172'800) return fmt::format("{} days", whole / 86'400);
  return whole >= 3600 ? fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
                       : fmt::format("{}:{:02}", whole / 60, whole % 60);
}

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: {}", system_message(errno));
  }
}

void report(const std::string& text) {
  if (!has_terminal() || host::system::environment_variable("NO_COLOR")) return to_standard_error(text);
  to_standard_error(clear_line);
  for (const std::string_view line : split(text, '\n')) {
    if (!line.empty()) to_standard_error(coloured(line) + '\n');
  }
}

void report_error(const std::exception& error) {
  if (dynamic_cast<const SourceError*>(&error) != nullptr) return report(error.what());
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  report(fmt::format("biota: error: {}\n", out_of_memory ? "out of memory" : error.what()));
}

ProgressBar::ProgressBar(BigInt total_steps) : total_steps_(std::move(total_steps)), on_terminal_(has_terminal()) {}

ProgressBar::~ProgressBar() {
  if (drawn_) to_standard_error(clear_line);
}

void ProgressBar::update(const BigInt& steps_done, u64 updates, std::string_view remark) {
  if (!on_terminal_ || steps_done == 0 || stopwatch_.seconds() < next_draw_) return;
  const double seconds = stopwatch_.seconds();
  next_draw_ = seconds + 0.1;
  const double fraction = steps_done.approximate() / total_steps_.approximate();
  const std::string text =
      fmt::format("{:3}%  {}/{}  {}{}{} updates/s  {} left", static_cast<int>(100 * fraction), steps_done.brief(),
                  total_steps_.brief(), remark, remark.empty() ? "" : "  ",
                  format_count(static_cast<double>(updates) / seconds), format_duration(seconds / fraction - seconds));
  const int columns = terminal_columns() - 1;
  const int width = std::clamp(columns - static_cast<int>(text.size()) - 3, 0, 30);
  const int filled = static_cast<int>(fraction * width);
  const std::string bar =
      width < 5 ? "" : fmt::format("[{}{}] ", std::string(filled, '#'), std::string(width - filled, '.'));
  to_standard_error(std::string(clear_line) + (bar + text).substr(0, columns));
  drawn_ = true;
}

}  // namespace biota::cli
