#include "host/live/session.hpp"

#include <cmath>

#include "base/text.hpp"
#include "host/run/recorder.hpp"

namespace biota::host::live {

namespace {

/// How long it steps before it looks for commands.
constexpr double slice_seconds = 0.025;

}  // namespace

Session::Session(device::Backend backend, SessionOptions options, std::function<void(const Status&)> publish)
    : backend_(std::move(backend)), options_(options), publish_(std::move(publish)) {
  status_.backend = backend_.name();
}

model::Simulation& Session::simulation() {
  if (!simulation_) throw model::Refusal("no model is open");
  return *simulation_;
}

void Session::open(Recipe recipe, const std::optional<std::filesystem::path>& checkpoint) {
  // With nothing to fall back on, a faulty file stays the one to watch, so that mending it opens it.
  if (!simulation_) original_ = recipe_ = recipe;
  Recipe first = recipe;
  if (checkpoint) {
    first = {*checkpoint,
             std::nullopt,
             {.warn = recipe.request.warn, .print = recipe.request.print, .until = recipe.request.until}};
    first.request.options = lasting_options(recipe.request, recipe.model_file().language());
  }
  load("Opening " + recipe.title(), first, false);
  original_ = recipe_ = std::move(recipe);
  status_.rate = options_.rate.value_or(simulation_->inspector().usual_rate());
  set_running(options_.running);
  publish_(status_);
}

void Session::load(const std::string& doing, const Recipe& recipe, bool keeps_state) {
  status_.busy = doing;
  publish_(status_);
  status_.busy.clear();

  const double start = clock_.seconds();
  const auto watch = std::make_shared<FileWatch>();
  model::Request request = recipe.request;
  request.print = [this, also = request.print](std::string_view text) {
    add_to_log(text);
    if (also) also(text);
  };
  request.warn = [this, also = request.warn](const Report& report) {
    add_to_log(report.text);
    if (also) also(report);
  };
  request.on_reading = [watch, first = request.on_reading](const std::filesystem::path& path) {
    if (first) first(path);
    watch->add(path);
  };
  try {
    if (keeps_state) {
      const system::TemporaryFolder folder;
      save_checkpoint(simulation(), folder.path() / "now.biota");
      request = {.settings = request.settings, .warn = request.warn, .print = request.print, .until = request.until};
      adopt(languages::ModelFile(folder.path() / "now.biota").open(request, backend_), true);
    } else {
      if (!recipe.file.empty() && !io::is_checkpoint(recipe.file)) watch->add(recipe.file);
      adopt(recipe.model_file().open(request, backend_), false);
      watch_ = *watch;
    }
  } catch (const std::exception& error) {
    if (!simulation_) watch_ = *watch;
    status_.error = error.what();
    publish_(status_);
    throw;
  }
  setup_seconds_ = clock_.seconds() - start;
  stepping_seconds_ = 0;
  recipe_ = recipe;
  status_.title = recipe.title();
}

void Session::adopt(std::unique_ptr<model::Simulation> simulation, bool keeps_state) {
  simulation->inspector();
  simulation_ = std::move(simulation);
  if (!keeps_state) {
    series_ = {};
    doubling_.reset();
    status_.doubling = false;
    first_step_ = simulation_->step();
    const std::optional<u64> steps = std::exchange(options_.steps, std::nullopt);
    pause_at_ = steps ? std::optional(simulation_->step() + *steps) : simulation_->own_step_count();
    if (!steps && pause_at_ <= simulation_->step()) pause_at_.reset();
  }
  pace_ = run::Pace(simulation_->stride(), slice_seconds, 2.5 * slice_seconds);
  ++status_.model;
  status_.kind = simulation_->kind();
  status_.error.clear();
  status_.pending = 0;
  lap_ = {clock_.seconds(), simulation_->full_step(), simulation_->updates()};
  note_change();
  sample_statistics();
}

Recipe Session::recipe_with(const command::Changes& changes) {
  simulation();
  Recipe recipe = recipe_;
  if (changes.seed) recipe.request.seed = changes.seed;
  for (const auto& [name, value] : {std::pair("init", changes.init), std::pair("creature", changes.creature)}) {
    if (!value) continue;
    recipe.request.options.erase(name);
    recipe.request.options.emplace(name, *value);
  }
  if (changes.creature) recipe.request.settings.clear();
  for (const auto& [name, value] : changes.settings.value_or(Settings())) recipe.request.settings[name] = value;
  return recipe;
}

Json Session::call(const Command& command) {
  Json answer;
  const auto take = [&](const auto& each) {
    if constexpr (std::is_void_v<decltype(carry_out(each))>) {
      carry_out(each);
    } else {
      answer = carry_out(each);
    }
  };
  std::visit(take, command);
  if (signature_of(command).level != Level::read) publish_(status_);
  return answer;
}

Json Session::carry_out(const command::Ask& ask) { return simulation().inspector().ask(ask.topic, ask.members); }

Json Session::carry_out(const command::Edit& edit) {
  Json answer = simulation().inspector().edit(edit.edit, edit.members);
  if (simulation_->has_met_condition()) simulation_->test_condition();
  note_change();
  return answer;
}

Json Session::carry_out(command::Hash /*hash*/) {
  return {{"step", simulation().capped_step()}, {"hash", model::hash_text(simulation().hash())}};
}

void Session::carry_out(const command::Run& run) {
  simulation();
  status_.rate = std::min(run.rate.value_or(status_.rate), unlimited);
  status_.doubling = run.doubling.value_or(status_.doubling && !run.rate);
  if (status_.doubling != doubling_.has_value())
    doubling_ = status_.doubling ? std::optional(Doubling(status_.rate)) : std::nullopt;
  set_running(run.running.value_or(status_.running));
}

void Session::carry_out(command::Step step) {
  simulation();
  set_running(false);
  status_.pending += step.count;
}

void Session::carry_out(command::Stop /*stop*/) {
  set_running(false);
  status_.pending = 0;
}

void Session::carry_out(const command::Open& wanted) {
  open({wanted.path, std::nullopt, {.warn = original_.request.warn, .print = original_.request.print}});
}

void Session::carry_out(const command::Save& save) { run::save_or_dump(simulation(), save.path); }

Drawn Session::draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface) {
  const bool settled = simulation().inspector().draw(viewport, look, surface);
  return {status_.version, status_.step, settled};
}

void Session::set_running(bool running) {
  if (running && !status_.running) {
    credit_ = 1;
    credited_at_ = clock_.seconds();
    lap_ = {credited_at_, simulation_->full_step(), simulation_->updates()};
  }
  status_.running = running && !status_.finished;
  if (!status_.running || status_.rate == 0) status_.steps_per_second = status_.updates_per_second = 0;
}

BigInt Session::steps_due() {
  if (status_.pending > 0) return std::min(status_.pending, steps_to_next_point());
  if (!status_.running || (status_.rate == 0 && !doubling_)) return 0;
  const double now = clock_.seconds();
  BigInt steps;
  if (doubling_) {
    // It stops well short of the last step that there can be.
    steps = doubling_->steps_due(now, simulation_->can_leap() ? largest_count_exponent - 32 : 32);
  } else {
    credit_ = std::min(credit_ + (now - std::exchange(credited_at_, now)) * status_.rate, 1.5 + 0.1 * status_.rate);
    steps =
        status_.rate >= unlimited ? steps_to_next_point() : std::min(static_cast<u64>(credit_), steps_to_next_point());
  }
  return pause_at_ ? std::min(steps, BigInt(*pause_at_ - simulation_->step())) : steps;
}

/// A young run takes short batches, so that its plots have detail.
u64 Session::steps_to_next_point() const {
  const u64 stride = simulation_->stride();
  return std::max<u64>((status_.step - std::min(first_step_, status_.step)) / (128 * stride), 1) * stride;
}

void Session::take_steps(const BigInt& steps) {
  const bool is_racing = status_.running && status_.rate >= unlimited && pause_at_;
  simulation_->tuner().expect(is_racing ? *pause_at_ - simulation_->step() : status_.pending);
  try {
    const run::Pace::Taken taken = pace_.advance_some(*simulation_, steps);
    stepping_seconds_ += taken.seconds;
    if (doubling_ && status_.pending == 0) doubling_->note_taken(taken.steps);
    status_.pending -= std::min(BigInt(status_.pending), taken.steps).low_bits(64);
    credit_ = std::max(credit_ - taken.steps.approximate(), 0.0);
  } catch (const std::exception& error) {
    status_.error = error.what();
    status_.pending = 0;
    set_running(false);
  }
  const double now = clock_.seconds();

  note_change();
  if (status_.running && now - lap_.time > 0.5) {
    status_.steps_per_second = (simulation_->full_step() - lap_.step).approximate() / (now - lap_.time);
    status_.updates_per_second = static_cast<f64>(simulation_->updates() - lap_.updates) / (now - lap_.time);
    lap_ = {now, simulation_->full_step(), simulation_->updates()};
  }
}

void Session::reload_if_changed() {
  if (!watch_.has_settled_after_change()) return;
  try {
    simulation_ ? load("Reloading " + original_.title(), original_, false) : open(original_);
  } catch (const std::exception&) {
    // It is in the status, and the old model runs on.
  }
  publish_(status_);
}

double Session::work() {
  constexpr double idle = 0.1;
  if (options_.watches_files && clock_.seconds() >= next_file_check_) {
    next_file_check_ = clock_.seconds() + idle;
    reload_if_changed();
  }
  if (!simulation_) return idle;

  const u64 version = status_.version;
  const u64 samples = status_.samples;
  const bool was_running = status_.running;
  const double start = clock_.seconds();
  bool moving = true;
  for (BigInt steps = 1; steps > 0 && moving && clock_.seconds() - start < slice_seconds / 2;) {
    steps = steps_due();
    if (steps > 0) take_steps(steps);
    if (pause_at_ && simulation_->step() >= *pause_at_) {
      pause_at_.reset();
      set_running(false);
    }
    moving = status_.pending > 0 || (status_.running && (status_.rate > 0 || doubling_));
    if (sampled_version_ != status_.version && (!moving || clock_.seconds() >= next_sample_)) sample_statistics();
  }
  if (status_.version != version || status_.samples != samples || status_.running != was_running) publish_(status_);

  if (!moving) return idle;
  constexpr double shortest_wait = 0.002;
  if (doubling_ && status_.pending == 0) return doubling_->is_within_frame() ? 0 : shortest_wait;
  if (status_.pending > 0 || status_.rate >= unlimited || credit_ >= 1) return 0;
  return std::clamp((1 - credit_) / status_.rate - (clock_.seconds() - credited_at_), shortest_wait, idle);
}

void Session::note_change() {
  if (simulation_->full_step() < lap_.step) lap_ = {clock_.seconds(), simulation_->full_step(), simulation_->updates()};
  ++status_.version;
  status_.description = simulation_->description();
  status_.backend = simulation_->backend();
  device_ = simulation_->tunable() != nullptr ? simulation_->tunable()->placement().device.get() : nullptr;
  status_.seed = simulation_->seed();
  status_.step = simulation_->capped_step();
  status_.step_digits = simulation_->full_step().text();
  status_.canvas = simulation_->inspector().canvas();
  status_.finished = simulation_->has_finished();
  if (!status_.finished) return;
  status_.pending = 0;
  set_running(false);
}

/// Counting takes at most a twentieth of a run's time.
void Session::sample_statistics() {
  const double start = clock_.seconds();
  sampled_version_ = status_.version;
  try {
    status_.statistics = simulation_->statistics();
    if (simulation_->has_statistics()) series_.add(status_.step, status_.statistics);
    ++status_.samples;
  } catch (const std::exception& error) {
    if (status_.error.empty()) status_.error = error.what();
  }
  next_sample_ = start + 20 * (clock_.seconds() - start);
}

void Session::add_to_log(std::string_view text) {
  constexpr std::size_t most_lines = 200;
  if (text.ends_with('\n')) text.remove_suffix(1);
  for (const std::string_view line : split(text, '\n')) {
    log_.emplace_back(line.substr(0, 400));
    if (log_.size() > most_lines) log_.pop_front();
  }
}

}  // namespace biota::host::live
