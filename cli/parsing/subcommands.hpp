// Each function adds a subcommand and its options, which parsing then writes to the second argument.
#pragma once

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"

namespace biota::cli {

CLI::App* add_run(CLI::App& app, RunArguments& run);
CLI::App* add_view(CLI::App& app, ViewArguments& view);
CLI::App* add_serve(CLI::App& app, ServeArguments& serve);
CLI::App* add_sweep(CLI::App& app, SweepArguments& sweep);
CLI::App* add_search(CLI::App& app, SearchArguments& search);
CLI::App* add_tournament(CLI::App& app, TournamentArguments& tournament);
CLI::App* add_check(CLI::App& app, CheckArguments& check);
CLI::App* add_emit(CLI::App& app, EmitArguments& emit);
CLI::App* add_doctor(CLI::App& app, DoctorArguments& doctor);
CLI::App* add_bench(CLI::App& app, BenchArguments& bench);
CLI::App& add_evolu(CLI::App& app, EvoluArguments& evolu);
CLI::App* add_examples(CLI::App& app, std::filesystem::path& folder);
CLI::App* add_describe(CLI::App& app, std::string& format);

}  // namespace biota::cli
