// What a user is told of an error or a warning: finished text for people, and the same messages as data for programs.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace biota {

/// A message at a place in a file.
struct PlacedMessage {
  std::string file;
  int line = 1;
  int column = 1;
  /// The characters that its caret covers.
  int width = 1;
  /// error, warning or note.
  std::string severity;
  std::string message;
  std::string advice;
};

struct Report {
  /// Whole lines.
  std::string text;
  /// Empty if the text names no place.
  std::vector<PlacedMessage> messages;

  /// So that whatever wants only the text can be a WarningSink.
  operator const std::string&() const { return text; }  // NOLINT(google-explicit-constructor)

  Report& operator+=(const Report& more) {
    text += more.text;
    messages.insert(messages.end(), more.messages.begin(), more.messages.end());
    return *this;
  }
};

/// Errors at places in a source file. The message is the report's text, with the lines and carets.
class SourceError : public Error {
 public:
  explicit SourceError(Report report) : Error("{}", report.text), report_(std::move(report)) {}
  const Report& report() const { return report_; }

 private:
  Report report_;
};

Report report_of(const std::exception& error);

/// It may be empty, and warnings are then dropped.
using WarningSink = std::function<void(const Report&)>;

/// Passes on a warning that has no place in a file. `subject` may be the name of a whole file.
void warn_of(const WarningSink& warn, std::string_view message, std::string_view subject = "biota");

}  // namespace biota
