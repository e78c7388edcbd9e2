// The container of a checkpoint. docs/files.md gives the format.
#pragma once

#include <memory>
#include <optional>

#include "base/settings.hpp"
#include "host/io/hasher.hpp"
#include "host/io/output_file.hpp"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace biota::host::io {

/// A checkpoint is written as the version in which its kind's layout last changed.
constexpr u32 latest_checkpoint_version = 3;

bool starts_as_checkpoint(std::string_view bytes);
/// By its first bytes.
bool is_checkpoint(const std::filesystem::path& path);
/// The checksum that a checkpoint ends with, which tells it from any other. It is not verified.
u64 stored_checksum(const std::filesystem::path& path);

class CheckpointWriter {
 public:
  /// `memory` is as for an OutputFile.
  explicit CheckpointWriter(const std::filesystem::path& path, u32 version = 1, std::string* memory = nullptr);

  void put_bytes(std::string_view bytes);
  void put_number(u64 number) { put_bytes(system::as_chars(std::span(&number, 1))); }
  void put_text(std::string_view text);
  void put_settings(const Settings& settings);

  /// Replaces any earlier file, all at once.
  void finish();

 private:
  void compress(std::string_view bytes, bool last);
  void emit(std::string_view bytes);

  OutputFile file_;
  Hasher checksum_;
  std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> compressor_;
  std::string block_;
};

class CheckpointReader {
 public:
  /// Verifies the whole file's checksum before anything is read from it.
  /// With `bytes`, those are the file, and the path is only its name.
  explicit CheckpointReader(std::filesystem::path path, std::optional<std::string_view> bytes = std::nullopt);

  void get_bytes(std::span<char> into);
  template <class T>
  void get_values(std::span<T> into) {
    get_bytes({reinterpret_cast<char*>(into.data()), into.size_bytes()});
  }
  u64 get_number();
  /// A number that must be at most `limit`.
  u64 get_count(u64 limit);
  std::string get_text();
  Settings get_settings();
  void expect_end();

  u32 version() const { return version_; }
  const std::filesystem::path& path() const { return path_; }
  [[noreturn]] void damaged(std::string_view why) const;

 private:
  std::size_t decompress(std::span<char> into);

  std::filesystem::path path_;
  system::Descriptor file_;
  std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> decompressor_;
  u32 version_ = 0;
  u64 next_ = 0;
  u64 end_ = 0;
  std::string block_;
  std::size_t block_used_ = 0;
};

}  // namespace biota::host::io
