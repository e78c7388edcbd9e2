// Options that several commands have.
#pragma once

#include <set>

#include "cli/commands.hpp"
#include "cli/parsing/values.hpp"

namespace biota::cli {

/// `--lang`, `--set`, `--seed`, and the languages' own: all of them, or `only` those.
void add_model_options(CLI::App& app, ModelArguments& model, bool with_outputs = false,
                       const std::set<std::string_view>& only = {});
/// Once the arguments are parsed: warns of each option that was given more than once and keeps only its last value.
void warn_of_repeats(const CLI::App& command);
void add_vector_bits(CLI::App& app, int& bits);
void add_device_options(CLI::App& app, host::device::BackendOptions& backend);
/// Those of devices, and `--backend`.
void add_backend_options(CLI::App& app, host::device::BackendOptions& backend);
CLI::Option* add_until(CLI::App& app, std::string_view help, host::model::Request& request);
void add_rate(CLI::App& app, std::string_view help, std::optional<f64>& rate);

}  // namespace biota::cli
