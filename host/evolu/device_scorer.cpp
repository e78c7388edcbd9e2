#include "host/evolu/device_scorer.hpp"

#include <algorithm>
#include <bit>

#include "dsl/common/code_writer.hpp"

namespace biota::host::evolu {

namespace {

namespace entry {
BIOTA_ENTRY_POINT(decode, kernels::evolu::ScoreParams);
BIOTA_ENTRY_POINT(score_decoded, kernels::evolu::ScoreParams);
BIOTA_ENTRY_POINT(score, kernels::evolu::ScoreParams);
BIOTA_ENTRY_POINT(trace, kernels::evolu::ScoreParams);
}  // namespace entry

u64 capacity_for(i64 longest_genome) { return std::bit_ceil(std::max<u64>(longest_genome, 128)); }

}  // namespace

DeviceGenomes::DeviceGenomes(device::Device& device, u64 count, i64 stride)
    : device_(&device),
      count_(count),
      stride_(stride),
      bytes_(device.allocate(count * stride)),
      lengths_(device.allocate(count * sizeof(i32))) {}

void DeviceGenomes::upload(u64 first, std::span<const Genome> genomes) {
  std::vector<u8> bytes(genomes.size() * stride_);
  std::vector<i32> lengths;
  for (const Genome& genome : genomes) {
    std::ranges::copy(genome, &bytes[lengths.size() * stride_]);
    lengths.push_back(static_cast<i32>(genome.size()));
  }
  device_->upload(rows().row(first), bytes.data(), bytes.size());
  device_->upload(rows().lengths + first, lengths.data(), lengths.size() * sizeof(i32));
}

std::vector<Genome> DeviceGenomes::download(u64 first, u64 count) const {
  const std::vector<u8> bytes = device_->fetch(rows().row(first), count * stride_);
  // A faulty GPU may give any length at all.
  const std::vector<i32> lengths = device_->fetch(rows().lengths + first, count);
  std::vector<Genome> genomes;
  for (u64 i = 0; i < count; ++i)
    genomes.emplace_back(&bytes[i * stride_], &bytes[i * stride_] + std::min<u64>(lengths[i], stride_));
  return genomes;
}

template <class T>
const T* DeviceScorer::keep(const std::vector<T>& values) {
  T* place = tables_.emplace_back(device_->allocate(values.size() * sizeof(T))).template as<T>();
  device_->upload(place, values.data(), values.size() * sizeof(T));
  return place;
}

DeviceScorer::DeviceScorer(const Language& language, const Tests& tests, std::shared_ptr<device::Device> device)
    : device_(std::move(device)) {
  std::vector<k::Op> ops;
  for (std::size_t byte = 0; byte < k::digit_bit; ++byte)
    ops.push_back(language.commands()[byte % language.commands().size()].standard.value_or(k::Op::separator));
  const std::vector<i32> weights = step_weights(tests, language.outputs().size());
  std::vector<k::Step> steps;
  std::vector<u8> expected{0};
  std::vector<i32> steps_of_input(language.inputs().size());
  for (const dsl::evolu::TestStep& step : tests) {
    if (step.input != k::start_signal) ++steps_of_input[step.input];
    u64 set = 0;
    for (const u8 output : step.expected) set |= u64{1} << output;
    steps.push_back({set, step.input, static_cast<i32>(expected.size()), static_cast<i32>(step.expected.size()),
                     weights[steps.size()]});
    expected.insert(expected.end(), step.expected.begin(), step.expected.end());
  }
  params_ = {
      .alphabet = {keep(ops), static_cast<i32>(language.inputs().size()), static_cast<i32>(language.outputs().size())},
      .steps = keep(steps),
      .expected = keep(expected),
      .step_count = static_cast<i32>(steps.size()),
      .steps_of_input = keep(steps_of_input)};
}

device::Kernels& DeviceScorer::kernels_for(i64 stride) {
  const u64 capacity = capacity_for(stride);
  if (const auto found = kernels_.find(capacity); found != kernels_.end()) return found->second;
  return kernels_.try_emplace(capacity, *device_, scoring_source(stride, device_->target()), k::block_threads)
      .first->second;
}

u64 DeviceScorer::make_workspaces(u64 threads, i64 stride) {
  // Long genomes would take gigabytes to fill a large GPU. With this much, a few thousand of the longest run at once.
  constexpr u64 most_bytes = 1 << 30;
  const u64 workspace_bytes = k::Workspace::bytes_of_thread(static_cast<i64>(capacity_for(stride)));
  const u64 thread_bytes = 2 * workspace_bytes + sizeof(k::Outline) + sizeof(u64) + sizeof(u32);
  const u64 count =
      kernels::round_up(static_cast<i64>(std::clamp<u64>(threads, 1, most_bytes / thread_bytes)), kernels::warp_lanes);
  if (workspaces_.bytes() < count * thread_bytes) {
    workspaces_ = {};
    device_->require_memory(static_cast<double>(count * thread_bytes), "decoding the genomes");
    workspaces_ = device_->allocate(count * thread_bytes);
  }
  params_.decoded = workspaces_.as();
  params_.workspaces = params_.decoded + count * workspace_bytes;
  params_.outlines = reinterpret_cast<k::Outline*>(params_.workspaces + count * workspace_bytes);
  params_.weights = reinterpret_cast<u64*>(params_.outlines + count);
  params_.order = reinterpret_cast<u32*>(params_.weights + count);
  return count;
}

void DeviceScorer::score(const DeviceGenomes& genomes, u64 count, i64* scores, u64* failures) {
  params_.failures = failures;
  params_.genomes = genomes.rows();
  params_.scores = scores;
  const i64 stride = params_.genomes.stride;
  device::Kernels& kernels = kernels_for(stride);
  const auto cost = static_cast<double>(stride * (20 + params_.step_count));
  if (!device_->target().is_cuda()) return kernels.launch(entry::score, {count, cost}, params_);

  const u64 at_once = make_workspaces(std::min(count, kernels.resident_indices(entry::score_decoded)), stride);
  for (params_.first = 0; params_.first < count; params_.first += at_once) {
    const u64 piece = std::min(at_once, count - params_.first);
    kernels.launch(entry::decode, {piece, 20.0 * static_cast<double>(stride)}, params_);
    device_->primitives().sort_by_key(params_.weights, params_.order, piece);
    kernels.launch(entry::score_decoded, {piece, cost}, params_);
  }
}

std::vector<i64> DeviceScorer::score(std::span<const Genome> genomes) {
  i64 longest = 1;
  for (const Genome& genome : genomes) longest = std::max(longest, std::ssize(genome));
  if (!batch_ || batch_->count() < genomes.size() || batch_->rows().stride < longest) {
    batch_.emplace(*device_, genomes.size(), std::bit_ceil(static_cast<u64>(longest)));
    batch_scores_ = device_->allocate(genomes.size() * sizeof(i64));
  }
  batch_->upload(0, genomes);
  score(*batch_, genomes.size(), batch_scores_.as<i64>());
  return device_->fetch(batch_scores_.as<i64>(), genomes.size());
}

std::vector<u8> DeviceScorer::trace(const Genome& genome) {
  DeviceGenomes one(*device_, 1, std::max<i64>(std::ssize(genome), 1));
  one.upload(0, std::span(&genome, 1));
  std::vector<u8> heard(params_.step_count * (genome.size() / 2 + 1));
  const device::Buffer buffer = device_->allocate(heard.size());
  params_.genomes = one.rows();
  params_.heard = buffer.as();
  if (device_->target().is_cuda()) make_workspaces(1, one.rows().stride);
  kernels_for(one.rows().stride).launch(entry::trace, {1}, params_);
  device_->download(heard.data(), buffer.as(), heard.size());
  return heard;
}

std::string scoring_source(i64 longest_genome, const Target& target) {
  dsl::CodeWriter out;
  out.include("evolu/scoring.hpp");
  out.open("namespace biota::kernels::evolu");
  const auto kernels = target.is_cuda() ? std::vector{entry::decode, entry::score_decoded, entry::trace}
                                        : std::vector{entry::score, entry::trace};
  for (const auto& kernel : kernels)
    out.line("{}",
             kernel.definition(k::block_threads, fmt::format("{}<{}>", kernel.name, capacity_for(longest_genome))));
  out.close();
  return out.text();
}

}  // namespace biota::host::evolu
