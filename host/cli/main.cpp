// The `biota` command: its arguments, and the exit status of whatever goes wrong.
#include <CLI/CLI.hpp>
#include <csignal>
#include <random>
#include <set>

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/languages/languages.hpp"

namespace biota::host::cli {
namespace {

constexpr u64 most_steps = u64{1} << 62;

CLI::Option* add_text(CLI::App& app, const std::string& name, std::string_view value_name, std::string_view help,
                      const std::function<void(const std::string&)>& take) {
  const auto take_each = [take](const CLI::results_t& values) {
    std::for_each(values.begin(), values.end(), take);
    return true;
  };
  return app.add_option(name, take_each, std::string(help))->type_name(std::string(value_name))->take_last();
}

template <class Target>
CLI::Option* add_path(CLI::App& app, const std::string& name, std::string_view value_name, std::string_view help,
                      Target& target) {
  return add_text(app, name, value_name, help, [&target, name](const std::string& text) {
    if (text.empty()) throw UsageError("{} needs a file name", name);
    target = text;
  });
}

void add_files(CLI::App& app, const std::string& name, std::string_view help,
               std::vector<std::filesystem::path>& files) {
  add_text(app, name, "", help, [&](const std::string& text) { files.emplace_back(text); })
      ->take_all()
      ->expected(1, -1)
      ->allow_extra_args()
      ->required();
}

u64 read_count(std::string_view option, std::string_view text, u64 least, u64 most) {
  const std::optional<u64> count = dsl::parse_number<u64>(text);
  if (count && *count >= least && *count <= most) return *count;
  throw UsageError("{}: '{}' is not a whole number from {} to {}", option.substr(0, option.find(',')), text, least,
                   most);
}

template <class Target>
CLI::Option* add_count(CLI::App& app, const std::string& name, std::string_view help, Target& target, u64 least,
                       u64 most) {
  return add_text(app, name, "N", help,
                  [=, &target](const std::string& text) { target = read_count(name, text, least, most); });
}

u64 read_seed(const std::string& text) {
  if (text != "random") return read_count("--seed", text, 0, std::numeric_limits<u64>::max());
  const u64 seed = std::random_device()();
  report(fmt::format("biota: seed {}\n", seed));
  return seed;
}

void add_language_options(CLI::App& app, model::Request& request, bool with_outputs,
                          const std::set<std::string_view>& only) {
  using Kind = model::OptionSpec::Kind;
  for (const model::Language* language : languages::all()) {
    for (const model::OptionSpec& spec : language->options()) {
      const std::string name(spec.name);
      if (app.get_option_no_throw("--" + name) != nullptr || (spec.kind == Kind::output && !with_outputs)) continue;
      if (!only.empty() && !only.contains(spec.name)) continue;
      const auto take = [&request, name](const std::string& text) { request.options.emplace(name, text); };
      CLI::Option* option = spec.kind == Kind::flag ? app.add_flag_callback(
                                                          "--" + name, [take] { take(""); }, std::string(spec.help))
                                                    : add_text(app, "--" + name, spec.value_name, spec.help, take);
      if (spec.kind == Kind::repeated) option->take_all();
      option->group(fmt::format("For {}", language->name()));
    }
  }
}

void add_model_options(CLI::App& app, ModelArguments& model, bool with_outputs = false,
                       const std::set<std::string_view>& only = {}) {
  model.request.warn = report;
  model.request.print = print;
  add_text(app, "--lang", "NAME", "The language, if the file's content does not show it",
           [&](const std::string& text) { model.language = text; });
  add_text(app, "--set", "NAME=VALUE", "Override a constant; may be repeated", [&](const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) throw UsageError("--set {}: write it as NAME=VALUE", text);
    const auto& [name, value] =
        model.settings_in_order.emplace_back(dsl::trim(text.substr(0, equals)), dsl::trim(text.substr(equals + 1)));
    model.request.settings[name] = value;
  })->take_all();
  add_text(app, "--seed", "N|random", "The seed of all random numbers (default: 1)",
           [&](const std::string& text) { model.request.seed = read_seed(text); });
  add_language_options(app, model.request, with_outputs, only);
}

void add_vector_bits(CLI::App& app, int& bits) {
  add_count(app, "--vector-bits", "The CPU's SIMD width (default: its widest)", bits, 128, 512)
      ->check(CLI::IsMember({"128", "256", "512"}));
}

void add_device_options(CLI::App& app, device::BackendOptions& backend) {
  add_count(app, "--threads", "CPU threads (default: the cores that the process may use)", backend.cpu.threads, 1,
            1024);
  add_vector_bits(app, backend.cpu.vector_bits);
  add_count(app, "--device", "Which GPU, from 0", backend.cuda_device, 0, 1023);
}

void add_backend_options(CLI::App& app, device::BackendOptions& backend) {
  add_text(app, "--backend", "NAME", "Where to run (default: auto)", [&](const std::string& text) {
    backend.name = text;
  })->check(CLI::IsMember({"auto", "reference", "cpu", "cuda"}));
  add_device_options(app, backend);
}

void add_outputs(CLI::App& app, RunArguments& run) {
  const std::string group = "Outputs";
  add_path(app, "--stats", "FILE.csv", "A table of statistics", run.stats)->group(group);
  add_count(app, "--every", "Steps between rows of statistics, and between frames (default: 1)", run.every, 1,
            most_steps)
      ->group(group);
  add_path(app, "--image", "FILE.png", "A picture of the last step", run.image)->group(group);
  add_path(app, "--video", "FILE.gif|mp4", "A video of the run", run.video)->group(group);
  add_count(app, "--frame-every", "Steps between frames, if not as --every", run.frame_every, 1, most_steps)
      ->group(group);
  add_count(app, "--fps", "Frames a second (default: 25)", run.frames_per_second, 1, 240)->group(group);
  add_count(app, "--scale", "Pixels to a cell, or to the height of a hex", run.scale, 1, 256)->group(group);
  add_count(app, "--image-size", "The longest side in pixels (default: 4096, or 2048 in a video)", run.image_size, 1,
            32768)
      ->group(group);
  add_text(app, "--dump", "FILE", "The final state, in the format of its extension; may be repeated",
           [&](const std::string& text) { run.dumps.emplace_back(text); })
      ->take_all()
      ->group(group);
  CLI::Option* save =
      add_path(app, "--save", "FILE.biota", "A checkpoint at the end, or on an interrupt", run.save)->group(group);
  add_count(app, "--save-every", "Steps between checkpoints", run.save_every, 1, most_steps)->needs(save)->group(group);
  app.add_flag("--json", run.json, "Print the summary as one JSON object")->group(group);
}

CLI::App* add_run(CLI::App& app, RunArguments& run) {
  CLI::App& command = *app.add_subcommand("run", "Run a model or a checkpoint without a window");
  add_path(command, "FILE", "", "A program or a checkpoint", run.file);
  CLI::Option* steps = add_count(command, "--steps,--generations",
                                 "Steps to advance from the current state (default: the file's count, or 1000)",
                                 run.steps, 0, most_steps);
  add_count(command, "GENERATIONS", "As --steps", run.steps, 0, most_steps)->excludes(steps);
  add_backend_options(command, run.backend);
  add_outputs(command, run);
  add_model_options(command, run.model, true);
  add_text(command, "INSTANCES", "N", "As --instances", [&](const std::string& text) {
    run.model.request.options.emplace("instances", text);
  })->excludes("--instances");
  return &command;
}

f64 read_real(std::string_view option, std::string_view text, f64 least, f64 most) {
  const std::optional<f64> number = dsl::parse_number<f64>(text);
  if (number && *number >= least && *number <= most) return *number;
  throw UsageError("{}: '{}' is not a number from {} to {}", option, text, least, most);
}

void add_rate(CLI::App& app, std::string_view help, std::optional<f64>& rate) {
  add_text(app, "--rate", "N|unlimited", help, [&](const std::string& text) {
    constexpr f64 unlimited = 1e9;
    rate = text == "unlimited" ? unlimited : read_real("--rate", text, 0, unlimited);
  });
}

CLI::App* add_view(CLI::App& app, ViewArguments& view) {
  CLI::App& command = *app.add_subcommand("view", "Watch and steer a model in a window");
  add_path(command, "FILE", "", "A program or a checkpoint (default: a gallery of the examples)", view.file);
  add_count(command, "--steps,--generations", "Pause after this many", view.steps, 0, most_steps);
  add_rate(command, "Steps a second (default: one that suits the model)", view.rate);
  command.add_flag("--paused", view.paused, "Do not start running");
  add_count(command, "--frames", "Close after this many frames, and after any --steps", view.frames, 1, most_steps);
  add_path(command, "--screenshot", "FILE.png", "Save the window as it closes (default: after 60 frames)",
           view.screenshot);
  add_text(command, "--window", "WxH", "The window's size", [&](const std::string& text) {
    view.window = model::Request{.options = {{"window", text}}}.size_option("window");
    if (std::min(view.window->first, view.window->second) < 400 ||
        std::max(view.window->first, view.window->second) > 8192)
      throw UsageError("--window {}: each side must be from 400 to 8192", text);
  });
  add_text(command, "--ui-scale", "X", "The size of text and controls (default: the display's)",
           [&](const std::string& text) { view.ui_scale = read_real("--ui-scale", text, 0.5, 4); });
  command.add_flag("--json", view.json, "Print a summary of the run as the window closes");
  add_backend_options(command, view.backend);
  add_model_options(command, view.model);
  return &command;
}

void add_campaign_options(CLI::App& command, CampaignArguments& campaign) {
  command.add_flag("--restart", campaign.restart, "Discard unfinished work in place of going on with it");
  command.add_flag("--json", campaign.json, "Print a summary as one JSON object");
  add_backend_options(command, campaign.backend);
}

CLI::App* add_sweep(CLI::App& app, SweepArguments& sweep) {
  CLI::App& command = *app.add_subcommand("sweep", "Run every combination of some values and seeds, into one table");
  add_path(command, "FILE", "", "A program or a checkpoint", sweep.file);
  add_count(command, "--seeds", "Seeds for each setting, counting up from --seed (default: 1)", sweep.seeds, 1,
            most_steps);
  add_count(command, "--steps,--generations", "Steps in each run (default: the file's count, or 1000)", sweep.steps, 0,
            most_steps);
  add_path(command, "--out", "FILE.csv", "A row for each run (default: standard output)", sweep.out);
  add_path(command, "--summary", "FILE.csv", "The mean and spread of each setting", sweep.summary);
  add_path(command, "--series", "FILE.csv", "Each run's statistics over time", sweep.series);
  add_count(command, "--every", "Steps between the rows of a series (default: 1)", sweep.every, 1, most_steps);
  add_path(command, "--plot", "FILE.svg", "A chart of each statistic", sweep.plot);
  add_campaign_options(command, sweep);
  add_model_options(command, sweep.model);
  command.get_option("--set")->description("Values to try: NAME=a,b,c or NAME=lo:hi:step; may be repeated");
  return &command;
}

CLI::App* add_tournament(CLI::App& app, TournamentArguments& tournament) {
  CLI::App& command = *app.add_subcommand("tournament", "Let critters compete, and rank them");
  add_files(command, "CRITTER", "Critter files", tournament.files);
  add_text(command, "--events", "A,B", "Of survival, food and maze (default: all)",
           [&](const std::string& text) { tournament.events = text; });
  add_count(command, "--seeds", "Worlds for each event, counting up from --seed (default: 20)", tournament.seeds, 1,
            100'000);
  add_count(command, "--steps", "Steps in a match (default: 2000, or 500 for food)", tournament.steps, 0,
            1'000'000'000);
  add_path(command, "--out", "FILE.csv", "The leaderboard", tournament.out);
  add_path(command, "--matches", "FILE.csv", "Each entrant's score in each match", tournament.matches);
  CLI::Option* replay = add_count(command, "--replay", "Watch that match in the viewer, and play no others",
                                  tournament.replay, 1, most_steps);
  add_path(command, "--save", "FILE.biota", "Save that match's start in place of watching it", tournament.save)
      ->needs(replay);
  add_campaign_options(command, tournament);
  add_model_options(command, tournament.model, false, {"dialect", "compatible", "constants", "turns"});
  command.remove_option(command.get_option("--lang"));
  return &command;
}

CLI::App* add_check(CLI::App& app, CheckArguments& check) {
  CLI::App& command = *app.add_subcommand("check", "Report errors and warnings, and run nothing");
  add_files(command, "FILE", "Programs or checkpoints", check.files);
  add_model_options(command, check.model);
  return &command;
}

CLI::App* add_emit(CLI::App& app, EmitArguments& emit) {
  CLI::App& command = *app.add_subcommand("emit", "Print the kernels that a program compiles to");
  add_path(command, "FILE", "", "A program", emit.file)->required();
  add_text(command, "--target", "NAME", "What to print (default: cpu)", [&](const std::string& text) {
    emit.target = text;
  })->check(CLI::IsMember({"cpu", "cuda", "ptx", "ir"}));
  add_text(command, "--arch", "sm_NN", "The GPU architecture of the PTX (default: the oldest)",
           [&](const std::string& text) {
             emit.architecture = read_count("--arch", text.starts_with("sm_") ? text.substr(3) : text, 10, 999);
           });
  add_vector_bits(command, emit.vector_bits);
  add_model_options(command, emit.model);
  return &command;
}

CLI::App* add_doctor(CLI::App& app, DoctorArguments& doctor) {
  CLI::App& command = *app.add_subcommand("doctor", "Say which back ends work here, and how to mend those that do not");
  command.add_flag("--verify", doctor.verify, "Also test each back end against the reference");
  add_device_options(command, doctor.backend);
  return &command;
}

/// A subcommand of `biota evolu` that takes one program.
CLI::App& add_evolu_program(CLI::App& parent, const std::string& name, const std::string& help, EvoluArguments& evolu) {
  CLI::App& command = *parent.add_subcommand(name, help);
  const auto into = [](std::optional<std::string>& target) {
    return [&target](const std::string& text) { target = text; };
  };
  CLI::Option* file = add_path(command, "FILE", "", "A listing, or a source that starts with EVOLU:", evolu.file);
  add_text(command, "--hex", "HEX", "The genome, in place of a file", into(evolu.hex))->excludes(file);
  CLI::Option* task = add_path(command, "--task", "FILE.toml", "Take the language from a task", evolu.task);
  CLI::Option* inputs = add_text(command, "--inputs", "A,B", "The input signals", into(evolu.inputs))->excludes(task);
  add_text(command, "--outputs", "C,D", "The output signals", into(evolu.outputs))->needs(inputs);
  inputs->needs("--outputs");
  add_text(command, "--language", "NAME", "The language's name", into(evolu.language))->needs(inputs);
  return command;
}

CLI::App& add_evolu(CLI::App& app, EvoluArguments& evolu) {
  CLI::App& command = *app.add_subcommand("evolu", "Read, write, run and score Evolu programs");
  command.require_subcommand(1);
  CLI::App& trace =
      add_evolu_program(command, "trace", "Print what a program sends at the start and after each signal", evolu);
  add_text(trace, "--signals", "A,A,B", "The signals to give it",
           [&](const std::string& text) { evolu.signals = text; });
  add_backend_options(trace, evolu.backend);
  add_evolu_program(command, "show", "Print a program as a listing", evolu)
      .add_flag("--strip", evolu.strip, "Leave out what can have no effect");
  add_path(add_evolu_program(command, "assemble", "Print a listing's genome in hex", evolu), "--out", "FILE.evolu",
           "Also write it as a source", evolu.out);
  CLI::App& evaluate = *command.add_subcommand("evaluate", "Print the score of each genome in a file");
  add_path(evaluate, "TASK", "", "A task file", evolu.task)->required();
  add_path(evaluate, "GENOMES", "", "One to a line, in hex", evolu.file)->required();
  add_backend_options(evaluate, evolu.backend);
  return command;
}

int dispatch(int argc, char** argv) {
  CLI::App app("Biota runs cellular automata and evolving agents on GPUs and CPUs.", "biota");
  app.set_version_flag("--version", "biota " BIOTA_VERSION);
  app.require_subcommand(0, 1);
  RunArguments run;
  ViewArguments view;
  SweepArguments sweep;
  TournamentArguments tournament;
  CheckArguments check;
  EmitArguments emit;
  DoctorArguments doctor;
  EvoluArguments evolu;
  const CLI::App& evolu_commands = add_evolu(app, evolu);
  const std::pair<const CLI::App*, std::function<int()>> commands[] = {
      {add_run(app, run), [&] { return run_command(run); }},
      {add_view(app, view), [&] { return view_command(view); }},
      {add_sweep(app, sweep), [&] { return sweep_command(sweep); }},
      {add_tournament(app, tournament), [&] { return tournament_command(tournament); }},
      {add_check(app, check), [&] { return check_command(check); }},
      {add_emit(app, emit), [&] { return emit_command(emit); }},
      {add_doctor(app, doctor), [&] { return doctor_command(doctor); }},
      {evolu_commands.get_subcommand("trace"), [&] { return evolu_trace_command(evolu); }},
      {evolu_commands.get_subcommand("show"), [&] { return evolu_show_command(evolu); }},
      {evolu_commands.get_subcommand("assemble"), [&] { return evolu_assemble_command(evolu); }},
      {evolu_commands.get_subcommand("evaluate"), [&] { return evolu_evaluate_command(evolu); }},
  };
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
  for (const auto& [command, action] : commands) {
    if (command->parsed()) return action();
  }
  report(app.help());
  return bad_usage;
}

}  // namespace
}  // namespace biota::host::cli

int main(int argc, char** argv) {
  namespace cli = biota::host::cli;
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
