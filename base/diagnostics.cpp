#include "base/diagnostics.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota {
namespace {

/// The line that holds `span`, cut down around it if long, over a caret.
std::string excerpt(const Source& source, Span span, int line_number) {
  constexpr std::uint32_t context = 100;
  const Span line = source.line(line_number);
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
  const int width = character_count(source.text({span.begin, std::clamp(span.end, span.begin, shown.end)}));
  return fmt::format("{:5} | {}{}{}\n      | {}^{}\n", line_number, cut_start, text, shown.end < line.end ? "..." : "",
                     std::string(indent, ' '), std::string(std::max(width - 1, 0), '~'));
}

std::string located(const Source& source, Span span, std::string_view label, std::string_view message) {
  constexpr std::size_t longest = 600;  // A message can quote a name of any length.
  const Position at = source.position(span.begin);
  return fmt::format("{}:{}:{}: {}: {}{}\n{}", source.name(), at.line, at.column, label, message.substr(0, longest),
                     message.size() > longest ? "..." : "", excerpt(source, span, at.line));
}

/// From a line that `located` starts with.
std::optional<Reported> read_heading(std::string_view line) {
  for (std::size_t end = line.find(": "); end != std::string_view::npos; end = line.find(": ", end + 1)) {
    const std::vector<std::string_view> parts = split(line.substr(0, end), ':');
    const std::size_t label_end = line.find(": ", end + 2);
    if (parts.size() < 3 || label_end == std::string_view::npos) continue;
    const std::string_view row = parts[parts.size() - 2];
    const std::optional<int> number = parse_number<int>(row);
    const std::optional<int> column = parse_number<int>(parts.back());
    if (!number || !column) continue;
    return Reported{std::string(line.substr(0, end - row.size() - parts.back().size() - 2)),
                    {*number, *column},
                    1,
                    std::string(line.substr(end + 2, label_end - end - 2)),
                    std::string(line.substr(label_end + 2))};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Reported> read_report(std::string_view report) {
  constexpr std::string_view help = "      = help: ";
  std::vector<Reported> found;
  const std::vector<std::string_view> lines = split(report, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!found.empty() && lines[i].starts_with(help)) {
      found.back().advice = lines[i].substr(help.size());
    } else if (const std::optional<Reported> heading = read_heading(lines[i])) {
      found.push_back(*heading);
      if (i + 2 >= lines.size() || !lines[i + 2].starts_with("      | ")) continue;
      i += 2;
      found.back().width += static_cast<int>(std::count(lines[i].begin(), lines[i].end(), '~'));
    }
  }
  return found;
}

Diagnostic& Diagnostic::help(std::string text) {
  advice = std::move(text);
  return *this;
}

Diagnostic& Diagnostic::note(Span where, std::string text) {
  notes.push_back({where, std::move(text)});
  return *this;
}

std::string describe(const Source& source, const Diagnostic& diagnostic) {
  const std::string_view label = diagnostic.severity == Severity::error ? "error" : "warning";
  std::string text = located(source, diagnostic.span, label, diagnostic.message);
  if (!diagnostic.advice.empty()) text += fmt::format("      = help: {}\n", diagnostic.advice);
  for (const Diagnostic::Note& note : diagnostic.notes) text += located(source, note.span, "note", note.message);
  return text;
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

std::string Diagnostics::report() const {
  std::vector<Diagnostic> sorted(kept_.begin(), kept_.end());
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Diagnostic& a, const Diagnostic& b) { return a.span.begin < b.span.begin; });
  std::string text;
  for (const Diagnostic& diagnostic : sorted) text += describe(*source_, diagnostic);
  if (warnings_ > max_kept) text += fmt::format("{}: {} more warnings\n", source_->name(), warnings_ - max_kept);
  if (saturated()) text += fmt::format("{}: stopped after {} errors\n", source_->name(), max_kept);
  return text;
}

void Diagnostics::finish(const WarningSink& warn) const {
  if (errors_ > 0) throw SourceError(report());
  if (warnings_ > 0 && warn) warn(report());
}

}  // namespace biota
