// biota serve
#include <set>

#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "host/critters/server/service.hpp"
#include "host/server/http_server.hpp"
#include "host/server/keeper.hpp"

namespace biota::cli {
namespace {

/// From the option, else the environment, else made up and printed.
host::server::Passwords choose_passwords(const ServeArguments& arguments) {
  constexpr const char* variables[] = {"BIOTA_READ_PASSWORD", "BIOTA_WRITE_PASSWORD", "BIOTA_ADMIN_PASSWORD"};
  host::server::Passwords passwords;
  for (std::size_t level = 0; level < passwords.size(); ++level) {
    const std::string& name = host::server::level_names[level];
    const std::optional<std::string> given =
        arguments.passwords[level] ? arguments.passwords[level] : host::system::environment_variable(variables[level]);
    if (given && given->empty()) throw UsageError("--{}-password cannot be empty", name);
    passwords[level] = given ? *given : host::server::make_password();
    if (!given) print(fmt::format("{} password: {}\n", name, passwords[level]));
  }
  return passwords;
}

host::live::Recipe recipe_to_serve(const ServeArguments& arguments) {
  host::live::Recipe recipe{arguments.file, arguments.model.language, arguments.model.request};
  if (arguments.file.empty() && !recipe.request.option("rule")) return host::critters::default_world(recipe.request);
  return recipe;
}

/// Throws an Error if the command asks for another model than the checkpoint holds.
void check_saved_model(const ServeArguments& arguments, const host::live::Recipe& recipe,
                       const std::filesystem::path& path) {
  host::languages::ModelFile saved(path);
  const host::languages::ModelFile asked = recipe.model_file();
  // With neither a file nor a rule, any model will do.
  const bool names_model = !recipe.text;
  const host::model::Request quiet{recipe.request.settings, recipe.request.seed, recipe.request.options};
  const std::optional<std::string> difference =
      names_model && &asked.language() != &saved.language()
          ? fmt::format("it holds a {} model, and {} is a {} model", saved.language().name(), recipe.title(),
                        asked.language().name())
          : saved.difference_from(names_model && !asked.is_checkpoint() ? &asked.source() : nullptr, quiet);
  if (difference) {
    throw Error(
        "cannot go on from {0}: {1}. To go on from it as it is, give only --save {0}. To start afresh, give --save "
        "another name",
        path.string(), *difference);
  }
  std::set<std::string> unused;
  // A checkpoint does not say which world or pattern it grew from, so that cannot be compared.
  if (names_model && !arguments.file.empty() && identity_of(arguments.file) != identity_of(path))
    unused.insert(arguments.file.string());
  if (recipe.request.seed) unused.insert("--seed");
  const auto used = lasting_options(recipe.request, saved.language());
  for (const auto& [name, value] : recipe.request.options) {
    if (!used.contains(name)) unused.insert("--" + name);
  }
  if (!unused.empty())
    arguments.model.request.warn_of(fmt::format("the model is as {} has it. Only a reset will use {}", path.string(),
                                                list_words({unused.begin(), unused.end()})));
}

host::server::ApiOptions api_options(const ServeArguments& arguments, const host::server::Cors& cors) {
  const host::server::Limits usual;
  return {choose_passwords(arguments),
          arguments.session_seconds,
          {arguments.most_body.value_or(usual.body_bytes), arguments.most_program.value_or(usual.program_bytes),
           arguments.most_steps.value_or(usual.steps), arguments.most_hexes.value_or(usual.hexes),
           arguments.request_seconds.value_or(usual.request_seconds)},
          cors};
}

/// Nothing is left to save by now, so no answer that is still being worked out, such as a huge picture, is waited for.
void exit_before_long() {
  std::thread([] {
    std::this_thread::sleep_for(std::chrono::seconds(1));
    std::_Exit(interrupted);
  }).detach();
}

}  // namespace

int serve_command(const ServeArguments& arguments) {
  catch_interrupts();
  const host::server::Cors cors(arguments.origins);
  const host::live::Recipe recipe = recipe_to_serve(arguments);
  std::vector<std::filesystem::path> outputs;
  std::optional<std::filesystem::path> saved;
  if (arguments.save) {
    if (host::io::extension_of(*arguments.save) != ".biota")
      throw Error("cannot write {}: a checkpoint's name must end in .biota", arguments.save->string());
    outputs.push_back(*arguments.save);
    if (std::filesystem::exists(*arguments.save)) saved = arguments.save;
  }
  if (arguments.log && *arguments.log != "-") {
    check_distinct_outputs({*arguments.log}, {arguments.file});
    outputs.push_back(*arguments.log);
  }
  check_distinct_outputs(outputs, {});
  arguments.model.check_against(recipe.model_file().language());
  if (saved) check_saved_model(arguments, recipe, *saved);
  const auto log = arguments.log ? std::make_unique<host::server::RequestLog>(*arguments.log, report) : nullptr;

  host::live::Worker worker(host::device::open_backend(arguments.backend, report),
                            {.history_bytes = arguments.history << 20});
  worker.post([&](host::live::Session& session) { session.open(recipe, saved); }).get();
  if (saved) report(fmt::format("biota: going on from step {} of {}\n", worker.status()->step, saved->string()));
  if (arguments.rate) worker.call(host::live::command::Run{arguments.rate, *arguments.rate > 0}).get();

  const host::server::ApiOptions options = api_options(arguments, cors);
  host::critters::CritterService service(worker, options.limits);
  try {
    if (saved) service.restore_from_beside(*saved);
  } catch (const Error& error) {
    arguments.model.request.warn_of(fmt::format("{}, so only admins own the critters", error.what()));
  }
  host::server::HttpServer listener(worker, service, options, arguments.host, arguments.port, log.get());
  std::optional<host::server::Keeper> keeper;
  if (arguments.save)
    keeper.emplace(listener.stage(), *arguments.save, arguments.save_seconds, arguments.save_every).save_now();
  const bool is_ipv6 = arguments.host.find(':') != std::string::npos;
  print(fmt::format("Serving {} at http://{}:{}\n", worker.status()->title,
                    is_ipv6 ? "[" + arguments.host + "]" : arguments.host, listener.port()));
  while (!interrupt_requested()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    try {
      if (keeper) keeper->start_save_if_due();
    } catch (const Error& error) {
      // The last checkpoint is whole, and the disk may have room for the next.
      report_error(error);
    }
  }
  listener.close();
  worker.call(host::live::command::Stop{});
  if (keeper) keeper->save_now();
  exit_before_long();
  return interrupted;
}

}  // namespace biota::cli
