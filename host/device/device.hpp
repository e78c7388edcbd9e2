// Where kernels run. A simulation is written once against this, and runs on the CPU and on CUDA.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "base/target.hpp"
#include "host/device/primitives.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::host::device {

/// Device memory. Its address means something only to kernels. It must not outlive its device.
class Buffer {
 public:
  Buffer() = default;
  Buffer(std::shared_ptr<void> memory, u64 bytes) : memory_(std::move(memory)), bytes_(bytes) {}
  Buffer(Buffer&&) = default;
  Buffer& operator=(Buffer&&) = default;

  template <class T = u8>
  T* as() const {
    return static_cast<T*>(memory_.get());
  }
  u64 bytes() const { return bytes_; }

 private:
  std::shared_ptr<void> memory_;
  u64 bytes_ = 0;
};

/// An entry point made with BIOTA_KERNEL. It is good while its module lives.
struct Kernel {
  void* entry = nullptr;
  int block_threads = 1;
  /// How many of its launch indices the device runs at once.
  u64 resident_indices = 1;
  /// Its threads share memory with their block, so it cannot be launched in smaller ones.
  bool needs_whole_block = false;
};

class Module {
 public:
  virtual ~Module() = default;
  /// `block_threads` is the number that the kernel was defined with.
  virtual Kernel kernel(const std::string& name, int block_threads) = 0;
};

/// An OpenGL buffer that kernels can write while it is mapped. It is used only in the thread of its GL context, which
/// need not be the one that launches kernels.
class SharedBuffer {
 public:
  virtual ~SharedBuffer() = default;
  /// The address is good until `unmap`.
  virtual void* map() = 0;
  /// The kernels that write it must have finished.
  virtual void unmap() = 0;
};

struct Work {
  /// The kernel's body runs once for each index below this, in any order.
  u64 indices = 0;
  /// Roughly, instructions for each. It tells the CPU whether threads are worth waking, and a GPU whether the
  /// launch must be split to stay clear of a display's watchdog.
  double cost = 1;
};

/// Handing work to another of the CPU's threads takes about as long as this many instructions, if that thread is awake.
constexpr double instructions_worth_sharing = 30'000;

/// Copies and launches take effect in the order of their calls. All failures are Errors.
class Device {
 public:
  virtual ~Device() = default;

  /// As `--backend` spells it.
  virtual std::string_view name() const = 0;
  virtual std::string description() const = 0;
  virtual Target target() const = 0;
  /// The most launch indices that it runs at once. A GPU holds fewer of a large kernel: see `Kernel`.
  virtual u64 parallelism() const = 0;
  /// For `kernels::Deadline`: the clock cycles for which a thread may run in one launch, or 0 if there is no limit.
  virtual u64 thread_cycles() const { return 0; }

  /// How many threads work together: the CPU's workers, or the most in a GPU's block. The first is the default.
  virtual std::vector<int> widths() const { return {}; }
  /// One of those, for the launches that follow. It changes only their speed.
  virtual void set_width(int /*width*/) {}

  /// Throws an Error if that much cannot be allocated now. `what` starts the sentence "... needs 3 GiB".
  virtual void require_memory(double bytes, std::string_view what) const = 0;

  /// The contents are zero.
  virtual Buffer allocate(u64 bytes) = 0;
  virtual void upload(void* to, const void* from, u64 bytes) = 0;
  /// Waits for all earlier work.
  virtual void download(void* to, const void* from, u64 bytes) = 0;
  virtual void copy(void* to, const void* from, u64 bytes) = 0;

  template <class T>
  std::vector<T> fetch(const T* from, u64 count) {
    std::vector<T> values(count);
    download(values.data(), from, sizeof(T) * count);
    return values;
  }

  /// Null if the device cannot write that buffer of the current GL context, or has no need to as it is the host.
  virtual std::unique_ptr<SharedBuffer> share_gl_buffer(u32 /*name*/) { return nullptr; }

  /// `source` may include files of kernels/.
  virtual std::unique_ptr<Module> compile(const std::string& source) = 0;

  /// For devices themselves. Nothing checks that the kernel takes such parameters, as `Kernels::launch` does.
  template <class Params>
  void launch_unchecked(Kernel kernel, Work work, const Params& params) {
    static_assert(std::is_trivially_copyable_v<Params>);
    if (work.indices > 0) launch_with(kernel, work, &params, sizeof params);
  }

  virtual Primitives& primitives() = 0;

  virtual void synchronise() = 0;

 private:
  virtual void launch_with(Kernel kernel, Work work, const void* params, u64 bytes) = 0;
};

/// As `kernels::team_size` is in the device's kernels.
inline u64 team_size(const Device& device) { return device.target().is_cuda() ? kernels::warp_lanes : 1; }

/// The launch of a kernel that calls `sum_segment` for each segment of lists of `items`.
inline Work segment_work(const Device& device, u64 segments, i64 items) {
  return {segments * team_size(device), static_cast<double>(kernels::min(items, kernels::sum_segment_size))};
}

}  // namespace biota::host::device
