// biota check
#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "host/languages/languages.hpp"
#include "host/model/report.hpp"

namespace biota::cli {

int check_command(const CheckArguments& arguments) {
  ExitStatus status = success;
  host::model::Json diagnostics = host::model::Json::array();
  for (const std::filesystem::path& path : arguments.files) {
    const auto collect = [&](const Report& report, std::string_view severity) {
      for (const host::model::Json& each : host::model::report_to_json(report, path.string(), severity))
        diagnostics.push_back(each);
    };
    host::model::Request request = arguments.model.request;
    if (arguments.json) request.warn = [&](const Report& report) { collect(report, "warning"); };
    try {
      // Opening a checkpoint verifies it.
      const host::languages::ModelFile file(path, arguments.model.language);
      // The options may be meant for another of the files.
      for (const std::string& name : foreign_options(request, file.language()))
        warn_of(request.warn, fmt::format("--{} does not apply to a {} model", name, file.language().name()),
                path.string());
      if (!file.is_checkpoint()) file.language().check(file.source(), request);
      if (!arguments.json) print(fmt::format("{}: ok\n", path.string()));
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {
      arguments.json ? collect(report_of(error), "error") : report_error(error);
      status = failure;
    }
  }
  if (arguments.json) print(host::model::to_text({{"ok", status == success}, {"diagnostics", diagnostics}}) + '\n');
  return status;
}

}  // namespace biota::cli
