#include "base/report.hpp"

namespace biota {

Report report_of(const std::exception& error) {
  const auto* placed = dynamic_cast<const SourceError*>(&error);
  return placed != nullptr ? placed->report() : Report{error.what()};
}

void warn_of(const WarningSink& warn, std::string_view message, std::string_view subject) {
  if (warn) warn({fmt::format("{}: warning: {}\n", subject, message)});
}

}  // namespace biota
