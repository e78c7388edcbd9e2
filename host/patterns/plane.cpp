#include "host/patterns/plane.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "host/patterns/growing_grid.hpp"
#include "host/patterns/plane_files.hpp"

namespace biota::host::patterns {
namespace {

/// Laps are no longer, so that the algorithm is thought about and the user heard.
constexpr double longest_lap_seconds = 0.1;
/// A dense grid's laps may be those of a viewer's frame.
constexpr double dense_lap_seconds = 0.01;

constexpr std::string_view sparse_mark = "sparse ";

model::Canvas canvas_around(const Universe& universe, const Frame& cells) {
  Frame frame = Frame::of(sparse::Extent::of(universe.limits()));
  if (universe.written.x.size == 0) std::tie(frame.x0, frame.x1) = std::pair(cells.x0, cells.x1);
  if (universe.written.y.size == 0) std::tie(frame.y0, frame.y1) = std::pair(cells.y0, cells.y1);
  return {frame.x1 - frame.x0,
          frame.y1 - frame.y0,
          static_cast<int>(std::clamp(640 / frame.longer_side(), 1.0, 16.0)),
          false,
          frame.x0,
          frame.y0,
          universe.is_unbounded()};
}

}  // namespace

Plane::Plane(std::unique_ptr<Engines> engines, automata::Origin origin, const BigInt& step)
    : Automaton(std::move(origin), engines->parts()),
      engines_(std::move(engines)),
      dense_pace_(stepper().stride(), dense_lap_seconds) {
  set_full_step(step);
}

/// The engine uses the forest and the devices that `engines_` has.
Plane::~Plane() { replace_engine({}); }

std::string Plane::description() const {
  const std::string rule = universe().written.text();
  if (engines_->sparse() != nullptr)
    return fmt::format("{}, {}in {}", rule, universe().is_unbounded() ? "unbounded, now " : "",
                       stepper().description());
  return fmt::format("{}, {}{}", rule, universe().is_unbounded() ? "unbounded, now in " : "", Automaton::description());
}

std::string_view Plane::backend() {
  return engines_->sparse() != nullptr ? engines_->backend().name() : Automaton::backend();
}

tuning::Decision Plane::decision() const {
  tuning::Decision decision = Automaton::decision();
  if (!engines_->has_choice() && engines_->sparse() == nullptr) return decision;
  decision.choices.emplace(decision.choices.begin(), "algorithm",
                           algorithm_names[static_cast<int>(engines_->algorithm())]);
  decision.trials += race_.trials();
  decision.seconds += race_.seconds_lost();
  if (decision.trials > 0) decision.basis = "measured";
  return decision;
}

/// HashLife takes a leap for each bit that is set in a count.
u64 Plane::stride() const {
  constexpr u64 strides_so_far = 256;
  return engines_->algorithm() == Algorithm::hashlife && !looks_on_the_way()
             ? std::bit_floor(step() / strides_so_far | 1)
             : Automaton::stride();
}

bool Plane::paces_itself() const { return !looks_on_the_way() && (is_racing() || engines_->sparse() != nullptr); }

u64 Plane::advance_freely(u64 steps, double seconds) {
  if (!paces_itself()) return Automaton::advance_freely(steps, seconds);
  const system::Stopwatch stopwatch;
  const Race::Scout scout{[&](Algorithm other) { return engines_->cost_of_change(other); },
                          [&](Algorithm other) { return engines_->rate_on_copy(other, step()); }};
  u64 done = 0;
  while (done < steps) {
    const u64 first = step();
    const double start = stopwatch.seconds();
    run_lap(std::min(steps - done, model::most_plain_steps),
            std::min({seconds, longest_lap_seconds, is_racing() ? race_.lap_seconds() : seconds}));
    const u64 taken = step() - first;
    done += taken;
    if (step() >= 2 * model::most_plain_steps) set_full_step(full_step());
    if (is_racing()) {
      const Algorithm next =
          race_.after_lap(engines_->algorithm(), static_cast<double>(taken), stopwatch.seconds() - start,
                          static_cast<double>(steps - done), is_stepped_often_, scout);
      if (next != engines_->algorithm()) try_change_to(next);
    }
    if (stopwatch.seconds() >= seconds) break;
  }
  is_stepped_often_ = is_stepped_often_ || done == steps;
  return done;
}

void Plane::run_lap(u64 most, double seconds) {
  try {
    if (SparseStore* sparse = engines_->sparse()) {
      sparse->allow_seconds(seconds);
      take_some_generations(most);
    } else {
      // Tuning may have changed the stride.
      dense_pace_.advance(tuner(), std::min(most, std::max<u64>(dense_pace_.batch() / stride(), 1) * stride()));
    }
  } catch (const model::Stopped&) {
    if (!is_racing()) throw;
    race_.rule_out(engines_->algorithm());
    if (!try_change_to(Algorithm::hashlife) && !try_change_to(Algorithm::tiles) && !try_change_to(Algorithm::dense))
      throw;
  }
}

void Plane::change_to(Algorithm algorithm) {
  if (algorithm == engines_->algorithm()) return;
  const system::Stopwatch stopwatch;
  engines_->change_to(algorithm);
  replace_engine(engines_->parts());
  dense_pace_ = run::Pace(stepper().stride(), dense_lap_seconds);
  race_.note_change(stopwatch.seconds());
}

bool Plane::try_change_to(Algorithm algorithm) {
  if (!engines_->may_use(algorithm) || race_.is_ruled_out(algorithm)) return false;
  try {
    change_to(algorithm);
    return true;
  } catch (const Error&) {
    race_.rule_out(algorithm);
    return false;
  }
}

bool Plane::can_leap() const {
  return engines_->may_use(Algorithm::hashlife) && !universe().has_edges() && !looks_on_the_way();
}

BigInt Plane::leap(const BigInt& steps, double seconds) {
  if (!can_leap()) return Automaton::leap(steps, seconds);
  if (full_step() + steps > BigInt::power_of_two(largest_count_exponent))
    throw model::Stopped("a pattern cannot go past step 2^{}", largest_count_exponent);
  change_to(Algorithm::hashlife);
  sparse::HashLife& hashlife = engines_->hashlife();
  try {
    const std::optional<int> exponent = hashlife.leap(step() % 2 == 1, steps.bit_width() - 1, seconds);
    const BigInt taken = exponent ? BigInt::power_of_two(*exponent) : 0;
    count_updates(hashlife.take_updates());
    set_full_step(full_step() + taken);
    return taken;
  } catch (const system::OutOfMemory& error) {
    throw model::Stopped("the pattern has outgrown the memory at step {}: {}", full_step().text(), error.what());
  }
}

/// The counter keeps the low bits, and with them the step's parity and its multiples of powers of two.
void Plane::set_full_step(const BigInt& step) {
  constexpr int kept_bits = 61;
  set_step(step < 2 * model::most_plain_steps ? step.low_bits(64) : (u64{1} << kept_bits) + step.low_bits(kept_bits));
  steps_wound_back_ = step - this->step();
}

std::optional<automata::CellEngine> Plane::prepare_for(std::vector<automata::Stroke>& strokes) {
  Box painted;
  for (const automata::Stroke& stroke : strokes) {
    if (stroke.value.bits >= static_cast<u64>(universe().rule->states))
      throw UsageError("{} has the states 0 to {}, and no state {}", universe().written.body,
                       universe().rule->states - 1, stroke.value.as_int());
    painted = join(painted, {stroke.x0, stroke.y, stroke.x1, stroke.y + 1});
  }
  // A dense grid is not stretched to reach cells that are painted far away.
  if (engines_->sparse() == nullptr && engines_->has_choice()) {
    const Box bounds = join(painted, store().live_cells(false).bounds);
    try_change_to(engines_->first_choice(bounds, static_cast<f64>(shape().cells())));
  }
  return std::nullopt;
}

std::vector<model::Statistic> Plane::own_statistics() {
  if (is_watched()) seen_ = Frame::of(engines_->extent());
  return {model::Statistic::of_count("population", engines_->population())};
}

u64 Plane::hash() { return hash_of_cells(*engines_); }

u32 Plane::checkpoint_version() const { return checkpoint_version_for(*engines_, full_step()); }

void Plane::save(io::CheckpointWriter& checkpoint) {
  checkpoint.put_text(universe().written.text());
  checkpoint.put_text(universe().rule_file);
  model::write_progress(checkpoint, *this);
  save_cells(*engines_, full_step(), checkpoint);
}

std::string Plane::unsaved_state() const {
  return std::string(has_goal() && engines_->sparse() != nullptr ? sparse_mark : "") + Automaton::unsaved_state();
}

/// Tiles and HashLife remember states in the same terms, and a dense grid in others.
void Plane::restore_unsaved_state(const std::string& state) {
  const bool was_sparse = state.starts_with(sparse_mark);
  if (has_goal() && was_sparse != (engines_->sparse() != nullptr))
    try_change_to(!was_sparse                       ? Algorithm::dense
                  : reach_of(*universe().rule) == 1 ? Algorithm::hashlife
                                                    : Algorithm::tiles);
  Automaton::restore_unsaved_state(state.substr(was_sparse ? sparse_mark.size() : 0));
}

/// Only for a pattern that is always on one dense grid.
std::optional<model::Snapshot> Plane::snapshot(const model::Allocator& allocate) {
  const std::shared_ptr<const automata::StoredForm> form = store().form();
  if (!form || engines_->has_choice() || looks_on_the_way()) return std::nullopt;
  const auto restore = [form, then = universe(), backend = engines_->backend(), source = origin(), step = full_step()](
                           const u8* bulk, std::unique_ptr<Simulation>& simulation) {
    auto* own = dynamic_cast<Plane*>(simulation.get());
    if (own == nullptr || own->universe().rule != then.rule) {
      auto engines = std::make_unique<Engines>(then, model::Request{.options = {{"algorithm", "dense"}}}, backend);
      engines->start_dense({});
      simulation = std::make_unique<Plane>(std::move(engines), source, step);
      own = static_cast<Plane*>(simulation.get());
    }
    // Every grid of one rule holds the same states.
    own->store().copy_in(*form, bulk);
    own->set_full_step(step);
  };
  return model::Snapshot{store().copy_out(allocate), 0, restore};
}

model::Canvas Plane::canvas() const {
  return canvas_around(universe(), universe().is_unbounded() ? Frame::of(engines_->extent()).grown(4) : Frame{});
}

model::Canvas Plane::live_canvas() const {
  if (shown_.longer_side() == 0) seen_ = Frame::of(engines_->extent());
  if (shown_.longer_side() == 0 || !shown_.holds(seen_)) shown_ = seen_.grown(12 + std::floor(seen_.longer_side() / 8));
  return canvas_around(universe(), shown_);
}

u32 Plane::colour_beyond() const {
  return universe().is_unbounded() ? palette_of(*universe().rule)[0] : Automaton::colour_beyond();
}

/// The picture must not depend on where the grid happens to end. So an unbounded side is drawn as a long one that
/// starts just outside the viewport.
io::Image Plane::render(const kernels::Viewport& viewport) {
  // Past this many cells to a pixel, samples would miss nearly all of a pattern that is mostly empty space.
  const f64 most_sampled = universe().is_unbounded() ? 16 : 1024;
  std::vector<u32> palette = palette_of(*universe().rule);
  if (viewport.units_per_pixel > most_sampled || std::max(std::abs(viewport.left), std::abs(viewport.top)) > 0x1p52) {
    // Which state a dot would show depends on the format of the leaves.
    std::fill(palette.begin() + 1, palette.end(), palette[1]);
    return overview_of(engines_->tree(), universe(), viewport, palette, palette[0]);
  }
  Box plane = universe().limits();
  if (universe().written.x.size == 0) {
    plane.x0 = static_cast<i64>(std::floor(viewport.left)) - 1;
    plane.x1 = plane.x0 + longest_grid_side;
  }
  if (universe().written.y.size == 0) {
    plane.y1 = static_cast<i64>(std::ceil(viewport.top)) + 1;
    plane.y0 = plane.y1 - longest_grid_side;
  }
  kernels::Viewport shifted = viewport;
  shifted.left -= static_cast<f64>(plane.x0);
  shifted.top -= static_cast<f64>(plane.y0);
  return renderer().render(shifted, {plane.width(), plane.height(), -plane.x0, -plane.y0, palette[0]}, step());
}

std::pair<std::unique_ptr<automata::Rows>, automata::Corner> Plane::listing() { return list_cells(*engines_); }

model::Exporter Plane::exporter(std::string_view /*option*/, const std::filesystem::path& path) {
  check_pattern_dump(shape(), path);
  return [this, path](io::OutputFile& file) { dump_cells(*engines_, full_step(), path, file); };
}

}  // namespace biota::host::patterns
