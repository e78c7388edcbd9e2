#include "host/sweep/sweep.hpp"

#include <fstream>
#include <numeric>

#include "host/run/runner.hpp"
#include "host/sweep/sweep_runner.hpp"
#include "host/sweep/swept_options.hpp"

namespace biota::host::sweep {
namespace {

void add_file(const std::filesystem::path& path, io::Hasher& hasher) {
  if (is_standard_input(path)) return hasher.add(read_bytes(path, largest_standard_input));
  if (std::error_code ignored; std::filesystem::is_fifo(path, ignored))
    throw UsageError("{} is a pipe, and a sweep reads it for each run. Give a file, or - for standard input",
                     path.string());
  std::ifstream file(path, std::ios::binary);
  for (std::string block(1 << 16, '\0'); file.read(block.data(), std::ssize(block)).gcount() > 0;)
    hasher.add(std::string_view(block).substr(0, file.gcount()));
}

/// Fewer runs than this do not pay for the kernels of a batch.
constexpr u64 least_in_batch = 16;

}  // namespace

Sweep::Sweep(SweepPlan plan)
    : plan_(std::move(plan)), combinations_(std::exchange(plan_.parameters, {}), plan_.side_by_side) {
  const std::vector<Parameter>& parameters = combinations_.parameters();
  plan_.request.varied.merge(variations_of(parameters));
  if (!plan_.listed_seeds.empty()) plan_.seeds = plan_.lists_a_seed_for_each ? 1 : plan_.listed_seeds.size();
  if (plan_.seeds > most_runs / combinations_.size()) throw UsageError("the sweep has more than {} runs", most_runs);
  model::Request first = request_for(0);
  // A swept `rule` or `soup` stands in for a file, as the option does.
  first.options.insert(first.settings.begin(), first.settings.end());
  const languages::ModelFile file = plan_.text           ? languages::ModelFile(*plan_.text, plan_.language)
                                    : plan_.file.empty() ? languages::ModelFile(first)
                                                         : languages::ModelFile(plan_.file, plan_.language);
  language_ = &file.language();
  if (!file.is_checkpoint()) source_ = file.source();
  for (const Parameter& parameter : parameters) {
    if (source_ && stands_for_option(parameter.name, *language_, *source_, plan_.request))
      options_.insert(parameter.name);
  }

  io::Hasher hasher;
  const auto add = [&](std::string_view text) {
    hasher.add(text.size());
    hasher.add(text);
  };
  source_ ? add(source_->text()) : add_file(plan_.file, hasher);
  add(fmt::format("{} {} {} {} {}", language_->name(), seed_of(0), plan_.seeds, plan_.steps.value_or(run::never),
                  plan_.every));
  if (const auto& until = plan_.request.until) add(fmt::format("{} until {}", until->every, until->condition.text()));
  if (const auto& averaging = plan_.averaging) add(fmt::format("{} from {}", averaging->every, averaging->first_step));
  for (const u64 seed : plan_.listed_seeds) add(std::to_string(seed));
  for (const auto& [name, value] : plan_.request.options) add(name + '=' + value);
  for (const Parameter& parameter : parameters) {
    add(parameter.name);
    std::for_each(parameter.values.begin(), parameter.values.end(), add);
  }

  std::exception_ptr first_error;
  for (u64 setting = 0; setting < combinations_.size(); ++setting) {
    try {
      model::Request request = request_for(setting * plan_.seeds);
      request.warn = first_error ? WarningSink() : plan_.request.warn;
      request.on_reading = [&](const std::filesystem::path& path) { add_file(path, hasher); };
      if (source_) {
        language_->check(*source_, request);
      } else {
        // Its own seed is the first, unless another is asked for.
        request.seed = plan_.request.seed;
        plan_.request.seed = languages::ModelFile(plan_.file).open(request, {})->seed();
      }
      identity_ = hasher.long_digest();
      return;
    } catch (const Error&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

model::Request Sweep::request_for(u64 index) const {
  model::Request request{combinations_.settings(index / plan_.seeds), seed_of(index), plan_.request.options};
  request.varied = plan_.request.varied;
  request.steps_of_setting = static_cast<f64>(plan_.seeds) * static_cast<f64>(plan_.steps.value_or(run::default_steps));
  for (const std::string& name : options_) set_option(request, name, request.settings.extract(name).mapped());
  return request;
}

Sweep Sweep::with_values(std::vector<Parameter> parameters, u64 count) const {
  Sweep other = *this;
  other.combinations_ = Combinations(std::move(parameters), count);
  return other;
}

Sweep Sweep::with_first_seed() const {
  Sweep other = *this;
  other.plan_.listed_seeds = {seed_of(0)};
  other.plan_.seeds = 1;
  return other;
}

void Sweep::record(RecorderMaker recorders, std::string_view recorded) {
  recorders_ = std::move(recorders);
  io::Hasher hasher;
  hasher.add(identity_);
  hasher.add(recorded);
  identity_ = hasher.long_digest();
}

std::unique_ptr<model::Simulation> Sweep::open(u64 index, const device::Backend& backend) const {
  std::unique_ptr<model::Simulation> simulation = open_plain(index, backend);
  if (plan_.request.until) simulation->stop_when(*plan_.request.until);
  return simulation;
}

std::unique_ptr<model::Simulation> Sweep::open_plain(u64 index, const device::Backend& backend) const {
  // What is said in opening a model was said when the sweep was checked. Of what comes later, the first will do.
  const auto is_running = std::make_shared<bool>(false);
  model::Request request = request_for(index);
  request.warn = [is_running, warn = plan_.request.warn, has_warned = has_warned_,
                  setting = request.settings](const biota::Report& report) {
    if (!*is_running || has_warned->exchange(true)) return;
    std::string where;
    for (const auto& [name, value] : setting) where += fmt::format(" and {}={}", name, value);
    if (warn) warn({fmt::format("{}{}. Other runs may do so too\n", trim(report.text), where)});
  };
  std::unique_ptr<model::Simulation> simulation =
      source_ ? language_->start(*source_, request, backend) : languages::ModelFile(plan_.file).open(request, backend);
  *is_running = true;
  return simulation;
}

void Sweep::check_on(const device::Backend& backend) const {
  const bool needs_sample = plan_.request.until || recorders_ || plan_.averaging;
  // A run that is small enough for a batch is soon opened by the reference, which compiles nothing.
  const std::shared_ptr<model::Simulation> sample =
      needs_sample ? open_sample(batch_capacity(backend) ? device::Backend() : backend) : nullptr;
  if (!sample) return;
  if (plan_.request.until) sample->stop_when(*plan_.request.until);
  const u64 steps = plan_.steps.value_or(run::usual_steps(*sample));
  if (plan_.averaging && plan_.averaging->first_step > sample->step() + steps)
    throw UsageError("--average-from {}: the runs end at step {}", plan_.averaging->first_step, sample->step() + steps);
  recorders_for(size() - 1, *sample, steps);
}

std::shared_ptr<model::Simulation> Sweep::open_sample(const device::Backend& backend) const {
  try {
    return open_plain(size() - 1, backend);
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<model::Batch> Sweep::batch_for(u64 index, const device::Backend& backend) const {
  try {
    return source_ && backend.device && !recorders_ && size() >= least_in_batch
               ? language_->batch(*source_, request_for(index), backend)
               : nullptr;
  } catch (const Error&) {
    return nullptr;
  }
}

std::optional<u64> Sweep::batch_capacity(const device::Backend& backend) const {
  const std::unique_ptr<model::Batch> batch = batch_for(0, backend);
  return batch ? std::optional(batch->capacity()) : std::nullopt;
}

u64 Sweep::start_batch(std::unique_ptr<model::Batch>& batch, std::span<const u64> indices,
                       const device::Backend& backend) const {
  if (!batch) batch = batch_for(indices[0], backend);
  if (!batch) return 0;
  std::vector<model::Request> requests;
  for (const u64 index : indices.first(std::min<u64>(indices.size(), batch->capacity())))
    requests.push_back(request_for(index));
  // With that many seeds, more runs of the same setting come before or after these. The last few runs of a sweep are
  // likely to have the kernel of those before them.
  const u64 least = indices.back() + 1 == size() ? std::min<u64>(indices.size(), least_in_batch) : least_in_batch;
  return batch->start(requests, plan_.seeds >= least_in_batch ? 1 : least);
}

std::unique_ptr<model::Batch> Sweep::sample_batch(const device::Backend& backend) const {
  std::vector<u64> first(std::min(size(), least_in_batch));
  std::iota(first.begin(), first.end(), 0);
  std::unique_ptr<model::Batch> batch;
  return start_batch(batch, first, backend) > 0 ? std::move(batch) : nullptr;
}

std::unique_ptr<Runner> Sweep::runner(const device::Backend& backend) const {
  return make_sweep_runner(*this, backend);
}

}  // namespace biota::host::sweep
