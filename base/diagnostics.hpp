// Errors and warnings about a source file: collected, then reported together.
#pragma once

#include <deque>

#include "base/report.hpp"
#include "base/source.hpp"

namespace biota {

enum class Severity { error, warning };

struct Diagnostic {
  struct Note {
    Span span;
    std::string message;
  };

  Severity severity = Severity::error;
  Span span;
  std::string message;
  std::string advice;
  std::vector<Note> notes;

  Diagnostic& help(std::string text);
  Diagnostic& note(Span where, std::string text);
};

class Diagnostics {
 public:
  /// This many of each severity are kept. The rest are counted.
  static constexpr int max_kept = 50;

  explicit Diagnostics(const Source& source) : source_(&source) {}

  /// The reference is good while this lives.
  Diagnostic& error(Span span, std::string message);
  Diagnostic& warning(Span span, std::string message);

  const Source& source() const { return *source_; }
  int error_count() const { return errors_; }
  /// Whether there are so many errors that looking for more is pointless.
  bool saturated() const { return errors_ > max_kept; }

  /// Everything in source order, as `file:line:column: error: ...` with the line and a caret.
  Report report() const;

  /// Throws the report as a SourceError if it holds an error, and otherwise passes any warnings on.
  void finish(const WarningSink& warn) const;

 private:
  Diagnostic& add(Diagnostic diagnostic, int& count);

  const Source* source_;
  std::deque<Diagnostic> kept_;
  Diagnostic overflow_;
  int errors_ = 0;
  int warnings_ = 0;
};

/// One message at a place, for what is found only as a program runs.
Report describe(const Source& source, const Diagnostic& diagnostic);

}  // namespace biota
