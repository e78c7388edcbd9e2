#include "host/model/evolving.hpp"

#include <limits>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::model {

Evolving::Evolving(Source source, Settings settings, const Request& request)
    : source_(std::move(source)), settings_(std::move(settings)), seed_(request.seed.value_or(Request::default_seed)) {
  const std::optional<std::string> text = request.option("until-fitness");
  if (!text) return;
  goal_ = parse_number<i32>(*text);
  if (!goal_) throw UsageError("--until-fitness {}: it must be a whole number that fits in 32 bits", *text);
}

std::string Evolving::progress() const {
  if (!has_statistics()) return "";
  return fmt::format("average {}  best {}  global best {}", average_, best_, global_best());
}

void Evolving::take_steps(u64 steps) {
  for (u64 i = 0; i < steps && !has_reached_goal(); ++i) run_generation();
}

std::vector<Statistic> Evolving::statistics() {
  constexpr f64 none = std::numeric_limits<f64>::quiet_NaN();
  if (!has_statistics()) return {{"best", none}, {"average", none}, {"global_best", none}};
  return {{"best", best_}, {"average", average_}, {"global_best", global_best()}};
}

void Evolving::count_generation(u64 updates) {
  ++generation_;
  updates_ += updates;
}

bool Evolving::record_scores(i64 best, i64 average) {
  best_ = best;
  average_ = average;
  if (record_ && best <= *record_) return false;
  restore_record(best, generation_);
  return true;
}

void Evolving::restore_record(i64 score, u64 generation) {
  record_ = score;
  record_generation_ = generation;
}

void Evolving::save_head(io::CheckpointWriter& checkpoint) const {
  write_saved_program(checkpoint, source_, settings_);
  write_progress(checkpoint, *this);
}

void Evolving::restore_head(io::CheckpointReader& checkpoint, std::optional<u64> new_seed) {
  const Progress saved = read_progress(checkpoint, new_seed);
  seed_ = saved.seed;
  generation_ = saved.step;
}

std::vector<OptionSpec> evolving_options() {
  return {
      OptionSpec{"until-fitness", OptionSpec::Kind::value, "N",
                 "Stop after the generation that reaches this; also for evolu"}
          .lasting(),
      {"best", OptionSpec::Kind::output, "FILE", "The best ever seen: .json or .png; for evolu .json, .txt or .evolu"}};
}

}  // namespace biota::host::model
