#include <algorithm>

#include "dsl/common/code_writer.hpp"
#include "host/evolu/device_scorer.hpp"
#include "host/evolu/engine.hpp"

namespace biota::host::evolu {
namespace {

namespace entry {
BIOTA_ENTRY_POINT(found, kernels::evolu::BreedParams);
BIOTA_ENTRY_POINT(breed, kernels::evolu::BreedParams);
BIOTA_ENTRY_POINT(breed_in_blocks, kernels::evolu::BreedParams);
BIOTA_ENTRY_POINT(make_key, kernels::evolu::BreedParams);
BIOTA_ENTRY_POINT(find_leader, kernels::evolu::BreedParams);
}  // namespace entry

class CompiledGenomeEngine final : public GenomeEngine {
 public:
  CompiledGenomeEngine(const Task& task, std::shared_ptr<device::Device> device)
      : device_(std::move(device)),
        breeding_(task.breeding),
        size_(breeding_.population),
        scorer_(task.language, task.tests, device_),
        kernels_(*device_, breeding_source(device_->target()), k::breeding_threads),
        now_(*device_, size_, breeding_.max_length),
        next_(*device_, size_, breeding_.max_length),
        scores_(device_->allocate(size_ * sizeof(i64))),
        failures_(device_->allocate(size_ * sizeof(u64))),
        keys_(device_->allocate(size_ * sizeof(u64))),
        ranks_(device_->allocate(size_ * sizeof(u32))),
        leaders_(device_->allocate(breeding_.islands * sizeof(u64))) {}

  void found(kernels::RandomKey key) override { make(entry::found, size_, key); }
  void breed(kernels::RandomKey key) override {
    if (!device_->target().is_cuda()) return make(entry::breed, size_, key);
    make(entry::breed_in_blocks, kernels::round_up(breeding_.population, k::breeding_threads), key);
  }

  Standing rank() override {
    scorer_.score(now_, size_, scores_.as<i64>(), failures_.as<u64>());
    launch(entry::make_key, {size_, 10}, {});
    device_->primitives().sort_by_key(keys_.as<u64>(), ranks_.as<u32>(), size_);
    launch(entry::find_leader, {static_cast<u64>(breeding_.islands), 10}, {});
    const u64 leader = std::ranges::min(device_->fetch(leaders_.as<u64>(), breeding_.islands));
    return {device_->primitives().sum(scores_.as<i64>(), size_), k::perfect_score - static_cast<i64>(leader >> 32),
            static_cast<u32>(leader)};
  }

  std::vector<Genome> genomes(u64 first, u64 count) override { return now_.download(first, count); }
  void put(u64 first, std::span<const Genome> genomes) override { now_.upload(first, genomes); }

  std::vector<i64> scores(u64 first, u64 count) override { return device_->fetch(scores_.as<i64>() + first, count); }

 private:
  void make(const EntryPoint<k::BreedParams>& kernel, u64 threads, kernels::RandomKey key) {
    launch(kernel, {threads, 500.0 + 4 * breeding_.max_length}, key);
    std::swap(now_, next_);
  }

  void launch(const EntryPoint<k::BreedParams>& kernel, device::Work work, kernels::RandomKey key) {
    const k::BreedParams params{
        breeding_,         scorer_.alphabet(),  now_.rows(),     next_.rows(),     key,
        scores_.as<i64>(), failures_.as<u64>(), keys_.as<u64>(), ranks_.as<u32>(), leaders_.as<u64>()};
    kernels_.launch(kernel, work, params);
  }

  std::shared_ptr<device::Device> device_;
  k::Breeding breeding_;
  u64 size_;
  DeviceScorer scorer_;
  device::Kernels kernels_;
  DeviceGenomes now_;
  DeviceGenomes next_;
  device::Buffer scores_;
  device::Buffer failures_;
  device::Buffer keys_;
  device::Buffer ranks_;
  device::Buffer leaders_;
};

}  // namespace

double population_bytes(const k::Breeding& breeding) {
  constexpr double bytes_besides_genes = 60;
  return breeding.population * (2.0 * breeding.max_length + bytes_besides_genes);
}

std::unique_ptr<GenomeEngine> make_compiled_engine(const Task& task, std::shared_ptr<device::Device> device) {
  device->require_memory(population_bytes(task.breeding), fmt::format("a population of {}", task.breeding.population));
  return std::make_unique<CompiledGenomeEngine>(task, std::move(device));
}

std::string breeding_source(const Target& target) {
  dsl::CodeWriter out;
  out.include("evolu/breeding.hpp");
  out.open("namespace biota::kernels::evolu");
  for (const auto& kernel :
       {entry::found, target.is_cuda() ? entry::breed_in_blocks : entry::breed, entry::make_key, entry::find_leader})
    out.line("{}", kernel.definition(k::breeding_threads, kernel.name));
  out.close();
  return out.text();
}

}  // namespace biota::host::evolu
