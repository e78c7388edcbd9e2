#include "cli/parsing/subcommands.hpp"

#include "cli/parsing/shared_options.hpp"

namespace biota::cli {
namespace {

constexpr u64 most_steps = host::model::most_plain_steps;

void add_outputs(CLI::App& app, RunArguments& run, const std::string& group) {
  add_path(app, "--stats", "FILE.csv", "A table of statistics", run.stats)->group(group);
  add_path(app, "--image", "FILE.png", "A picture of the last step, or with %d in the name, of each frame", run.image)
      ->group(group);
  add_path(app, "--video", "FILE.gif|mp4", "A video of the run", run.video)->group(group);
  add_count(app, "--frame-every", "Steps between frames, if not as --every", run.frame_every, 1, most_steps)
      ->group(group);
  add_count(app, "--fps", "Frames a second (default: 25)", run.frames_per_second, 1, 240)->group(group);
  add_count(app, "--scale", "Pixels to a cell, or to the height of a hex", run.scale, 1, 256)->group(group);
  add_count(app, "--image-size", "The longest side in pixels (default: 4096, or 2048 in a video)", run.image_size, 1,
            32768)
      ->group(group);
  add_text(app, "--dump", "FILE", "The final state, or with %d in the name, that of each look; may be repeated",
           [&](const std::string& text) { run.dumps.emplace_back(text); })
      ->take_all()
      ->group(group);
  add_path(app, "--space-time", "FILE", "For a line of cells, one array with a row for each look", run.space_time)
      ->group(group);
  CLI::Option* save =
      add_path(app, "--save", "FILE.biota", "A checkpoint at the end, or on an interrupt", run.save)->group(group);
  add_count(app, "--save-every", "Steps between checkpoints", run.save_every, 1, most_steps)->needs(save)->group(group);
}

void add_campaign_options(CLI::App& command, CampaignArguments& campaign) {
  command.add_flag("--restart", campaign.restart, "Discard unfinished work in place of going on with it");
  command.add_flag("--json", campaign.json, "Print a summary as one JSON object");
  add_backend_options(command, campaign.backend);
}

void add_many_runs_options(CLI::App& command, ManyRunsArguments& runs) {
  add_path(command, "FILE", "", "A program or a checkpoint", runs.file);
  const auto take_seeds = [&](const std::string& text) {
    runs.listed_seeds.clear();
    if (text.find(',') == std::string::npos) {
      runs.seeds = read_count("--seeds", text, 1, most_steps);
      return;
    }
    for (const std::string_view seed :
         split(std::string_view(text).substr(0, text.size() - (text.ends_with(',') ? 1 : 0)), ','))
      runs.listed_seeds.push_back(read_count("--seeds", trim(seed), 0, std::numeric_limits<u64>::max()));
  };
  add_text(command, "--seeds", "N|A,B,C", "For each setting: how many, counting up from --seed, or which (default: 1)",
           take_seeds);
  add_count(command, "--steps,--generations", "Steps in each run (default: the file's count, or 1000)", runs.steps, 0,
            most_steps);
  add_count(command, "--every", "Steps between looks at a run (default: 1)", runs.every, 1, most_steps);
  add_count(command, "--average-from", "Statistics are means over the looks from this step on", runs.average_from, 0,
            most_steps);
  add_until(command, "Stop each run at the first look at which this holds", runs.model.request);
}

/// A subcommand of `biota evolu` that takes one program.
CLI::App& add_evolu_program(CLI::App& parent, const std::string& name, const std::string& help, EvoluArguments& evolu) {
  CLI::App& command = *parent.add_subcommand(name, help);
  CLI::Option* file = add_path(command, "FILE", "", "A listing, or a source that starts with EVOLU:", evolu.file);
  add_string(command, "--hex", "HEX", "The genome, in place of a file", evolu.hex)->excludes(file);
  CLI::Option* task = add_path(command, "--task", "FILE.toml", "Take the language from a task", evolu.task);
  CLI::Option* inputs = add_string(command, "--inputs", "A,B", "The input signals", evolu.inputs)->excludes(task);
  add_string(command, "--outputs", "C,D", "The output signals", evolu.outputs)->needs(inputs);
  inputs->needs("--outputs");
  add_string(command, "--language", "NAME", "The language's name", evolu.language)->needs(inputs);
  return command;
}

}  // namespace

CLI::App* add_run(CLI::App& app, RunArguments& run) {
  CLI::App& command = *app.add_subcommand("run", "Run a model or a checkpoint without a window");
  add_path(command, "FILE", "", "A program or a checkpoint", run.file);
  CLI::Option* steps = add_any_count(
      command, "--steps,--generations",
      "Steps to advance from the current state, as 5000, 1e9 or 2^30 (default: the file's count, or 1000)", run.steps);
  add_any_count(command, "GENERATIONS", "As --steps", run.steps)->excludes(steps);
  add_until(command, "Stop at the first look at which this holds, as in \"infected == 0\"", run.model.request);
  add_backend_options(command, run.backend);
  const std::string group = "Outputs";
  add_count(command, "--every",
            "Steps between looks: rows of statistics, frames, files of a series, and tests of --until (default: 1)",
            run.every, 1, most_steps)
      ->group(group);
  add_outputs(command, run, group);
  command.add_flag("--json", run.json, "Print the summary as one JSON object")->group(group);
  add_model_options(command, run.model, true);
  // The small command of a first run may lack the language that has this option.
  if (CLI::Option* instances = command.get_option_no_throw("--instances")) {
    add_text(command, "INSTANCES", "N", "As --instances", [&](const std::string& text) {
      run.model.request.options.emplace("instances", text);
    })->excludes(instances);
  }
  return &command;
}

CLI::App* add_view(CLI::App& app, ViewArguments& view) {
  CLI::App& command = *app.add_subcommand("view", "Watch and steer a model in a window");
  add_path(command, "FILE", "", "A program, a checkpoint or a search's table (default: a gallery of the examples)",
           view.file);
  add_count(command, "--steps,--generations", "Pause after this many", view.steps, 0, most_steps);
  add_until(command, "Stop at the first step at which this holds", view.model.request);
  add_rate(command, "Steps a second (default: one that suits the model)", view.rate);
  command.add_flag("--paused", view.paused, "Do not start running");
  add_count(command, "--frames", "Close after this many frames, and after any --steps", view.frames, 1, most_steps);
  add_path(command, "--screenshot", "FILE.png", "Save the window as it closes (default: after 60 frames)",
           view.screenshot);
  add_text(command, "--window", "WxH", "The window's size", [&](const std::string& text) {
    view.window = host::model::read_size("window", text);
    if (std::min(view.window->first, view.window->second) < 400 ||
        std::max(view.window->first, view.window->second) > 8192)
      throw UsageError("--window {}: each side must be from 400 to 8192", text);
  });
  add_text(command, "--ui-scale", "X", "The size of text and controls (default: the display's)",
           [&](const std::string& text) { view.ui_scale = read_real("--ui-scale", text, 0.5, 4); });
  command.add_flag("--json", view.json, "Print a summary of the run as the window closes");
  add_count(command, "--history", "MiB of memory for rewinding and undoing, or 0 for none (default: up to 1024)",
            view.history, 0, 1 << 30);
  add_path(command, "--results", "FILE.csv", "Show the runs in the table of a sweep of this model", view.results);
  CLI::Option* server = add_string(command, "--connect", "URL", "View the model of a `biota serve`", view.server);
  server->excludes("FILE", "--steps", "--until", "--rate", "--paused", "--json", "--history", "--results");
  add_string(command, "--level", "NAME", "The level to log in at (default: the password's highest)", view.level)
      ->check(CLI::IsMember({"read", "write", "admin"}))
      ->needs(server);
  add_string(command, "--password", "TEXT", "The server's (default: BIOTA_PASSWORD, or ask in the window)",
             view.password)
      ->needs(server);
  add_string(command, "--user", "TEXT", "A secret by which the server knows your critters (default: BIOTA_USER)",
             view.user)
      ->needs(server);
  add_backend_options(command, view.backend);
  add_model_options(command, view.model);
  return &command;
}

CLI::App* add_serve(CLI::App& app, ServeArguments& serve) {
  CLI::App& command = *app.add_subcommand("serve", "Share a model with many people over HTTP");
  add_path(command, "FILE", "", "A program or a checkpoint (default: a random world without critters)", serve.file);
  add_string(command, "--host", "ADDRESS", "Where to listen (default: 127.0.0.1, this machine only)", serve.host);
  add_count(command, "--port", "The port, or 0 for any that is free (default: 8080)", serve.port, 0, 65535);
  const char* help = "Default: its variable, such as BIOTA_READ_PASSWORD, or else a random one that is printed";
  add_string(command, "--read-password", "TEXT", help, serve.passwords[0]);
  add_string(command, "--write-password", "TEXT", "Likewise", serve.passwords[1]);
  add_string(command, "--admin-password", "TEXT", "Likewise", serve.passwords[2]);
  add_count(command, "--session-seconds", "How long a session may go unused (default: 3600)", serve.session_seconds, 1,
            1 << 30);
  add_text(command, "--request-seconds", "X",
           "How long a request may take to arrive, apart from its body (default: 10)",
           [&](const std::string& text) { serve.request_seconds = read_real("--request-seconds", text, 0.1, 86'400); });
  add_path(command, "--log", "FILE", "Add a line for each request to this file, or with -, to standard error",
           serve.log);
  add_rate(command, "Start running, at this many steps a second (default: paused)", serve.rate);
  add_until(command, "Stop at the first step at which this holds", serve.model.request);
  CLI::Option* save =
      add_path(command, "--save", "FILE.biota", "Keep a checkpoint, and go on from it if it exists", serve.save);
  add_count(command, "--save-seconds", "Seconds between checkpoints (default: 30)", serve.save_seconds, 0, 1 << 30)
      ->needs(save);
  add_count(command, "--save-every", "Also save once this many steps have passed", serve.save_every, 1, most_steps)
      ->needs(save);
  add_count(command, "--max-body", "Bytes in a request (default: 8 MiB)", serve.most_body, 1, 1 << 30);
  add_count(command, "--max-program", "Bytes in a critter's program (default: 64 KiB)", serve.most_program, 1, 1 << 26);
  add_count(command, "--max-steps", "Steps in a request (default: 1000000)", serve.most_steps, 1, u64{1} << 40);
  add_count(command, "--max-hexes", "Hexes in a posted world (default: 4000000)", serve.most_hexes, 1, 1 << 30);
  add_count(command, "--history", "MiB of memory with which admins can rewind and undo (default: 0, for none)",
            serve.history, 0, 1 << 30);
  add_text(command, "--cors", "ORIGIN", "Let pages from there, or with *, from anywhere, be clients; may be repeated",
           [&](const std::string& text) { serve.origins.push_back(text); })
      ->take_all();
  add_backend_options(command, serve.backend);
  add_model_options(command, serve.model);
  return &command;
}

CLI::App* add_sweep(CLI::App& app, SweepArguments& sweep) {
  CLI::App& command = *app.add_subcommand("sweep", "Run every combination of some values and seeds, into one table");
  add_many_runs_options(command, sweep);
  add_path(command, "--out", "FILE.csv", "A row for each run (default: standard output)", sweep.out);
  add_path(command, "--summary", "FILE.csv", "The mean and spread of each setting", sweep.summary);
  add_path(command, "--series", "FILE.csv", "Each run's statistics over time", sweep.series);
  add_path(command, "--plot", "FILE.svg", "A chart of each statistic", sweep.plot);
  add_campaign_options(command, sweep);
  add_outputs(command, sweep.each_run, "Outputs of each run, with {run} in their names");
  add_model_options(command, sweep.model, true);
  command.get_option("--set")->description("Values to try: NAME=a,b,c, NAME=lo:hi:step or NAME=@FILE; may be repeated");
  return &command;
}

CLI::App* add_search(CLI::App& app, SearchArguments& search) {
  CLI::App& command = *app.add_subcommand("search", "Evolve a model's constants or its rule towards a goal");
  add_text(command, "--vary", "NAME=LOW:HIGH",
           "A constant to search over, or rule=life-like, isotropic or generations:STATES; may be repeated",
           [&](const std::string& text) { search.ranges.push_back(text); })
      ->take_all();
  CLI::Option* most = add_string(command, "--maximise,--maximize", "EXPR",
                                 "The goal, in terms of a run's last statistics", search.maximised);
  add_string(command, "--minimise,--minimize", "EXPR", "Likewise", search.minimised)->excludes(most);
  add_text(command, "--map", "EXPR=LOW:HIGH:BINS", "Keep the best of each bin; may be given twice",
           [&](const std::string& text) { search.axes.push_back(text); })
      ->take_all();
  add_count(command, "--evaluations", "Settings to try (default: 10000)", search.evaluations, 1, u64{1} << 40);
  add_many_runs_options(command, search);
  add_path(command, "--out", "FILE.csv", "The best settings, each with the command that replays it", search.out);
  add_path(command, "--plot", "FILE.png", "The map as a mosaic of last pictures, or else the progress", search.plot);
  add_campaign_options(command, search);
  add_model_options(command, search.model);
  return &command;
}

CLI::App* add_tournament(CLI::App& app, TournamentArguments& tournament) {
  CLI::App& command = *app.add_subcommand("tournament", "Let critters compete, and rank them");
  add_files(command, "CRITTER", "Critter files", tournament.files);
  add_string(command, "--events", "A,B", "Of survival, food and maze (default: all)", tournament.events);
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
  command.add_flag("--json", check.json, "Print the messages as one JSON object, for editors");
  add_model_options(command, check.model);
  return &command;
}

CLI::App* add_emit(CLI::App& app, EmitArguments& emit) {
  CLI::App& command = *app.add_subcommand("emit", "Print the kernels that a program compiles to");
  add_path(command, "FILE", "", "A program", emit.file)->required();
  add_string(command, "--target", "NAME", "What to print (default: cpu)", emit.target)
      ->check(CLI::IsMember({"cpu", "cuda", "ptx", "ir"}));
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

CLI::App* add_bench(CLI::App& app, BenchArguments& bench) {
  CLI::App& command =
      *app.add_subcommand("bench", "Time a model of each kind on every back end, and compare their results");
  add_text(command, "--seconds", "X", "About how long to run, apart from compiling (default: 60)",
           [&](const std::string& text) { bench.seconds = read_real("--seconds", text, 0, 86'400); });
  command.add_flag("--json", bench.json, "Print one JSON object in place of Markdown");
  add_device_options(command, bench.backend);
  return &command;
}

CLI::App& add_evolu(CLI::App& app, EvoluArguments& evolu) {
  CLI::App& command = *app.add_subcommand("evolu", "Read, write, run and score Evolu programs");
  command.require_subcommand(1);
  CLI::App& trace =
      add_evolu_program(command, "trace", "Print what a program sends at the start and after each signal", evolu);
  add_string(trace, "--signals", "A,A,B", "The signals to give it", evolu.signals);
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

CLI::App* add_examples(CLI::App& app, std::filesystem::path& folder) {
  CLI::App& command = *app.add_subcommand("examples", "Copy the examples, without replacing any file");
  command.add_option("FOLDER", folder, "Where to put them. Default: examples")->type_name("");
  return &command;
}

CLI::App* add_describe(CLI::App& app, std::string& format) {
  CLI::App& command = *app.add_subcommand("describe", "Print the manual page, or completions for a shell");
  add_string(command, "FORMAT", "", "man, bash, zsh or fish", format)
      ->check(CLI::IsMember({"man", "bash", "zsh", "fish"}))
      ->required();
  return &command;
}

}  // namespace biota::cli
