// The `biota` command: which subcommand to carry out, and the exit status of whatever goes wrong.
#include <csignal>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/parsing/shared_options.hpp"
#include "cli/parsing/subcommands.hpp"

namespace biota::cli {
namespace {

void outline(const CLI::App& app, const std::string& prefix, std::vector<CommandOutline>& commands) {
  for (const CLI::App* command : app.get_subcommands({})) {
    commands.push_back({prefix + command->get_name(), command->get_description()});
    for (const CLI::Option* option : command->get_options()) {
      OptionOutline& own = commands.back().options.emplace_back(OptionOutline{{}, "", option->get_description()});
      for (const std::string& name : option->get_lnames()) own.names.push_back("--" + name);
      // CLI11 shows choices as NAME:{a,b}.
      own.value = own.names.empty()                ? option->get_name()
                  : option->get_expected_max() > 0 ? option->get_type_name()
                                                   : "";
      if (const std::size_t brace = own.value.find('{'); brace != std::string::npos)
        own.value = own.value.substr(brace + 1, own.value.size() - brace - 2);
      if (option->get_type_name().ends_with('}')) std::replace(own.value.begin(), own.value.end(), ',', '|');
    }
    outline(*command, prefix + command->get_name() + ' ', commands);
  }
}

int describe_command(const CLI::App& app, const std::string& format) {
  std::vector<CommandOutline> commands;
  outline(app, "", commands);
  print(describe_commands(commands, format));
  return success;
}

int dispatch(int argc, char** argv) {
  const std::string_view first = argc > 1 ? argv[1] : "";
  hand_over_if_live(first, argv);
  CLI::App app("Biota runs cellular automata and evolving agents on GPUs and CPUs.", "biota");
  app.set_version_flag("--version", "biota " BIOTA_VERSION);
  app.require_subcommand(0, 1);
  RunArguments run;
  ViewArguments view;
  ServeArguments serve;
  SweepArguments sweep;
  SearchArguments search;
  TournamentArguments tournament;
  CheckArguments check;
  EmitArguments emit;
  DoctorArguments doctor;
  BenchArguments bench;
  EvoluArguments evolu;
  std::filesystem::path folder = "examples";
  std::string format;
  std::vector<std::pair<const CLI::App*, std::function<int()>>> commands;
  const auto declare = [&](auto add, auto& arguments, auto carry_out) {
    return [&, add, carry_out] {
      commands.emplace_back(add(app, arguments), [&, carry_out] { return carry_out(arguments); });
    };
  };
  const auto declare_evolu = [&] {
    const CLI::App& group = add_evolu(app, evolu);
    commands.insert(commands.end(),
                    {{group.get_subcommand("trace"), [&] { return evolu_trace_command(evolu); }},
                     {group.get_subcommand("show"), [&] { return evolu_show_command(evolu); }},
                     {group.get_subcommand("assemble"), [&] { return evolu_assemble_command(evolu); }},
                     {group.get_subcommand("evaluate"), [&] { return evolu_evaluate_command(evolu); }}});
  };
  const std::pair<std::string_view, std::function<void()>> declarations[] = {
      {"evolu", declare_evolu},
      {"run", declare(add_run, run, run_command)},
      {"view", declare(add_view, view, view_command)},
      {"serve", declare(add_serve, serve, serve_command)},
      {"sweep", declare(add_sweep, sweep, sweep_command)},
      {"search", declare(add_search, search, search_command)},
      {"tournament", declare(add_tournament, tournament, tournament_command)},
      {"check", declare(add_check, check, check_command)},
      {"emit", declare(add_emit, emit, emit_command)},
      {"doctor", declare(add_doctor, doctor, doctor_command)},
      {"bench", declare(add_bench, bench, bench_command)},
      {"examples", declare(add_examples, folder, examples_command)},
      {"", declare(add_describe, format, [&](const std::string& wanted) { return describe_command(app, wanted); })}};
  // To declare every command's options takes longer than a short run.
  const bool is_named =
      !first.empty() && std::ranges::any_of(declarations, [&](const auto& each) { return each.first == first; });
  for (const auto& [name, add] : declarations) {
    if (!is_named || name == first) add();
  }
  try {
    // The critter specifications spell this one option with a single dash. CLI11 takes the arguments last first.
    std::vector<std::string> arguments(std::make_reverse_iterator(argv + argc), std::make_reverse_iterator(argv + 1));
    std::replace(arguments.begin(), arguments.end(), std::string("-compatible"), std::string("--compatible"));
    app.parse(arguments);
  } catch (const CLI::Success& finished) {
    return app.exit(finished);
  } catch (const CLI::ParseError& error) {
    throw UsageError("{}\nSee 'biota {}--help'.", error.what(),
                     app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ");
  }
  warn_of_repeats(app);
  for (const auto& [command, action] : commands) {
    if (command->parsed()) return action();
  }
  report(app.help());
  return bad_usage;
}

}  // namespace
}  // namespace biota::cli

int main(int argc, char** argv) {
  namespace cli = biota::cli;
  // Past a file size limit, a write should fail with a message as it does on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return cli::dispatch(argc, argv);
  } catch (const biota::UsageError& error) {
    cli::report_error(error);
    return cli::bad_usage;
  } catch (const std::exception& error) {
    cli::report_error(error);
    return cli::failure;
  }
}
