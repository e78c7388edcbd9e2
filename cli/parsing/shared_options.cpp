#include "cli/parsing/shared_options.hpp"

#include <random>

#include "cli/console.hpp"
#include "host/languages/languages.hpp"

namespace biota::cli {
namespace {

u64 read_seed(const std::string& text) {
  if (text != "random") return read_count("--seed", text, 0, std::numeric_limits<u64>::max());
  const u64 seed = std::random_device()();
  report(fmt::format("biota: seed {}\n", seed));
  return seed;
}

void add_language_options(CLI::App& app, host::model::Request& request, bool with_outputs,
                          const std::set<std::string_view>& only) {
  using Kind = host::model::OptionSpec::Kind;
  for (const host::model::Language* language : host::languages::all()) {
    for (const host::model::OptionSpec& spec : language->options()) {
      const std::string name(spec.name);
      if (app.get_option_no_throw("--" + name) != nullptr || (spec.kind == Kind::output && !with_outputs)) continue;
      if (!only.empty() && !only.contains(spec.name)) continue;
      const auto take = [&request, spec](const std::string& text) { request.add_option(spec, text); };
      CLI::Option* option = spec.kind == Kind::flag ? app.add_flag_callback(
                                                          "--" + name, [take] { take(""); }, std::string(spec.help))
                                                    : add_text(app, "--" + name, spec.value_name, spec.help, take);
      // An option that belongs to another must be taken in its place among the arguments.
      if (spec.kind == Kind::repeated) option->take_all()->trigger_on_parse();
      option->group(fmt::format("For {}", language->name()));
    }
  }
}

}  // namespace

void add_model_options(CLI::App& app, ModelArguments& model, bool with_outputs,
                       const std::set<std::string_view>& only) {
  model.request.warn = report;
  model.request.print = print;
  add_string(app, "--lang", "NAME", "The language, if the file's content does not show it", model.language);
  add_text(app, "--set", "NAME=VALUE", "Override a constant; may be repeated", [&](const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) throw UsageError("--set {}: write it as NAME=VALUE", text);
    const auto& [name, value] =
        model.settings_in_order.emplace_back(trim(text.substr(0, equals)), trim(text.substr(equals + 1)));
    if (const auto [earlier, is_new] = model.request.settings.emplace(name, value); !is_new) {
      if (app.get_name() != "sweep")
        model.request.warn_of(fmt::format("--set {0}={1} replaces --set {0}={2}", name, value, earlier->second));
      earlier->second = value;
    }
  })->take_all();
  add_text(app, "--seed", "N|random", "The seed of all random numbers (default: 1)",
           [&](const std::string& text) { model.request.seed = read_seed(text); });
  add_language_options(app, model.request, with_outputs, only);
}

void warn_of_repeats(const CLI::App& command) {
  for (const CLI::Option* option : command.get_options()) {
    const CLI::results_t& values = option->results();
    const bool keeps_last =
        option->get_multi_option_policy() == CLI::MultiOptionPolicy::TakeLast && option->get_expected_max() > 0;
    if (!keeps_last || values.size() < 2) continue;
    const std::string name = option->get_name();
    const bool is_secret = name.ends_with("password") || name == "--user";
    warn_of(report, fmt::format("{} is given {} times, and only the last counts{}", name, values.size(),
                                is_secret ? "" : ": " + values.back()));
  }
  for (const CLI::App* inner : command.get_subcommands()) warn_of_repeats(*inner);
}

void add_vector_bits(CLI::App& app, int& bits) {
  add_count(app, "--vector-bits", "The CPU's SIMD width (default: its widest)", bits, 128, 512)
      ->check(CLI::IsMember({"128", "256", "512"}));
}

void add_device_options(CLI::App& app, host::device::BackendOptions& backend) {
  add_count(app, "--threads", "CPU threads (default: the cores that the process may use)", backend.cpu.threads, 1,
            1024);
  add_vector_bits(app, backend.cpu.vector_bits);
  add_count(app, "--device", "Which GPU, from 0", backend.cuda_device, 0, 1023);
}

void add_backend_options(CLI::App& app, host::device::BackendOptions& backend) {
  add_string(app, "--backend", "NAME", "Where to run (default: auto)", backend.name)
      ->check(CLI::IsMember({"auto", "reference", "cpu", "cuda"}));
  add_device_options(app, backend);
  app.add_flag_callback(
      "--no-tune", [&] { backend.tuning.is_on = false; },
      "Choose the device and the plan by rule, and not by timing them");
}

CLI::Option* add_until(CLI::App& app, std::string_view help, host::model::Request& request) {
  return add_text(app, "--until", "EXPR", help, [&](const std::string& text) { request.until = {{"--until", text}}; });
}

void add_rate(CLI::App& app, std::string_view help, std::optional<f64>& rate) {
  add_text(app, "--rate", "N|unlimited", help, [&](const std::string& text) {
    constexpr f64 unlimited = 1e9;
    rate = text == "unlimited" ? unlimited : read_real("--rate", text, 0, unlimited);
  });
}

}  // namespace biota::cli
