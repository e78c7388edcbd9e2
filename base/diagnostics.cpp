#include "base/diagnostics.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota {
namespace {

Report located(const Source& source, Span span, std::string_view severity, std::string message) {
  // A message can quote a name of any length, and a line can be as long as its file.
  constexpr std::size_t longest_message = 600;
  constexpr std::uint32_t context = 100;
  if (message.size() > longest_message) message.replace(longest_message, std::string::npos, "...");
  const Position at = source.position(span.begin);
  const Span line = source.line(at.line);
  const auto whole_character = [&](std::uint32_t offset) {
    while (offset < line.end && (source.text()[offset] & 0xC0) == 0x80) ++offset;
    return offset;
  };
  const Span shown{whole_character(span.begin - std::min(span.begin - line.begin, context)),
                   whole_character(std::min(line.end, span.begin + context))};
  std::string text(source.text(shown));
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7F; };
  std::replace_if(text.begin(), text.end(), is_control, ' ');
  const std::string_view cut_start = shown.begin > line.begin ? "..." : "";
  const auto indent = cut_start.size() + character_count(source.text({shown.begin, span.begin}));
  const int width =
      std::max(character_count(source.text({span.begin, std::clamp(span.end, span.begin, shown.end)})), 1);
  return {fmt::format("{}:{}:{}: {}: {}\n{:5} | {}{}{}\n      | {}^{}\n", source.name(), at.line, at.column, severity,
                      message, at.line, cut_start, text, shown.end < line.end ? "..." : "", std::string(indent, ' '),
                      std::string(width - 1, '~')),
          {{source.name(), at.line, at.column, width, std::string(severity), message}}};
}

}  // namespace

Diagnostic& Diagnostic::help(std::string text) {
  advice = std::move(text);
  return *this;
}

Diagnostic& Diagnostic::note(Span where, std::string text) {
  notes.push_back({where, std::move(text)});
  return *this;
}

Report describe(const Source& source, const Diagnostic& diagnostic) {
  const std::string_view severity = diagnostic.severity == Severity::error ? "error" : "warning";
  Report report = located(source, diagnostic.span, severity, diagnostic.message);
  report.messages[0].advice = diagnostic.advice;
  if (!diagnostic.advice.empty()) report.text += fmt::format("      = help: {}\n", diagnostic.advice);
  for (const Diagnostic::Note& note : diagnostic.notes) report += located(source, note.span, "note", note.message);
  return report;
}

Diagnostic& Diagnostics::error(Span span, std::string message) {
  return add({Severity::error, span, std::move(message)}, errors_);
}

Diagnostic& Diagnostics::warning(Span span, std::string message) {
  return add({Severity::warning, span, std::move(message)}, warnings_);
}

Diagnostic& Diagnostics::add(Diagnostic diagnostic, int& count) {
  if (++count > max_kept) return overflow_ = std::move(diagnostic);
  return kept_.emplace_back(std::move(diagnostic));
}

Report Diagnostics::report() const {
  std::vector<Diagnostic> sorted(kept_.begin(), kept_.end());
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Diagnostic& a, const Diagnostic& b) { return a.span.begin < b.span.begin; });
  Report all;
  for (const Diagnostic& diagnostic : sorted) all += describe(*source_, diagnostic);
  if (warnings_ > max_kept) all.text += fmt::format("{}: {} more warnings\n", source_->name(), warnings_ - max_kept);
  if (saturated()) all.text += fmt::format("{}: stopped after {} errors\n", source_->name(), max_kept);
  return all;
}

void Diagnostics::finish(const WarningSink& warn) const {
  if (errors_ > 0) throw SourceError(report());
  if (warnings_ > 0 && warn) warn(report());
}

}  // namespace biota
