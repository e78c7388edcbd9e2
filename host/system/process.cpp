#include "host/system/process.hpp"

#include <dlfcn.h>
#include <link.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::system {

namespace fs = std::filesystem;

std::optional<std::string> build_identity() {
  Dl_info symbol{};
  link_map* loaded = nullptr;
  struct stat file {};
  if (dladdr1(reinterpret_cast<void*>(&build_identity), &symbol, reinterpret_cast<void**>(&loaded), RTLD_DL_LINKMAP) ==
          0 ||
      stat(*loaded->l_name == '\0' ? "/proc/self/exe" : loaded->l_name, &file) != 0)
    return std::nullopt;
  return fmt::format("{} {} {}.{}", file.st_ino, file.st_size, file.st_ctim.tv_sec, file.st_ctim.tv_nsec);
}

std::optional<std::string> environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? std::optional<std::string>(value) : std::nullopt;
}

std::optional<fs::path> shared_data(const std::string& name) {
  std::error_code ignored;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  for (const fs::path& place : {prefix / "share/biota" / name, prefix / name}) {
    if (fs::exists(place, ignored)) return place;
  }
  return std::nullopt;
}

std::optional<fs::path> find_program(const std::string& name) {
  const auto is_program = [](const fs::path& path) {
    std::error_code ignored;
    return access(path.c_str(), X_OK) == 0 && fs::is_regular_file(path, ignored);
  };
  if (name.find('/') != std::string::npos) return is_program(name) ? std::optional(fs::path(name)) : std::nullopt;
  const std::string folders = environment_variable("PATH").value_or("");
  for (const std::string_view folder : split(folders, ':')) {
    if (!folder.empty() && is_program(fs::path(folder) / name)) return fs::path(folder) / name;
  }
  return std::nullopt;
}

Process::Process(const fs::path& program, std::vector<std::string> arguments) : output_(Descriptor::anonymous()) {
  // A socket, unlike a pipe, can be written to without the risk of SIGPIPE.
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    throw Error("cannot start {}: {}", program.string(), system_message(errno));
  }
  input_ = Descriptor(ends[0]);
  const Descriptor child_input(ends[1]);

  arguments.insert(arguments.begin(), program.string());
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, child_input.number(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output_.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output_.number(), STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = posix_spawn(&id_, program.c_str(), &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw Error("cannot start {}: {}", program.string(), system_message(error));
}

Process::~Process() {
  if (id_ <= 0) return;
  signal(SIGKILL);
  waitpid(id_, nullptr, 0);
}

bool Process::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = send(input_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

void Process::signal(int number) const {
  if (id_ > 0) kill(-id_, number);
}

Process::Result Process::finish() {
  input_ = Descriptor();
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
  }
  id_ = -1;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), output_.read_all()};
}

TemporaryFolder::TemporaryFolder() {
  const fs::path parent = environment_variable("TMPDIR").value_or("/tmp");
  std::string name = (parent / "biota-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    throw Error("cannot create a folder in {}: {}. Set TMPDIR to a writable folder", parent.string(),
                system_message(errno));
  }
  path_ = fs::absolute(name);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace biota::host::system
