// A source file, and places in it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace biota {

/// Byte offsets into a source's text; `end` is one past the last.
struct Span {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

inline Span join(Span first, Span last) { return {first.begin, last.end}; }

/// Both count from 1, and the column counts characters.
struct Position {
  int line = 1;
  int column = 1;
};

/// The path "-" stands for standard input, wherever a file is read.
inline bool is_standard_input(const std::filesystem::path& path) { return path == "-"; }
constexpr std::size_t largest_standard_input = std::size_t{1} << 30;
/// Stands in for standard input, if that has not been read. A launcher gives the real one to a single rank.
void provide_standard_input(const std::string& bytes);
/// What messages call a file that is read.
std::string input_name(const std::filesystem::path& path);

/// Throws an Error if the file is unreadable, or too large for a source. Standard input is read once and remembered.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit = std::size_t{64} << 20);

/// The bytes themselves, unless they are gzipped. `name` is for the Error that damage or a size past `limit` throws.
std::string gunzipped(const std::string& name, std::string bytes, std::size_t limit);

class Source {
 public:
  static constexpr std::size_t max_bytes = std::size_t{64} << 20;

  /// Decodes `bytes` with `decode_text`.
  Source(std::string name, std::string_view bytes);

  /// The file may be gzipped. Throws an Error if it is unreadable, too large, or not text.
  static Source read(const std::filesystem::path& path, std::size_t limit = max_bytes);
  /// As the constructor, but it throws an Error if the bytes are not text.
  static Source of_text(std::string name, std::string_view bytes);
  /// A file in a binary format, whose `text` is its bytes as they are, all on one line.
  static Source of_binary(std::string name, std::string bytes);

  bool is_binary() const { return is_binary_; }
  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  std::string_view text(Span span) const { return std::string_view(text_).substr(span.begin, span.end - span.begin); }

  /// `part` lies within the text.
  Span span_of(std::string_view part) const;
  Position position(std::uint32_t offset) const;
  int line_count() const { return static_cast<int>(line_starts_.size()); }
  /// Without its line end.
  Span line(int number) const;

 private:
  std::string name_;
  std::string text_;
  std::vector<std::uint32_t> line_starts_;
  bool is_binary_ = false;
};

}  // namespace biota
