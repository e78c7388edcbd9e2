// biota check
#include "dsl/common/error.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/languages/languages.hpp"

namespace biota::host::cli {

int check_command(const CheckArguments& arguments) {
  ExitStatus status = success;
  for (const std::filesystem::path& path : arguments.files) {
    try {
      // Opening a checkpoint verifies it.
      const languages::ModelFile file(path, arguments.model.language);
      if (!file.is_checkpoint()) file.language().check(file.source(), arguments.model.request);
      print(fmt::format("{}: ok\n", path.string()));
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {
      report_error(error);
      status = failure;
    }
  }
  return status;
}

}  // namespace biota::host::cli
