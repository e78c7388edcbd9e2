// biota serve, in a build that lacks the server.
#include "cli/commands.hpp"

namespace biota::cli {

int serve_command(const ServeArguments& /*arguments*/) {
  throw Error("this Biota was built without the server, which needs cpp-httplib and Brotli");
}

}  // namespace biota::cli
