// biota view
#include "base/error.hpp"
#include "cli/commands.hpp"

#if BIOTA_HAS_VIEWER
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/summary.hpp"
#include "host/live/worker.hpp"
#include "host/server/accounts.hpp"
#include "host/server/client.hpp"
#include "host/server/remote_link.hpp"
#include "host/system/memory.hpp"
#include "viewer/login_form.hpp"
#include "viewer/viewer.hpp"
#endif

namespace biota::cli {

void hand_over_if_live(std::string_view /*command*/, char** /*argv*/) {}

#if BIOTA_HAS_VIEWER

namespace {

/// A screenshot is of a window that has had time to fill.
std::optional<u64> frames_to_show(const ViewArguments& arguments) {
  return arguments.screenshot ? arguments.frames.value_or(60) : arguments.frames;
}

template <class Screen>
void save_screenshot(const ViewArguments& arguments, Screen& screen) {
  if (!arguments.screenshot) return;
  host::io::OutputFile file(*arguments.screenshot);
  write_png(screen.frame(true), file);
  file.publish();
}

/// Until the window is closed, or for the frames asked for; or until the user wants to log in afresh, when it gives
/// true. `opening` is the first model's, if there is one.
bool watch(const ViewArguments& arguments, viewer::Viewer& viewer, host::live::Link& link, std::future<void> opening) {
  const std::optional<u64> frames = frames_to_show(arguments);
  for (u64 shown = 0; !viewer.should_close() && !interrupt_requested(); viewer.wait(frames.has_value())) {
    if (viewer::is_ready(opening)) {
      try {
        opening.get();
      } catch (const std::exception& error) {
        if (frames) throw;
        report_error(error);
      }
    }
    viewer.frame();
    if (viewer.wants_login()) return true;
    if (!frames || opening.valid() || !viewer.has_something_to_show()) continue;
    const bool awaits_steps = arguments.steps && link.status()->running;
    if (++shown >= *frames && !awaits_steps && (link.status()->running || viewer.is_settled())) break;
  }
  save_screenshot(arguments, viewer);
  return false;
}

viewer::Window open_window(const ViewArguments& arguments) {
  return {
      arguments.window ? std::optional(glm::ivec2(arguments.window->first, arguments.window->second)) : std::nullopt,
      arguments.ui_scale};
}

#if BIOTA_HAS_SERVER

/// Puts a new login in the place of `link`, unless the user leaves the form. False if the window is to close.
bool ask_to_log_in(const ViewArguments& arguments, viewer::Window& window, const viewer::LoginForm::Connector& connect,
                   std::unique_ptr<host::live::Link>& link) {
  viewer::LoginForm form(window, arguments.server.value(), connect, link != nullptr);
  const u64 frames = frames_to_show(arguments).value_or(~u64{0});
  for (u64 shown = 0; !form.is_done(); ++shown) {
    if (window.should_close() || interrupt_requested() || shown >= frames) {
      save_screenshot(arguments, form);
      if (shown >= frames) throw UsageError("--connect needs a password: set BIOTA_PASSWORD or give --password");
      return false;
    }
    form.frame();
    window.wait(0.03);
  }
  if (std::unique_ptr<host::live::Link> fresh = form.take_link()) link = std::move(fresh);
  return true;
}

void view_server(const ViewArguments& arguments) {
  if (!arguments.model.request.options.empty() || !arguments.model.request.settings.empty())
    throw UsageError("with --connect, the model and its options are the server's");
  if (arguments.model.request.seed || arguments.model.language)
    arguments.model.request.warn_of("--seed and --lang have no effect with --connect: the model is the server's");
  // Every login of the window is one user's, who keeps their critters.
  const std::string user =
      arguments.user.value_or(host::system::environment_variable("BIOTA_USER").value_or(host::server::make_password()));
  const auto connect = [&](const std::string& password) {
    return host::server::connect(*arguments.server, arguments.level, password, user);
  };
  const host::server::Client checked(*arguments.server);
  const std::optional<std::string> password =
      arguments.password ? arguments.password : host::system::environment_variable("BIOTA_PASSWORD");
  std::unique_ptr<host::live::Link> link = password ? connect(*password) : nullptr;
  catch_interrupts();
  viewer::Window window = open_window(arguments);
  for (bool asks = !link; !asks || ask_to_log_in(arguments, window, connect, link); asks = true) {
    viewer::Viewer viewer(window, *link, std::nullopt);
    if (!watch(arguments, viewer, *link, {})) break;
  }
  window.hide();
}

#else

void view_server(const ViewArguments& /*arguments*/) {
  throw Error("this Biota was built without the server, so it cannot --connect. That needs cpp-httplib and Brotli");
}

#endif

void view_own_model(const ViewArguments& arguments) {
  catch_interrupts();
  const bool names_table = !arguments.results && host::results::is_table(arguments.file);
  const host::model::Request& request = arguments.model.request;
  std::optional<host::live::Recipe> recipe;
  if (!names_table && (!arguments.file.empty() || !request.options.empty()))
    recipe = {arguments.file, arguments.model.language, request};
  std::shared_ptr<const host::results::Table> table;
  if (names_table || arguments.results) {
    table = std::make_shared<host::results::Table>(Source::read(arguments.results.value_or(arguments.file)), recipe);
    if (table->has_commands() && (recipe || !request.options.empty() || !request.settings.empty() || request.seed))
      throw UsageError("{} says how each of its runs is made, so it takes no model and no options for one",
                       table->name());
  } else if (recipe) {
    arguments.model.check_against(recipe->model_file().language());
  }

  viewer::Window window = open_window(arguments);
  constexpr u64 usual_history = u64{1} << 30;
  const u64 history =
      arguments.history ? *arguments.history << 20 : std::min(usual_history, host::system::available_memory() / 4);
  host::live::Worker worker(host::device::open_backend(arguments.backend, report),
                            {!arguments.paused, arguments.rate, arguments.steps, true, history});
  {
    viewer::Viewer viewer(window, worker, host::system::shared_data("examples"), arguments.backend);
    if (table) viewer.show_results(table);
    watch(arguments, viewer, worker,
          recipe && !table ? worker.post([&](host::live::Session& session) { session.open(*recipe); })
                           : std::future<void>());
    window.hide();
  }
  if (!arguments.json) return;
  print(worker
            .post([](host::live::Session& session) {
              return json_summary(session.simulation(), session.stepping_seconds(), session.setup_seconds());
            })
            .get());
}

}  // namespace

int view_command(const ViewArguments& arguments) {
  if (arguments.screenshot && host::io::extension_of(*arguments.screenshot) != ".png")
    throw Error("cannot write {}: a screenshot's name must end in .png", arguments.screenshot->string());
  if (arguments.screenshot) host::io::OutputFile::check_writable(*arguments.screenshot);
  arguments.server ? view_server(arguments) : view_own_model(arguments);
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
