// The part of Session that opens models, and gives a running one other constants.
#include <bit>

#include "base/text.hpp"
#include "host/live/copies.hpp"
#include "host/live/session.hpp"

namespace biota::host::live {
namespace {

bool is_worth_editing(const Source& source) {
  constexpr std::size_t longest = 1 << 18;
  return !source.name().empty() && !source.is_binary() && source.text().size() <= longest;
}

/// One kernel then serves every value that is as many bits wide.
Variations variations_around(const Settings& settings) {
  Variations varied;
  for (const auto& [name, text] : settings) {
    const i64 value = parse_number<i32>(text).value_or(0);
    const auto most = static_cast<i32>(std::bit_ceil(static_cast<u64>(std::max(value, ~value) | 15) + 1) - 1);
    varied[name] = {value < 0 ? -most - 1 : 0, most};
  }
  return varied;
}

}  // namespace

void Session::open(const Recipe& recipe, const std::optional<std::filesystem::path>& checkpoint) {
  std::optional<Recipe> first;
  if (checkpoint) {
    first = {*checkpoint,
             std::nullopt,
             {.warn = recipe.request.warn, .print = recipe.request.print, .until = recipe.request.until}};
    first->request.options = lasting_options(recipe.request, recipe.model_file().language());
  }
  const std::string title = recipe.title();
  start("Opening " + title, "open " + title, {recipe, recipe}, first ? &*first : nullptr);
  take_usual_pace();
  publish_(status_);
}

void Session::carry_out(const command::Open& wanted) {
  constexpr f64 seconds_to_watch = 4;
  Recipe recipe = wanted.recipe;
  recipe.request.warn = setup_->original.request.warn;
  recipe.request.print = setup_->original.request.print;
  open(recipe);
  if (!wanted.steps) return;
  const u64 steps = wanted.steps(*simulation_);
  pause_at_ = simulation_->step() + steps;
  status_.rate = std::clamp(std::ceil(static_cast<f64>(steps) / seconds_to_watch), status_.rate, unlimited);
  set_running(true);
}

void Session::carry_out(const command::Reset& reset) {
  start("Starting again", "start again", setup_with(reset.changes));
}

Json Session::carry_out(command::Options /*options*/) {
  const Recipe& recipe = (failed_ ? failed_ : setup_)->recipe;
  std::string language = recipe.language.value_or(failed_ ? "" : status_.kind);
  try {
    if (language.empty()) language = recipe.model_file().language().name();
  } catch (const Error&) {
    // The user is left to name it.
  }
  return {{"title", recipe.title()},
          {"file", recipe.file.string()},
          {"settings", recipe.request.settings},
          {"language", language},
          {"options", std::vector<std::pair<std::string, std::string>>(recipe.request.options.begin(),
                                                                       recipe.request.options.end())}};
}

void Session::carry_out(const command::Reopen& reopen) {
  Setup setup = *(failed_ ? failed_ : setup_);
  for (Recipe* recipe : {&setup.original, &setup.recipe}) {
    recipe->language = reopen.language;
    recipe->request.options = reopen.options;
  }
  start("Starting again", "change the options", std::move(setup));
}

void Session::reload_if_changed() {
  if (!watch_.has_settled_after_change()) return;
  try {
    start("Reloading " + setup_->original.title(), "reload", {setup_->original, setup_->original});
  } catch (const std::exception&) {
    // It is in the status, and the old model runs on.
  }
  publish_(status_);
}

void Session::announce(const std::string& doing) {
  status_.busy = doing;
  publish_(status_);
  status_.busy.clear();
}

void Session::start(const std::string& doing, const std::string& name, Setup setup, const Recipe* first) {
  announce(doing);
  const system::Stopwatch stopwatch;
  const bool is_first_model = !simulation_;
  const auto own = std::make_shared<Setup>(Setup{std::move(setup.original), std::move(setup.recipe)});
  try {
    simulation_ = open_model(first != nullptr ? *first : own->recipe, own);
  } catch (const std::exception& error) {
    failed_ = own;
    // With nothing to fall back on, a faulty file stays the one to watch, so that mending it opens it.
    if (!simulation_) std::tie(setup_, watch_) = std::pair(own, own->watch);
    status_.error = error.what();
    publish_(status_);
    throw;
  }
  adopt(own);
  watch_ = own->watch;
  if (first != nullptr) status_.title = first->title();
  doubling_.reset();
  status_.doubling = false;
  status_.pending = 0;
  const std::optional<u64> steps = std::exchange(options_.steps, std::nullopt);
  pause_at_ = steps ? std::optional(simulation_->step() + *steps) : simulation_->own_step_count();
  if (!steps && pause_at_ <= simulation_->step()) pause_at_.reset();
  begin_run(name);
  setup_seconds_ = stopwatch.seconds();
  stepping_seconds_ = 0;
  note_change();
  sample_statistics();
  if (is_first_model) take_usual_pace();
}

void Session::take_usual_pace() {
  status_.rate = options_.rate.value_or(simulation_->inspector().usual_rate());
  set_running(options_.running);
}

/// It notes in the setup what the model reads.
std::unique_ptr<model::Simulation> Session::open_model(const Recipe& recipe, const std::shared_ptr<Setup>& setup) {
  model::Request request = with_sinks(recipe.request);
  request.on_reading = [setup, first = request.on_reading](const std::filesystem::path& path) {
    if (first) first(path);
    setup->watch.add(path);
  };
  request.on_read = [setup](const Source& source) {
    const auto is_same = [&](const std::shared_ptr<const Source>& each) { return each->name() == source.name(); };
    if (is_worth_editing(source) && std::ranges::none_of(setup->sources, is_same))
      setup->sources.push_back(std::make_shared<Source>(source));
  };
  if (!recipe.file.empty() && !io::is_checkpoint(recipe.file)) setup->watch.add(recipe.file);
  languages::ModelFile file = recipe.model_file();
  if (!file.is_checkpoint()) {
    request.on_read(file.source());
  } else if (const auto saved = recipe.model_file().saved_program()) {
    request.on_read(saved->first);
    setup->saved_settings = saved->second;
  }
  setup->has_program = !setup->sources.empty();
  std::unique_ptr<model::Simulation> simulation = file.open(request, backend_);
  simulation->inspector();
  return simulation;
}

model::Request Session::with_sinks(model::Request request) {
  request.print = [this, also = request.print](std::string_view text) {
    if (is_repeating_) return;
    add_to_log(text);
    if (also) also(text);
  };
  request.warn = [this, also = request.warn](const Report& report) {
    if (is_stepping_) status_.warning = report.text;
    if (is_repeating_) return;
    add_to_log(report.text);
    if (also) also(report);
  };
  return request;
}

model::Request Session::resuming_request(const Recipe& recipe) {
  return with_sinks({.options = lasting_options(recipe.request, languages::named(simulation().kind())),
                     .warn = recipe.request.warn,
                     .print = recipe.request.print,
                     .until = recipe.request.until});
}

Setup Session::setup_with(const command::Changes& changes) {
  simulation();
  Setup setup = *setup_;
  model::Request& request = setup.recipe.request;
  if (changes.seed) request.seed = changes.seed;
  for (const auto& [name, value] : {std::pair("init", changes.init), std::pair("creature", changes.creature)}) {
    if (!value) continue;
    request.options.erase(name);
    request.options.emplace(name, *value);
  }
  if (changes.creature) request.settings.clear();
  for (const auto& [name, value] : changes.settings.value_or(Settings())) request.settings[name] = value;
  return setup;
}

void Session::carry_out(const command::Set& set) {
  reach_goal();
  const auto setup = std::make_shared<const Setup>(setup_with(set.changes));
  const Settings changed = set.changes.settings.value_or(Settings());
  std::vector<std::string> words;
  for (const auto& [name, value] : changed) words.push_back(fmt::format("{} = {}", name, value));
  model::Request request = resuming_request(setup->recipe);
  if (set.is_passing || set.continues) {
    // Where a drag ends, a grid of over a million cells gets kernels of its own again.
    constexpr f64 steps_watched = 0x1p16;
    request.varied = variations_around(changed);
    request.steps_of_setting = set.is_passing ? 0 : steps_watched;
  }
  announce("Applying the constants");
  try {
    go_on_with({"set " + list_words(words), setup, {}, set.continues}, std::move(request));
  } catch (const std::exception& error) {
    if (!set.is_passing) status_.error = error.what();
    publish_(status_);
    throw;
  }
}

void Session::go_on_with(Change change, model::Request request) {
  const system::Stopwatch stopwatch;
  const Recipe& recipe = change.setup->recipe;
  request.settings = recipe.request.settings;
  change.repeat = [request = std::move(request), backend = backend_](std::unique_ptr<model::Simulation>& simulation) {
    std::unique_ptr<model::Simulation> copy = resumed_copy(*simulation, request, backend);
    copy->inspector();
    simulation = std::move(copy);
  };
  change.bytes = 2 * (sizeof(Setup) + (recipe.text ? recipe.text->text().size() : 0));
  change.repeat(simulation_);
  adopt(change.setup);
  status_.pending = 0;
  setup_seconds_ = stopwatch.seconds();
  stepping_seconds_ = 0;
  timeline_.record(std::move(change), setup_seconds_);
  keep_snapshot_if_due();
  note_change();
  sample_statistics();
}

void Session::adopt(const std::shared_ptr<const Setup>& setup) {
  simulation_->inspector();
  if (std::exchange(setup_, setup) != setup) {
    ++status_.model;
    status_.title = setup->recipe.title();
  }
  failed_.reset();
  sampling_seconds_ = 0;
  pace_ = run::Pace(simulation_->stride(), slice_seconds, 2.5 * slice_seconds);
  status_.kind = simulation_->kind();
  status_.error.clear();
  status_.warning.clear();
  lap_ = {clock_.seconds(), simulation_->full_step(), simulation_->updates()};
}

}  // namespace biota::host::live
