#include "host/io/npz.hpp"

#include <fmt/core.h>
#include <minizip/zip.h>

#include <cerrno>

#include "dsl/common/text.hpp"

namespace biota::host::io {

NpzWriter::NpzWriter(OutputFile& file)
    : file_(file),
      zip_(zipOpen64(file.working_path().c_str(), APPEND_STATUS_CREATE), [](void* zip) { zipClose(zip, nullptr); }) {
  if (!zip_) check(ZIP_ERRNO);
}

void NpzWriter::begin_array(const std::string& name, std::string_view type, i64 rows, i64 columns) {
  // A fixed date makes equal states equal files.
  zip_fileinfo entry{};
  entry.tmz_date.tm_mday = 1;
  entry.tmz_date.tm_year = 1980;
  check(zipOpenNewFileInZip64(zip_.get(), (name + ".npy").c_str(), &entry, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                              Z_BEST_SPEED, 1));
  // Version 1.0: the magic, a 16-bit length, and a Python dictionary padded to end on a multiple of 64 bytes.
  constexpr std::size_t preamble = 10;
  std::string header =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}, {}), }}", type, rows, columns);
  header.append(63 - (preamble + header.size()) % 64, ' ').push_back('\n');
  write(std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(header.size()) + '\0' + header);
}

void NpzWriter::write(std::string_view bytes) {
  constexpr std::size_t most = 1 << 30;
  for (std::size_t done = 0; done < bytes.size(); done += most) {
    check(zipWriteInFileInZip(zip_.get(), bytes.data() + done, std::min(most, bytes.size() - done)));
  }
}

void NpzWriter::finish() { check(zipClose(zip_.release(), nullptr)); }

void NpzWriter::check(int status) const {
  if (status != ZIP_OK) file_.fail(status == ZIP_ERRNO ? dsl::system_message(errno) : "the zip library failed");
}

}  // namespace biota::host::io
