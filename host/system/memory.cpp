#include "host/system/memory.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/system/control_groups.hpp"
#include "host/system/process.hpp"

namespace biota::host::system {
namespace {

u64 left_of(u64 limit, u64 used) { return limit - std::min(limit, used); }

u8* checked_pages(void* address, u64 bytes) {
  if (address == MAP_FAILED)
    throw OutOfMemory("out of memory: cannot allocate {}", format_bytes(static_cast<double>(bytes)));
  if (bytes >= 1 << 21) madvise(address, bytes, MADV_HUGEPAGE);
  return static_cast<u8*>(address);
}

}  // namespace

Pages::Pages(u64 bytes) {
  bytes = std::max<u64>(bytes, 1);
  block_ = {checked_pages(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), bytes),
            Unmap{bytes}};
}

Pages Pages::on_disk(u64 bytes) {
  bytes = std::max<u64>(bytes, 1);
  const TemporaryFolder folder;
  const Descriptor file(open((folder.path() / "pages").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  // A write to a page that the disk has no room for would kill the process, so the room is taken now.
  if (const int cause = file ? posix_fallocate(file.number(), 0, static_cast<off_t>(bytes)) : errno; cause != 0)
    throw Error("cannot keep {} in {}: {}", format_bytes(static_cast<double>(bytes)),
                folder.path().parent_path().string(), system_message(cause));
  Pages pages;
  pages.block_ = {checked_pages(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file.number(), 0), bytes),
                  Unmap{bytes}};
  return pages;
}

void Pages::populate() const {
  // Old headers lack MADV_POPULATE_WRITE, though the kernel at hand may have it. One that does not ignores it.
  constexpr int populate_write = 23;
  madvise(data(), bytes(), populate_write);
}

void Pages::resize(u64 bytes) {
  u8* moved = checked_pages(mremap(data(), this->bytes(), bytes, MREMAP_MAYMOVE), bytes);
  std::ignore = block_.release();
  block_ = {moved, Unmap{bytes}};
}

void Pages::Unmap::operator()(u8* address) const { munmap(address, bytes); }

u64 available_memory() {
  const auto page = static_cast<u64>(sysconf(_SC_PAGESIZE));
  u64 available = read_number("/proc/meminfo", "MemAvailable:").value_or(sysconf(_SC_PHYS_PAGES) * page / 1024) * 1024;
  available = std::min(available, memory_left_in_group().value_or(available));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    available = std::min(available, left_of(limit.rlim_cur, read_number("/proc/self/statm").value_or(0) * page));
  }
  if (const std::optional<std::string> text = environment_variable("BIOTA_MEMORY_LIMIT")) {
    const std::optional<u32> mebibytes = parse_number<u32>(trim(*text));
    if (!mebibytes) throw Error("BIOTA_MEMORY_LIMIT is '{}', and must be a whole number of MiB", *text);
    available = std::min(available, left_of(u64{*mebibytes} << 20, resident_memory()));
  }
  return available;
}

u64 resident_memory() { return read_number("/proc/self/status", "VmRSS:").value_or(0) * 1024; }
u64 peak_memory() { return read_number("/proc/self/status", "VmHWM:").value_or(0) * 1024; }

int available_cores() {
  cpu_set_t allowed;
  i64 cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
  if (const std::optional<u64> quota = cores_of_group()) cores = std::min(cores, static_cast<i64>(*quota));
  return static_cast<int>(std::max<i64>(cores, 1));
}

bool is_bound_to_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) < sysconf(_SC_NPROCESSORS_ONLN);
}

void require_memory(double needed, std::string_view what) {
  if (needed > 1 << 20) require_memory(needed, available_memory(), what);
}

void require_memory(double needed, u64 available, std::string_view what, std::string_view kind) {
  if (needed <= static_cast<double>(available)) return;
  throw OutOfMemory("{} needs {} of {}, but only {} is available", what, format_bytes(needed), kind,
                    format_bytes(static_cast<double>(available)));
}

}  // namespace biota::host::system
