#include "dsl/common/source.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "dsl/common/encoding.hpp"
#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"

namespace biota::dsl {
namespace {

void check_size(const std::filesystem::path& path, const std::string& bytes, std::size_t limit) {
  if (bytes.size() > limit)
    throw Error("{} is larger than the {} that a source file may have", path.string(),
                format_bytes(static_cast<double>(limit)));
}

std::string unzipped(const std::filesystem::path& path, std::string bytes, std::size_t limit) {
  if (!bytes.starts_with("\x1F\x8B")) return bytes;
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(bytes.data()), .avail_in = static_cast<uInt>(bytes.size())};
  int status = inflateInit2(&stream, MAX_WBITS + 16);
  const std::unique_ptr<z_stream, int (*)(z_stream*)> finisher(&stream, inflateEnd);
  std::string text;
  for (std::string block(1 << 16, '\0'); status == Z_OK;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    text.append(block, 0, block.size() - stream.avail_out);
    check_size(path, text, limit);
    if (status == Z_STREAM_END && stream.avail_in > 0 && *stream.next_in == 0x1F) status = inflateReset(&stream);
  }
  if (status != Z_STREAM_END) throw Error("cannot read {}: it is gzipped, and damaged or cut short", path.string());
  return text;
}

}  // namespace

Source::Source(std::string name, std::string_view bytes)
    : name_(std::move(name)), text_(decode_text(bytes)), line_starts_{0} {
  for (std::uint32_t i = 0; i < text_.size(); ++i) {
    if (text_[i] == '\n') line_starts_.push_back(i + 1);
  }
}

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) throw Error("cannot read {}: {}", path.string(), system_message(errno));
  std::string bytes;
  std::string block(1 << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block, 0, count);
    check_size(path, bytes, limit);
  }
  if (std::ferror(file.get()) != 0) throw Error("cannot read {}: {}", path.string(), system_message(errno));
  return bytes;
}

Source Source::read(const std::filesystem::path& path, std::size_t limit) {
  Source source(path.string(), unzipped(path, read_bytes(path, limit), limit));
  if (std::count(source.text_.begin(), source.text_.end(), '\0') > 1) {
    throw Error("{} is neither a text file nor a checkpoint", path.string());
  }
  return source;
}

Position Source::position(std::uint32_t offset) const {
  const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
  return {static_cast<int>(next - line_starts_.begin()), character_count(text({next[-1], offset})) + 1};
}

Span Source::line(int number) const {
  const auto end = number < line_count() ? line_starts_[number] - 1 : static_cast<std::uint32_t>(text_.size());
  return {line_starts_[number - 1], end};
}

}  // namespace biota::dsl
