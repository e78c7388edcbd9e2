#include "host/system/descriptor.hpp"

#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::system {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor Descriptor::anonymous() {
  // Before 2.27, glibc has neither a function for this nor a name for its flag.
  constexpr unsigned close_on_exec = 1;
  Descriptor file(static_cast<int>(syscall(SYS_memfd_create, "biota", close_on_exec)));
  if (!file) throw Error("cannot create a file in memory: {}", system_message(errno));
  return file;
}

bool Descriptor::write_all(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(number_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

std::size_t Descriptor::read_at(u64 offset, std::span<char> into) const {
  std::size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = pread(number_, into.data() + done, into.size() - done, static_cast<off_t>(offset + done));
    if (count == 0 || (count < 0 && errno != EINTR)) break;
    if (count > 0) done += count;
  }
  return done;
}

std::string Descriptor::read_all() const {
  std::string bytes(size(), '\0');
  bytes.resize(read_at(0, bytes));
  return bytes;
}

u64 Descriptor::size() const {
  struct stat status {};
  return fstat(number_, &status) == 0 ? status.st_size : 0;
}

}  // namespace biota::host::system
