#include "api/options.hpp"

#include "host/languages/languages.hpp"

namespace biota {
namespace {

/// A name that no language has is refused later, when the model's own is known.
host::model::OptionSpec spec_of(std::string_view name) {
  for (const host::model::Language* language : host::languages::all()) {
    for (const host::model::OptionSpec& spec : language->options()) {
      if (spec.name == name) return spec;
    }
  }
  return {name};
}

std::optional<host::model::Until> until_of(const Options& options) {
  const host::model::Request given{.options = {options.options.begin(), options.options.end()}};
  if (given.values("until").size() > 1 || given.values("every").size() > 1)
    throw UsageError("--until and --every can be given once. Join conditions with || or &&");
  const std::optional<u64> every = given.count_option("every");
  if (every && !given.option("until")) throw UsageError("--every needs --until");
  if (every == 0) throw UsageError("--every must be 1 or more");
  if (!given.option("until")) return std::nullopt;
  return host::model::Until{{"--until", *given.option("until")}, every.value_or(1)};
}

}  // namespace

host::device::BackendOptions backend_options_of(const Options& options) {
  host::model::read_choice("backend", options.backend, {"auto", "reference", "cpu", "cuda"});
  if (options.threads < 0 || options.threads > 1024)
    throw UsageError("threads must be from 0 to 1024, not {}", options.threads);
  host::device::BackendOptions backend{options.backend, {}, options.device};
  if (options.threads > 0) backend.cpu.threads = options.threads;
  backend.tuning.is_on = options.tune;
  return backend;
}

host::model::Request request_of(const Options& options) {
  host::model::Request request{{options.settings.begin(), options.settings.end()}, options.seed};
  if (options.warn) request.warn = options.warn;
  if (const auto* receiver = options.warn.target<ReportReceiver>()) request.warn = receiver->receive;
  for (const auto& [name, value] : options.options) {
    if (name == "until" || name == "every") continue;
    const host::model::OptionSpec spec = spec_of(name);
    if (const auto first = request.option(name); first && spec.kind != host::model::OptionSpec::Kind::repeated)
      request.warn_of(fmt::format("--{} is given more than once, and only the first counts: {}", name, *first));
    request.add_option(spec, value);
  }
  request.until = until_of(options);
  if (options.print) request.print = [print = options.print](std::string_view text) { print(std::string(text)); };
  return request;
}

}  // namespace biota
