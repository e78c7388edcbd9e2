// biota view
#include "base/error.hpp"
#include "cli/commands.hpp"

#if BIOTA_HAS_VIEWER
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/summary.hpp"
#include "host/live/worker.hpp"
#include "host/server/remote_link.hpp"
#include "viewer/viewer.hpp"
#endif

namespace biota::cli {

#if BIOTA_HAS_VIEWER

namespace {

/// Until the window is closed, or for the frames asked for. `opening` is the first model's, if there is one.
void watch(const ViewArguments& arguments, viewer::Window& window, host::live::Link& link, std::future<void> opening) {
  viewer::Viewer viewer(window, link, host::system::shared_data("examples"));
  const std::optional<u64> frames = arguments.screenshot ? arguments.frames.value_or(60) : arguments.frames;
  for (u64 shown = 0; !window.should_close() && !interrupt_requested(); viewer.wait(frames.has_value())) {
    if (viewer::is_ready(opening)) {
      try {
        opening.get();
      } catch (const std::exception& error) {
        if (frames) throw;
        report_error(error);
      }
    }
    viewer.frame();
    if (!frames || opening.valid() || !viewer.has_something_to_show()) continue;
    const bool awaits_steps = arguments.steps && link.status()->running;
    if (++shown >= *frames && !awaits_steps && (link.status()->running || viewer.is_settled())) break;
  }
  if (arguments.screenshot) {
    host::io::OutputFile file(*arguments.screenshot);
    write_png(viewer.frame(true), file);
    file.publish();
  }
  window.hide();
}

std::unique_ptr<host::live::Link> log_in(const ViewArguments& arguments) {
  if (!arguments.model.request.options.empty() || !arguments.model.request.settings.empty())
    throw UsageError("with --connect, the model and its options are the server's");
  if (arguments.model.request.seed || arguments.model.language)
    arguments.model.request.warn_of("--seed and --lang have no effect with --connect: the model is the server's");
  std::optional<std::string> password = arguments.password;
  if (!password) password = host::system::environment_variable("BIOTA_PASSWORD");
  if (!password) password = ask_secret(fmt::format("Password for {}: ", *arguments.server));
  if (!password) throw UsageError("--connect needs a password: set BIOTA_PASSWORD or give --password");
  return host::server::connect(*arguments.server, arguments.level, *password,
                               arguments.user ? arguments.user : host::system::environment_variable("BIOTA_USER"));
}

}  // namespace

int view_command(const ViewArguments& arguments) {
  const std::unique_ptr<host::live::Link> remote = arguments.server ? log_in(arguments) : nullptr;
  catch_interrupts();
  if (arguments.screenshot && host::io::extension_of(*arguments.screenshot) != ".png")
    throw Error("cannot write {}: a screenshot's name must end in .png", arguments.screenshot->string());
  if (arguments.screenshot) host::io::OutputFile::check_writable(*arguments.screenshot);
  std::optional<host::live::Recipe> recipe;
  if (!arguments.file.empty() || !arguments.model.request.options.empty()) {
    recipe = {arguments.file, arguments.model.language, arguments.model.request};
    arguments.model.check_against(recipe->model_file().language());
  }

  viewer::Window window(
      arguments.window ? std::optional(glm::ivec2(arguments.window->first, arguments.window->second)) : std::nullopt,
      arguments.ui_scale);
  if (remote) {
    watch(arguments, window, *remote, {});
    return interrupt_requested() ? interrupted : success;
  }
  host::live::Worker worker(host::device::open_backend(arguments.backend, report),
                            {!arguments.paused, arguments.rate, arguments.steps, true});
  watch(arguments, window, worker,
        recipe ? worker.post([&](host::live::Session& session) { session.open(*recipe); }) : std::future<void>());
  if (arguments.json) {
    print(worker
              .post([](host::live::Session& session) {
                return json_summary(session.simulation(), session.stepping_seconds(), session.setup_seconds());
              })
              .get());
  }
  return interrupt_requested() ? interrupted : success;
}

#else

int view_command(const ViewArguments& /*arguments*/) {
  throw Error(
      "this Biota was built without the viewer, which needs GLFW and Dear ImGui. `biota run` needs no window: "
      "its --image and --video make pictures");
}

#endif

}  // namespace biota::cli
