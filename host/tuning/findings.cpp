#include "host/tuning/findings.hpp"

#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>

#include "host/device/kernel_cache.hpp"
#include "host/system/memory.hpp"

namespace biota::host::tuning {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Findings, on_spare_gpu, choices, gpu_tried, tried)

namespace {

bool tunes(const device::Backend& backend) { return backend.tuning.is_on && !backend.ranks; }

device::KernelCache findings_cache() { return {device::KernelCache::default_folder("tuning"), {}}; }

/// It has the spare GPU's number and not its description, which only starting CUDA would give.
std::string setting_of(const device::Backend& backend, const Job& job) {
  return fmt::format("{} {} {} {}", BIOTA_VERSION, size_class(job.size), backend.device->description(),
                     backend.gpu ? backend.gpu->index() : -1);
}

/// If the job does not fit in the spare GPU's memory, this declines that GPU.
bool has_room(const device::Backend& backend, device::Device& gpu, const Job& job) {
  try {
    gpu.require_memory(job.bytes, "the model");
  } catch (const Error& error) {
    backend.gpu->decline(error.what());
    return false;
  }
  return true;
}

/// Null if the job should start on the back end's own device.
std::shared_ptr<device::Device> gpu_by_size(const device::Backend& backend, const Job& job) {
  if (!backend.gpu || !job.fills_a_gpu(backend)) return nullptr;
  if (tunes(backend) && job.bytes < static_cast<double>(system::available_memory())) return nullptr;
  const std::shared_ptr<device::Device> gpu = backend.gpu->open();
  return gpu && has_room(backend, *gpu, job) ? gpu : nullptr;
}

}  // namespace

int size_class(u64 size) { return static_cast<int>(std::bit_width(size)) / 2; }

std::optional<Findings> recall(const device::Backend& backend, const Job& job) {
  if (!tunes(backend)) return std::nullopt;
  const std::optional<std::string> text = findings_cache().find({job.kernel, setting_of(backend, job)});
  return text ? std::optional(nlohmann::json::parse(*text).get<Findings>()) : std::nullopt;
}

void remember(const device::Backend& backend, const Job& job, const Findings& findings) {
  findings_cache().put({job.kernel, setting_of(backend, job)}, nlohmann::json(findings).dump());
}

std::optional<Placement> winner_in(const Findings& findings, const device::Backend& backend) {
  if (!findings.on_spare_gpu) return Placement{backend.device, findings.choices};
  const std::shared_ptr<device::Device> gpu = backend.gpu->open();
  if (!gpu || gpu->description() != findings.gpu_tried) return std::nullopt;
  return Placement{gpu, findings.choices};
}

Placement first_placement(const device::Backend& backend, const Job& job) {
  Placement placement{backend.device};
  std::shared_ptr<device::Device> gpu = gpu_by_size(backend, job);
  if (backend.ranks) {
    // Ranks swap rows as they are stored, so all use a GPU or none does.
    const std::vector<std::string> votes = backend.ranks->cluster->share(gpu ? "gpu" : "cpu");
    if (std::ranges::count(votes, "cpu") > 0) gpu = nullptr;
  }
  if (gpu) {
    placement.device = std::move(gpu);
  } else if (const std::optional<Findings> findings = recall(backend, job)) {
    placement = winner_in(*findings, backend).value_or(placement);
    // Other programs may have taken the GPU's memory since it won, and a size class is wide.
    if (placement.device != backend.device && !has_room(backend, *placement.device, job)) placement = {backend.device};
  }
  placement.set_width();
  return placement;
}

}  // namespace biota::host::tuning
