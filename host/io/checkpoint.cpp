#include "host/io/checkpoint.hpp"

#include <fcntl.h>
#include <zstd.h>

#include <cerrno>

#include "base/error.hpp"
#include "base/source.hpp"
#include "base/text.hpp"

namespace biota::host::io {
namespace {

constexpr std::string_view magic = "\211BIOTA\r\n";
constexpr u64 header_bytes = magic.size() + sizeof(u32);
constexpr u64 block_bytes = 1 << 18;

template <class Number>
Number number_at(const system::Descriptor& file, u64 offset) {
  Number number = 0;
  file.read_at(offset, {reinterpret_cast<char*>(&number), sizeof number});
  return number;
}

bool has_magic(const system::Descriptor& file) {
  std::string start(magic.size(), '\0');
  file.read_at(0, start);
  return start == magic;
}

}  // namespace

bool starts_as_checkpoint(std::string_view bytes) { return bytes.starts_with(magic); }

u64 stored_checksum(const std::filesystem::path& path) {
  const system::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  u64 checksum = 0;
  if (!file || file.read_at(file.size() - sizeof checksum, {reinterpret_cast<char*>(&checksum), sizeof checksum}) !=
                   sizeof checksum)
    throw Error("cannot read {}", path.string());
  return checksum;
}

bool is_checkpoint(const std::filesystem::path& path) {
  std::error_code ignored;
  return !is_standard_input(path) && std::filesystem::is_regular_file(path, ignored) &&
         has_magic(system::Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)));
}

CheckpointWriter::CheckpointWriter(const std::filesystem::path& path, u32 version, std::string* memory)
    : file_(path, memory), compressor_(ZSTD_createCCtx(), ZSTD_freeCCtx), block_(block_bytes, '\0') {
  if (!compressor_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(compressor_.get(), ZSTD_c_compressionLevel, 1);
  emit(magic);
  emit(system::as_chars(std::span(&version, 1)));
}

void CheckpointWriter::put_bytes(std::string_view bytes) { compress(bytes, false); }

void CheckpointWriter::put_text(std::string_view text) {
  put_number(text.size());
  put_bytes(text);
}

void CheckpointWriter::put_settings(const Settings& settings) {
  put_number(settings.size());
  for (const auto& [name, value] : settings) {
    put_text(name);
    put_text(value);
  }
}

void CheckpointWriter::finish() {
  compress("", true);
  const u64 checksum = checksum_.digest();
  file_.write(system::as_chars(std::span(&checksum, 1)));
  file_.publish();
}

void CheckpointWriter::compress(std::string_view bytes, bool last) {
  ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
  std::size_t pending = 0;
  do {
    ZSTD_outBuffer output{block_.data(), block_.size(), 0};
    pending = ZSTD_compressStream2(compressor_.get(), &output, &input, last ? ZSTD_e_end : ZSTD_e_continue);
    if (ZSTD_isError(pending) != 0) file_.fail(ZSTD_getErrorName(pending));
    emit({block_.data(), output.pos});
  } while (input.pos < input.size || (last && pending > 0));
}

void CheckpointWriter::emit(std::string_view bytes) {
  checksum_.add(bytes);
  file_.write(bytes);
}

CheckpointReader::CheckpointReader(std::filesystem::path path, std::optional<std::string_view> bytes)
    : path_(std::move(path)), decompressor_(ZSTD_createDCtx(), ZSTD_freeDCtx), next_(header_bytes) {
  if (!decompressor_) throw std::bad_alloc();
  file_ = bytes ? system::Descriptor::anonymous() : system::Descriptor(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file_ || (bytes && !file_.write_all(*bytes)))
    throw Error("cannot read {}: {}", path_.string(), system_message(errno));
  if (file_.size() < header_bytes + sizeof(u64)) damaged("it is cut short");
  if (!has_magic(file_)) damaged("it does not start as a checkpoint does");
  end_ = file_.size() - sizeof(u64);

  Hasher checksum;
  std::string block;
  for (u64 offset = 0; offset < end_; offset += block_bytes) {
    block.resize(std::min(block_bytes, end_ - offset));
    checksum.add({block.data(), file_.read_at(offset, block)});
  }
  if (checksum.digest() != number_at<u64>(file_, end_))
    damaged("its checksum is wrong, so it was cut short or changed");
  version_ = number_at<u32>(file_, magic.size());
  if (version_ == 0 || version_ > latest_checkpoint_version) {
    throw Error("{} is a checkpoint of format version {}, and this Biota reads up to version {}. Use a newer Biota",
                path_.string(), version_, latest_checkpoint_version);
  }
}

std::size_t CheckpointReader::decompress(std::span<char> into) {
  ZSTD_outBuffer output{into.data(), into.size(), 0};
  while (output.pos < output.size) {
    if (block_used_ == block_.size()) {
      block_.resize(std::min(block_bytes, end_ - next_));
      block_.resize(file_.read_at(next_, block_));
      next_ += block_.size();
      block_used_ = 0;
    }
    const std::size_t before = output.pos;
    ZSTD_inBuffer input{block_.data(), block_.size(), block_used_};
    const std::size_t status = ZSTD_decompressStream(decompressor_.get(), &output, &input);
    if (ZSTD_isError(status) != 0) damaged(ZSTD_getErrorName(status));
    block_used_ = input.pos;
    if (block_.empty() && output.pos == before) break;
  }
  return output.pos;
}

void CheckpointReader::get_bytes(std::span<char> into) {
  if (decompress(into) < into.size()) damaged("it holds less than it should");
}

u64 CheckpointReader::get_number() {
  u64 number = 0;
  get_values<u64>({&number, 1});
  return number;
}

u64 CheckpointReader::get_count(u64 limit) {
  const u64 count = get_number();
  if (count > limit) damaged("it holds an impossible size");
  return count;
}

std::string CheckpointReader::get_text() {
  // Decoding can triple the size of a source file.
  const u64 size = get_count(3 * Source::max_bytes);
  // A false size takes no more memory than the file can fill.
  std::string text;
  while (text.size() < size) {
    const u64 filled = text.size();
    text.resize(std::min(size, 2 * filled + (1 << 16)));
    get_bytes(std::span(text).subspan(filled));
  }
  return text;
}

Settings CheckpointReader::get_settings() {
  Settings settings;
  for (u64 count = get_count(1 << 20); count > 0; --count) {
    const std::string name = get_text();
    settings[name] = get_text();
  }
  return settings;
}

void CheckpointReader::expect_end() {
  char extra = 0;
  if (decompress({&extra, 1}) > 0) damaged("it holds more than it should");
}

void CheckpointReader::damaged(std::string_view why) const {
  throw Error("the checkpoint {} is damaged: {}", path_.string(), why);
}

}  // namespace biota::host::io
