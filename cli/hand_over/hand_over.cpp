// `biota` itself lacks the viewer and the server, since their twenty libraries take longer to load than a short run
// takes. For a command that needs either, it becomes `biota-live`, which is all of Biota.
#include <unistd.h>

#include <cerrno>

#include "base/text.hpp"
#include "cli/commands.hpp"

namespace biota::cli {

void hand_over_if_live(std::string_view command, char** argv) {
  bool is_live = command == "view" || command == "serve";
  for (char** word = argv; command == "tournament" && *word != nullptr; ++word)
    is_live = is_live || std::string_view(*word).starts_with("--replay");
  if (!is_live) return;
  std::error_code ignored;
  const std::filesystem::path program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("biota-live");
  execv(program.c_str(), argv);
  throw Error("`biota {}` needs {}, which cannot be started: {}", command, program.string(), system_message(errno));
}

int view_command(const ViewArguments& /*arguments*/) { throw UsageError("`view` must come straight after `biota`"); }
int serve_command(const ServeArguments& /*arguments*/) { throw UsageError("`serve` must come straight after `biota`"); }

}  // namespace biota::cli
