// A language's tests on a device, and genomes in its memory.
#pragma once

#include <map>

#include "host/device/kernels.hpp"
#include "host/evolu/evaluator.hpp"

namespace biota::host::evolu {

class DeviceGenomes {
 public:
  DeviceGenomes(device::Device& device, u64 count, i64 stride);

  void upload(u64 first, std::span<const Genome> genomes);
  std::vector<Genome> download(u64 first, u64 count) const;

  k::Genomes rows() const { return {bytes_.as<u8>(), lengths_.as<i32>(), stride_}; }
  u64 count() const { return count_; }

 private:
  device::Device* device_;
  u64 count_;
  i64 stride_;
  device::Buffer bytes_;
  device::Buffer lengths_;
};

class DeviceScorer {
 public:
  /// The language must be of standard commands.
  DeviceScorer(const Language& language, const Tests& tests, std::shared_ptr<device::Device> device);

  /// The first `count`, into device memory.
  void score(const DeviceGenomes& genomes, u64 count, i64* scores, u64* failures = nullptr);
  std::vector<i64> score(std::span<const Genome> genomes);
  /// As `ScoreParams::heard`, with some zeros after.
  std::vector<u8> trace(const Genome& genome);

  const k::Alphabet& alphabet() const { return params_.alphabet; }

 private:
  /// For rows of that length. They are compiled at the first call.
  device::Kernels& kernels_for(i64 stride);
  /// For about that many threads of a GPU, and gives how many.
  u64 make_workspaces(u64 threads, i64 stride);
  template <class T>
  const T* keep(const std::vector<T>& values);

  std::shared_ptr<device::Device> device_;
  std::vector<device::Buffer> tables_;
  /// By the longest genome that they take.
  std::map<u64, device::Kernels> kernels_;
  k::ScoreParams params_{};
  device::Buffer workspaces_;
  /// For the caller's genomes, and kept for the next call.
  std::optional<DeviceGenomes> batch_;
  device::Buffer batch_scores_;
};

std::string scoring_source(i64 longest_genome, const Target& target);

}  // namespace biota::host::evolu
