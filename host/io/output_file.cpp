#include "host/io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::io {
namespace {

namespace fs = std::filesystem;

/// Standard output is a stream even when the shell has pointed it at a file, which must not be replaced.
bool is_stream(const fs::path& path) {
  std::error_code ignored;
  const std::string name = path.string();
  return fs::is_other(path, ignored) || name == "/dev/stdout" || name == "/dev/stderr" || name.starts_with("/dev/fd/");
}

fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops)
    path = path.parent_path() / fs::read_symlink(path, error);
  return path;
}

/// It can be given a name only through /proc.
system::Descriptor open_without_name(const fs::path& folder) {
  system::Descriptor file(open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  return file && access(file.path().c_str(), F_OK) == 0 ? std::move(file) : system::Descriptor();
}

}  // namespace

OutputFile::OutputFile(fs::path target, std::string* memory)
    : target_(std::move(target)), resolved_(target_), working_(target_), memory_(memory) {
  if (memory_ != nullptr) return;
  if (is_stream(target_)) {
    file_ = system::Descriptor(target_ == "/dev/stdout" ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                                        : open(target_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!file_) fail(system_message(errno));
    return;
  }
  resolved_ = follow_links(target_);
  struct stat old {};
  const bool exists = stat(resolved_.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) fail(system_message(errno));
  if (resolved_.filename().empty() || (exists && S_ISDIR(old.st_mode))) fail("it is a folder");
  if (exists && access(resolved_.c_str(), W_OK) != 0) fail(system_message(errno));

  working_.clear();
  file_ = open_without_name(resolved_.parent_path());
  if (!file_) {
    take_hidden_name([this](const char* name) {
      file_ = system::Descriptor(open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
      return static_cast<bool>(file_);
    });
  }
  if (!file_) {
    const int cause = errno;
    std::error_code ignored;
    const bool no_folder = !fs::exists(fs::absolute(resolved_).parent_path(), ignored);
    fail(no_folder         ? "its folder does not exist"
         : cause == ENOENT ? "its folder takes no new files"
                           : system_message(cause));
  }
  if (exists) fchmod(file_.number(), old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (!working_.empty() && working_ != resolved_) unlink(working_.c_str());
}

bool OutputFile::take_hidden_name(const std::function<bool(const char*)>& claim) {
  static std::atomic<unsigned> serial;
  while (true) {
    fs::path name = resolved_.parent_path() / fmt::format(".biota-{}-{}.tmp", getpid(), serial++);
    if (claim(name.c_str())) {
      working_ = std::move(name);
      return true;
    }
    if (errno != EEXIST) return false;
  }
}

fs::path OutputFile::working_path() const { return working_.empty() ? fs::path(file_.path()) : working_; }

fs::path OutputFile::path_for_others() {
  const auto link = [from = file_.path()](const char* name) {
    return linkat(AT_FDCWD, from.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  };
  if (working_.empty() && !take_hidden_name(link)) fail(system_message(errno));
  return working_;
}

void OutputFile::check_writable(const fs::path& target) {
  // Opening a pipe would wait for its reader, and closing it would end the reader's input.
  if (is_stream(target) && access(target.c_str(), W_OK) == 0) return;
  const OutputFile probe(target);
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= 1 << 18) flush();
}

void OutputFile::flush() {
  if (memory_ != nullptr) {
    *memory_ += buffer_;
  } else if (!file_.write_all(buffer_)) {
    fail(system_message(errno));
  }
  buffer_.clear();
}

void OutputFile::publish() {
  flush();
  if (working_ == resolved_) return;
  if (fsync(file_.number()) != 0 || rename(path_for_others().c_str(), resolved_.c_str()) != 0)
    fail(system_message(errno));
  working_ = resolved_;
}

void OutputFile::fail(std::string_view cause) const { throw Error("cannot write {}: {}", target_.string(), cause); }

std::string extension_of(const fs::path& path) { return lower_case(path.extension().string()); }

}  // namespace biota::host::io
