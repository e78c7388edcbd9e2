#include "host/io/zip_reader.hpp"

#include <minizip/unzip.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "base/text.hpp"
#include "host/system/memory.hpp"

namespace biota::host::io {
namespace {

/// A name's length, like a comment's, is stored in 16 bits.
constexpr std::size_t longest_zip_text = 0xFFFF;

bool is_clutter(const std::string& name) {
  return name.empty() || name.ends_with('/') || name.starts_with("__MACOSX/") ||
         std::filesystem::path(name).filename().string().starts_with('.');
}

}  // namespace

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6"); }

ZipReader::ZipReader(std::string name, std::string_view bytes)
    : name_(std::move(name)), file_(system::Descriptor::anonymous()), zip_(nullptr, unzClose) {
  if (bytes.starts_with("PK\5\6")) throw Error("{} is an empty archive", name_);
  if (!file_.write_all(bytes)) throw Error("cannot read {}: {}", name_, system_message(errno));
  zip_.reset(unzOpen64(file_.path().c_str()));
  if (!zip_) check(UNZ_BADZIPFILE);
  std::string text(longest_zip_text, '\0');
  for (int status = unzGoToFirstFile(zip_.get()); status != UNZ_END_OF_LIST_OF_FILE;
       status = unzGoToNextFile(zip_.get())) {
    check(status);
    unz_file_info64 info{};
    check(unzGetCurrentFileInfo64(zip_.get(), &info, text.data(), text.size(), nullptr, 0, nullptr, 0));
    std::string member = text.substr(0, info.size_filename);
    std::replace(member.begin(), member.end(), '\\', '/');
    if (is_clutter(member)) continue;
    names_.push_back(std::move(member));
    offsets_.push_back(unzGetOffset64(zip_.get()));
  }
}

std::string ZipReader::read(const std::string& member, u64 limit) {
  if (std::count(names_.begin(), names_.end(), member) > 1) throw Error("{} has two files called {}", name_, member);
  check(unzSetOffset64(zip_.get(), offsets_.at(std::find(names_.begin(), names_.end(), member) - names_.begin())));
  unz_file_info64 info{};
  check(unzGetCurrentFileInfo64(zip_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0));
  const std::string whole_name = fmt::format("{}/{}", name_, member);
  if ((info.flag & 1) != 0) throw Error("cannot read {}: it is encrypted", whole_name);
  if (info.compression_method != 0 && info.compression_method != Z_DEFLATED)
    throw Error("cannot read {}: it is packed by another method than deflate. Unpack it first", whole_name);
  if (info.uncompressed_size > limit)
    throw Error("{} is larger than the {} that it may have", whole_name, format_bytes(static_cast<f64>(limit)));
  system::require_memory(static_cast<f64>(info.uncompressed_size), whole_name);

  check(unzOpenCurrentFile(zip_.get()));
  std::string bytes(info.uncompressed_size, '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    constexpr std::size_t most_at_once = 1 << 30;
    const int count = unzReadCurrentFile(zip_.get(), bytes.data() + done, std::min(bytes.size() - done, most_at_once));
    if (count <= 0) check(UNZ_BADZIPFILE);
    done += count;
  }
  check(unzCloseCurrentFile(zip_.get()));
  return bytes;
}

std::string ZipReader::comment() {
  std::string text(longest_zip_text, '\0');
  text.resize(std::max(unzGetGlobalComment(zip_.get(), text.data(), text.size()), 0));
  return text;
}

void ZipReader::check(int status) const {
  if (status != UNZ_OK) throw Error("cannot read {}: it is a zip archive, and damaged or cut short", name_);
}

}  // namespace biota::host::io
