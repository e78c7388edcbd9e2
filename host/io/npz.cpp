#include "host/io/npz.hpp"

#include <minizip/zip.h>

#include <cerrno>

#include "base/text.hpp"
#include "host/io/npy.hpp"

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
  write(npy_header(type, rows, columns));
}

void NpzWriter::write(std::string_view bytes) {
  constexpr std::size_t most = 1 << 30;
  for (std::size_t done = 0; done < bytes.size(); done += most) {
    check(zipWriteInFileInZip(zip_.get(), bytes.data() + done, std::min(most, bytes.size() - done)));
  }
}

void NpzWriter::finish(const std::string& comment) {
  check(zipClose(zip_.release(), comment.empty() ? nullptr : comment.c_str()));
}

void NpzWriter::check(int status) const {
  if (status != ZIP_OK) file_.fail(status == ZIP_ERRNO ? system_message(errno) : "the zip library failed");
}

}  // namespace biota::host::io
