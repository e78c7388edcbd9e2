#include "host/device/merger.hpp"

#include <algorithm>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <utility>

#include "host/device/module_memo.hpp"
#include "kernels/merging.hpp"

namespace biota::host::device {
namespace {

using kernels::round_up;

constexpr u64 largest_merged_copy = 1 << 16;
constexpr u64 longest_short_list = 1 << 13;

constexpr std::string_view helper_source = R"(#include "kernels/merging.hpp"
namespace biota::kernels {
BIOTA_KERNEL(run_copy, CopyParams, merging_threads, copy_bytes)
BIOTA_KERNEL(run_scan, ShortListParams, merging_threads, scan_short_list)
BIOTA_KERNEL(run_sum, ShortListParams, merging_threads, sum_short_list)
}
)";

template <class Params>
std::string bytes_of(const Params& params) {
  return {reinterpret_cast<const char*>(&params), sizeof params};
}

struct Launch {
  Kernel kernel;
  Work work;
  std::string params;
  /// For an upload, which is a copy kernel: the bytes that its `from` is to point to.
  std::string upload;
};

struct Queue {
  std::deque<Launch> launches;
  /// Buffers and modules that the run has let go of, and its launches may still need.
  std::vector<std::shared_ptr<void>> parting;
  /// What it is waiting for.
  kernels::CopyParams download{};
};

class Hub final : public Merger, public std::enable_shared_from_this<Hub> {
 public:
  explicit Hub(std::shared_ptr<Device> real) : device(std::move(real)), helpers_(compile(std::string(helper_source))) {}

  std::shared_ptr<Device> join() override;

  std::unique_ptr<Module> compile(const std::string& source) {
    return modules_.get(source, [&] { return device->compile("#define BIOTA_MERGED\n" + source); });
  }

  Launch copying(void* to, const void* from, u64 bytes) const {
    return {copy_kernel,
            {(bytes + kernels::copy_piece - 1) / kernels::copy_piece, 50},
            bytes_of(kernels::CopyParams{static_cast<u8*>(to), static_cast<const u8*>(from), bytes})};
  }

  void enter() override {
    const std::lock_guard lock(mutex_);
    ++members_;
  }

  void leave() override {
    const std::lock_guard lock(mutex_);
    --members_;
    flush_if_all_wait();
  }

  /// Returns when the queue has been carried out.
  void wait(Queue& queue) {
    std::unique_lock lock(mutex_);
    waiting_.push_back(&queue);
    const u64 round = round_;
    flush_if_all_wait();
    flushed_.wait(lock, [&] { return round_ != round; });
    if (failure_) std::rethrow_exception(failure_);
  }

  const std::shared_ptr<Device> device;
  /// For Thrust.
  std::mutex primitives_mutex;

 private:
  void flush_if_all_wait() {
    if (waiting_.empty() || waiting_.size() < members_) return;
    try {
      failure_ = nullptr;
      carry_out();
    } catch (...) {
      failure_ = std::current_exception();
    }
    for (Queue* queue : std::exchange(waiting_, {})) *queue = {};
    ++round_;
    flushed_.notify_all();
  }

  void carry_out() {
    u64 wanted = 0;
    for (const Queue* queue : waiting_) wanted += round_up(static_cast<i64>(queue->download.bytes), 16);
    if (results_.bytes() < wanted) results_ = device->allocate(2 * wanted);
    u8* place = results_.as();
    std::vector<Launch> gathering;
    for (const Queue* queue : waiting_) {
      gathering.push_back(copying(place, queue->download.from, queue->download.bytes));
      place += round_up(static_cast<i64>(queue->download.bytes), 16);
    }

    // The run with the most left to do chooses each kernel, so that those that are ahead wait for it to catch up.
    while (true) {
      const Queue* longest = *std::max_element(waiting_.begin(), waiting_.end(), [](const Queue* a, const Queue* b) {
        return a->launches.size() < b->launches.size();
      });
      if (longest->launches.empty()) break;
      const void* entry = longest->launches.front().kernel.entry;
      std::vector<Launch> alike;
      for (Queue* queue : waiting_) {
        if (queue->launches.empty() || queue->launches.front().kernel.entry != entry) continue;
        alike.push_back(std::move(queue->launches.front()));
        queue->launches.pop_front();
      }
      launch_together(alike);
    }
    launch_together(gathering);

    const std::vector<u8> results = device->fetch(results_.as(), wanted);
    const u8* next = results.data();
    for (const Queue* queue : waiting_) {
      std::copy_n(next, queue->download.bytes, queue->download.to);
      next += round_up(static_cast<i64>(queue->download.bytes), 16);
    }
  }

  void launch_together(std::vector<Launch>& launches) {
    const u64 stride = kernels::MergedLaunch::params_offset + round_up(std::ssize(launches[0].params), 16);
    u64 bytes = stride * launches.size();
    Work most{};
    for (const Launch& launch : launches) {
      bytes += launch.upload.size();
      most = {std::max(most.indices, launch.work.indices), std::max(most.cost, launch.work.cost)};
    }
    if (most.indices == 0) return;
    if (records_.bytes() < bytes) records_ = device->allocate(2 * bytes);

    std::string records(stride * launches.size(), '\0');
    for (std::size_t i = 0; i < launches.size(); ++i) {
      Launch& launch = launches[i];
      const u8* source = records_.as() + records.size();
      if (!launch.upload.empty())
        std::memcpy(launch.params.data() + offsetof(kernels::CopyParams, from), &source, sizeof source);
      std::memcpy(&records[i * stride], &launch.work.indices, sizeof(u64));
      launch.params.copy(&records[i * stride + kernels::MergedLaunch::params_offset], launch.params.size());
      records += launch.upload;
    }
    device->upload(records_.as(), records.data(), records.size());
    const u64 slots = round_up(static_cast<i64>(most.indices), launches[0].kernel.block_threads);
    device->launch_unchecked(launches[0].kernel, {slots * launches.size(), most.cost},
                             kernels::MergedLaunch{records_.as(), stride, slots});
  }

  ModuleMemo modules_;
  std::unique_ptr<Module> helpers_;
  std::mutex mutex_;
  std::condition_variable flushed_;
  std::size_t members_ = 0;
  std::vector<Queue*> waiting_;
  u64 round_ = 0;
  std::exception_ptr failure_;
  Buffer records_;
  Buffer results_;

 public:
  const Kernel copy_kernel = helpers_->kernel("run_copy", kernels::merging_threads);
  const Kernel scan_kernel = helpers_->kernel("run_scan", kernels::merging_threads);
  const Kernel sum_kernel = helpers_->kernel("run_sum", kernels::merging_threads);
};

class MergedDevice final : public Device, private Primitives {
 public:
  explicit MergedDevice(std::shared_ptr<Hub> hub)
      : hub_(std::move(hub)), real_(*hub_->device), total_(real_.allocate(sizeof(u64))) {
    hub_->enter();
  }
  MergedDevice(const MergedDevice&) = delete;
  MergedDevice& operator=(const MergedDevice&) = delete;
  ~MergedDevice() override { hub_->leave(); }

  std::string_view name() const override { return real_.name(); }
  std::string description() const override { return real_.description(); }
  Target target() const override { return real_.target(); }
  /// The other runs fill the rest.
  u64 parallelism() const override { return std::min<u64>(real_.parallelism(), 1024); }
  u64 thread_cycles() const override { return real_.thread_cycles(); }
  void require_memory(double bytes, std::string_view what) const override { real_.require_memory(bytes, what); }

  Buffer allocate(u64 bytes) override {
    const auto buffer = std::make_shared<Buffer>(real_.allocate(bytes));
    return {
        std::shared_ptr<void>(buffer->as(), [queue = queue_, buffer](void* /*address*/) { part_with(*queue, buffer); }),
        bytes};
  }

  void upload(void* to, const void* from, u64 bytes) override {
    if (bytes > largest_merged_copy) return alone([&] { real_.upload(to, from, bytes); });
    if (bytes > 0)
      queue_->launches.emplace_back(hub_->copying(to, nullptr, bytes))
          .upload.assign(static_cast<const char*>(from), bytes);
  }

  void download(void* to, const void* from, u64 bytes) override {
    if (bytes > largest_merged_copy) return alone([&] { real_.download(to, from, bytes); });
    queue_->download = {static_cast<u8*>(to), static_cast<const u8*>(from), bytes};
    hub_->wait(*queue_);
  }

  void copy(void* to, const void* from, u64 bytes) override {
    if (bytes > 0) queue_->launches.push_back(hub_->copying(to, from, bytes));
  }

  std::unique_ptr<Module> compile(const std::string& source) override {
    return std::make_unique<HeldModule>(hub_->compile(source), queue_);
  }
  Primitives& primitives() override { return *this; }
  void synchronise() override { hub_->wait(*queue_); }

 private:
  static void part_with(Queue& queue, std::shared_ptr<void> thing) {
    if (!queue.launches.empty()) queue.parting.push_back(std::move(thing));
  }

  class HeldModule final : public Module {
   public:
    HeldModule(std::shared_ptr<Module> module, std::shared_ptr<Queue> queue)
        : module_(std::move(module)), queue_(std::move(queue)) {}
    HeldModule(const HeldModule&) = delete;
    HeldModule& operator=(const HeldModule&) = delete;
    ~HeldModule() override { part_with(*queue_, module_); }
    Kernel kernel(const std::string& name, int block_threads) override { return module_->kernel(name, block_threads); }

   private:
    std::shared_ptr<Module> module_;
    std::shared_ptr<Queue> queue_;
  };

  void launch_with(Kernel kernel, Work work, const void* params, u64 bytes) override {
    constexpr std::size_t longest_queue = 4096;
    queue_->launches.push_back({kernel, work, {static_cast<const char*>(params), bytes}});
    if (queue_->launches.size() >= longest_queue) synchronise();
  }

  /// For what cannot be merged.
  template <class Action>
  auto alone(Action action) -> decltype(action()) {
    synchronise();
    const std::lock_guard lock(hub_->primitives_mutex);
    return action();
  }

  void launch_on_list(Kernel kernel, const void* values, u32* sums, u64 count) {
    launch_unchecked(kernel, {1, 10.0 * static_cast<double>(count)},
                     kernels::ShortListParams{values, sums, count, total_.as<u64>()});
  }

  u64 total_of(Kernel kernel, const void* values, u32* sums, u64 count) {
    launch_on_list(kernel, values, sums, count);
    return fetch(total_.as<u64>(), 1)[0];
  }

  void sort_by_key(u64* keys, u32* values, u64 count) override {
    alone([&] { real_.primitives().sort_by_key(keys, values, count); });
  }

  void queue_scan(const u32* values, u32* sums, u64 count) override {
    if (count <= longest_short_list) return launch_on_list(hub_->scan_kernel, values, sums, count);
    alone([&] { real_.primitives().queue_scan(values, sums, count); });
  }

  u32 exclusive_scan(const u32* values, u32* sums, u64 count) override {
    if (count <= longest_short_list) return total_of(hub_->scan_kernel, values, sums, count);
    return alone([&] { return real_.primitives().exclusive_scan(values, sums, count); });
  }

  u64 compact(const u8* flags, u32* indices, u64 count) override {
    return alone([&] { return real_.primitives().compact(flags, indices, count); });
  }

  i64 sum(const i64* values, u64 count) override {
    if (count <= longest_short_list) return static_cast<i64>(total_of(hub_->sum_kernel, values, nullptr, count));
    return alone([&] { return real_.primitives().sum(values, count); });
  }

  std::shared_ptr<Hub> hub_;
  Device& real_;
  Buffer total_;
  std::shared_ptr<Queue> queue_ = std::make_shared<Queue>();
};

std::shared_ptr<Device> Hub::join() { return std::make_shared<MergedDevice>(shared_from_this()); }

}  // namespace

std::shared_ptr<Merger> merge_launches_on(std::shared_ptr<Device> device) {
  return std::make_shared<Hub>(std::move(device));
}

}  // namespace biota::host::device
