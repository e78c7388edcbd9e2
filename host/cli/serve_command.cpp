// biota serve
#include "dsl/common/text.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/cli/interrupt.hpp"
#include "host/server/http_server.hpp"

namespace biota::host::cli {
namespace {

/// From the option, else the environment, else made up and printed.
server::Passwords choose_passwords(const ServeArguments& arguments) {
  constexpr const char* variables[] = {"BIOTA_READ_PASSWORD", "BIOTA_WRITE_PASSWORD", "BIOTA_ADMIN_PASSWORD"};
  server::Passwords passwords;
  for (std::size_t level = 0; level < passwords.size(); ++level) {
    const std::string& name = server::level_names[level];
    const std::optional<std::string> given =
        arguments.passwords[level] ? arguments.passwords[level] : system::environment_variable(variables[level]);
    if (given && given->empty()) throw UsageError("--{}-password cannot be empty", name);
    passwords[level] = given ? *given : server::make_password();
    if (!given) print(fmt::format("{} password: {}\n", name, passwords[level]));
  }
  return passwords;
}

live::Recipe recipe_to_serve(const ServeArguments& arguments) {
  live::Recipe recipe{arguments.file, arguments.model.language, arguments.model.request};
  if (arguments.file.empty() && !recipe.request.option("rule")) {
    recipe.text = dsl::Source("", "");
    recipe.language = "critters";
  }
  return recipe;
}

/// Saves the model when it has changed and a save is due.
class Keeper {
 public:
  Keeper(live::Worker& worker, const ServeArguments& arguments) : worker_(worker), arguments_(arguments) {}

  void save_if_due(bool at_once) {
    const std::shared_ptr<const live::Status> status = worker_.status();
    if (!arguments_.save || status->version == version_) return;
    const bool by_steps = arguments_.save_every > 0 && status->step >= step_ + arguments_.save_every;
    if (!at_once && !by_steps && since_.seconds() < arguments_.save_seconds) return;
    since_ = {};
    step_ = status->step;
    const auto save = [this](live::Session& session) {
      save_checkpoint(session.simulation(), *arguments_.save);
      return session.status().version;
    };
    version_ = worker_.post(save).get();
  }

 private:
  live::Worker& worker_;
  const ServeArguments& arguments_;
  system::Stopwatch since_;
  u64 version_ = 0;
  u64 step_ = 0;
};

}  // namespace

int serve_command(const ServeArguments& arguments) {
  catch_interrupts();
  const live::Recipe recipe = recipe_to_serve(arguments);
  std::optional<std::filesystem::path> saved;
  if (arguments.save) {
    if (io::extension_of(*arguments.save) != ".biota")
      throw Error("cannot write {}: a checkpoint's name must end in .biota", arguments.save->string());
    io::OutputFile::check_writable(*arguments.save);
    if (std::filesystem::exists(*arguments.save)) saved = arguments.save;
  }
  reject_foreign_options(recipe.request, recipe.model_file().language());
  live::Worker worker(device::open_backend(arguments.backend, report), {});
  worker.post([&](live::Session& session) { session.open(recipe, saved); }).get();
  if (saved) report(fmt::format("biota: going on from step {} of {}\n", worker.status()->step, saved->string()));
  if (arguments.rate) worker.call("run", {{"rate", *arguments.rate}, {"running", *arguments.rate > 0}}).get();

  server::ApiOptions options{choose_passwords(arguments), arguments.session_seconds};
  server::Limits& limits = options.limits;
  limits = {arguments.most_body.value_or(limits.body_bytes), arguments.most_program.value_or(limits.program_bytes),
            arguments.most_steps.value_or(limits.steps), arguments.most_hexes.value_or(limits.hexes)};
  Keeper keeper(worker, arguments);
  {
    const server::HttpServer listener(worker, options, arguments.host, arguments.port);
    keeper.save_if_due(true);
    const bool is_ipv6 = arguments.host.find(':') != std::string::npos;
    print(fmt::format("Serving {} at http://{}:{}\n", worker.status()->title,
                      is_ipv6 ? "[" + arguments.host + "]" : arguments.host, listener.port()));
    while (!interrupt_requested()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
      try {
        keeper.save_if_due(false);
      } catch (const Error& error) {
        // The last checkpoint is whole, and the disk may have room for the next.
        report_error(error);
      }
    }
  }
  keeper.save_if_due(true);
  return interrupted;
}

}  // namespace biota::host::cli
