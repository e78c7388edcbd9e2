#include "base/source.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <functional>
#include <memory>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/inflate.hpp"
#include "base/text.hpp"

namespace biota {
namespace {

void check_size(const std::string& name, const std::string& bytes, std::size_t limit) {
  if (bytes.size() > limit)
    throw Error("{} is larger than the {} that a source file may have", name, format_bytes(static_cast<double>(limit)));
}

std::string read_to_the_end(std::FILE* file, const std::string& name, std::size_t limit) {
  std::string bytes;
  std::string block(1 << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block, 0, count);
    check_size(name, bytes, limit);
  }
  if (std::ferror(file) != 0) throw Error("cannot read {}: {}", name, system_message(errno));
  return bytes;
}

/// It can be read only once, and a sweep reads its files for each run, so what `first_time` gives is kept.
const std::string& standard_input(const std::function<std::string()>& first_time) {
  static const std::string bytes = first_time();
  return bytes;
}

}  // namespace

void provide_standard_input(const std::string& bytes) {
  standard_input([&] { return bytes; });
}

std::string input_name(const std::filesystem::path& path) {
  return is_standard_input(path) ? "<stdin>" : path.string();
}

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  if (is_standard_input(path)) {
    const std::string& input =
        standard_input([&] { return read_to_the_end(stdin, input_name(path), largest_standard_input); });
    check_size(input_name(path), input, limit);
    return input;
  }
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) throw Error("cannot read {}: {}", path.string(), system_message(errno));
  return read_to_the_end(file.get(), path.string(), limit);
}

std::string gunzipped(const std::string& name, std::string bytes, std::size_t limit) {
  if (!is_gzipped(bytes)) return bytes;
  std::string text;
  const auto take = [&](std::string_view block) { check_size(name, text.append(block), limit); };
  std::string_view rest = bytes;
  // Gzipped files that are joined end to end are one.
  while (rest.starts_with(bytes[0])) {
    if (!inflate_stream(rest, take)) throw Error("cannot read {}: it is gzipped, and damaged or cut short", name);
  }
  // Tape archivers pad with zeros.
  if (rest.find_first_not_of('\0') != std::string_view::npos)
    throw Error("cannot read {}: its gzipped part is followed by {} of something else", name,
                count_of(rest.size(), "byte"));
  return text;
}

Source::Source(std::string name, std::string_view bytes)
    : name_(std::move(name)), text_(decode_text(bytes)), line_starts_{0} {
  for (std::uint32_t i = 0; i < text_.size(); ++i) {
    if (text_[i] == '\n') line_starts_.push_back(i + 1);
  }
}

Source Source::read(const std::filesystem::path& path, std::size_t limit) {
  return of_text(input_name(path), gunzipped(input_name(path), read_bytes(path, limit), limit));
}

Source Source::of_text(std::string name, std::string_view bytes) {
  Source source(std::move(name), bytes);
  if (std::count(source.text_.begin(), source.text_.end(), '\0') > 1)
    throw Error("{} is neither a text file nor a checkpoint", source.name_);
  return source;
}

Source Source::of_binary(std::string name, std::string bytes) {
  Source source(std::move(name), "");
  source.text_ = std::move(bytes);
  source.is_binary_ = true;
  return source;
}

Position Source::position(std::uint32_t offset) const {
  const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
  return {static_cast<int>(next - line_starts_.begin()), character_count(text({next[-1], offset})) + 1};
}

Span Source::span_of(std::string_view part) const {
  const auto begin = static_cast<std::uint32_t>(part.data() - text_.data());
  return {begin, begin + static_cast<std::uint32_t>(part.size())};
}

Span Source::line(int number) const {
  const auto end = number < line_count() ? line_starts_[number] - 1 : static_cast<std::uint32_t>(text_.size());
  return {line_starts_[number - 1], end};
}

}  // namespace biota
