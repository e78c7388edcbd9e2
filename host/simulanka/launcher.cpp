#include "host/simulanka/launcher.hpp"

namespace biota::host::simulanka {

Launcher::Launcher(const Program& program, const dsl::simulanka::Layout& layout, device::Device& device,
                   dsl::simulanka::KernelOptions options)
    : program_(program),
      layout_(layout),
      device_(device),
      options_(options),
      kernels_(device, emit_kernels(program, layout, options), k::block_threads) {}

void Launcher::launch(const entry::Kernel& kernel, device::Work work, k::Params params) {
  params.thread_cycles = device_.thread_cycles();
  if (!pauses) return kernels_.launch(kernel, work, params);

  if (!pausing_kernels_) {
    options_.at_deadline = k::AtDeadline::pause;
    pausing_kernels_.emplace(device_, emit_kernels(program_, layout_, options_), k::block_threads);
    frame_bytes_ = frame_bytes(program_, layout_);
  }
  // Every thread may run until its deadline, so a launch has no more than run at once.
  const u64 at_once = std::min(pausing_kernels_->resident_indices(kernel), work.indices);
  if (frames_.bytes() < at_once * frame_bytes_) frames_ = device_.allocate(at_once * frame_bytes_);
  params.frames = frames_.as();
  params.frame_bytes = frame_bytes_;
  for (; params.first_thread < work.indices; params.first_thread += at_once) {
    params.piece = ++pieces_;
    for (bool has_paused = true; has_paused;) {
      pausing_kernels_->launch(kernel, {std::min(at_once, work.indices - params.first_thread), 1}, params);
      const k::Summary summary = device_.fetch(params.summary, 1)[0];
      if (summary.trouble != 0) return;
      has_paused = summary.has_paused != 0;
      constexpr u32 cleared = 0;
      if (has_paused) device_.upload(&params.summary->has_paused, &cleared, sizeof cleared);
    }
  }
}

}  // namespace biota::host::simulanka
