#include "cli/ranks.hpp"

#include <thread>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "host/device/cuda_device.hpp"
#include "host/system/memory.hpp"

namespace biota::cli {
namespace {

void take_share(const host::system::Cluster& cluster, host::device::BackendOptions& options) {
  // A rank that mpirun has bound to some cores has them to itself.
  if (const int cores = host::system::available_cores(); options.cpu.threads == 0 && !host::system::is_bound_to_cores())
    options.cpu.threads = std::max(cores / cluster.local_size(), 1);
  if (cluster.local_rank() == 0 || options.cuda_device || (options.name != "cuda" && options.name != "auto") ||
      !host::device::cuda_driver_is_installed())
    return;
  try {
    options.default_gpu = cluster.local_rank() % host::device::cuda_device_count();
  } catch (const Error&) {
    // Opening the back end will say why.
  }
}

int status_of(const std::exception& error) {
  return dynamic_cast<const UsageError*>(&error) != nullptr ? bad_usage : failure;
}

}  // namespace

int on_every_rank(host::device::BackendOptions options, const RankedCommand& command) {
  const std::shared_ptr<host::system::Cluster> cluster = host::system::Cluster::join();
  if (!cluster) return command(nullptr, options);
  try {
    take_share(*cluster, options);
    return command(cluster, options);
  } catch (const std::exception& error) {
    // Most failures befall every rank, and then the first one's report is enough.
    if (cluster->rank() > 0) std::this_thread::sleep_for(std::chrono::seconds(2));
    report_error(error);
    cluster->abort(status_of(error));
    throw;
  }
}

void share_standard_input(host::system::Cluster& cluster, const std::filesystem::path& file,
                          const host::model::Request& request) {
  const auto names_it = [](const auto& option) { return is_standard_input(option.second); };
  if (!is_standard_input(file) && std::none_of(request.options.begin(), request.options.end(), names_it)) return;
  provide_standard_input(cluster.broadcast(cluster.rank() == 0 ? read_bytes("-", largest_standard_input) : ""));
}

std::optional<int> prepare_together(const std::shared_ptr<host::system::Cluster>& cluster,
                                    const std::function<void()>& prepare) {
  if (!cluster) {
    prepare();
    return std::nullopt;
  }
  const auto first_failure = [&](std::string_view own) {
    const std::vector<std::string> all = cluster->share(own);
    const auto found = std::find_if(all.begin(), all.end(), [](const std::string& status) { return !status.empty(); });
    return found == all.end() ? std::nullopt
                              : std::optional(std::pair(static_cast<int>(found - all.begin()), std::stoi(*found)));
  };
  try {
    prepare();
  } catch (const std::exception& error) {
    const auto [rank, status] = first_failure(std::to_string(status_of(error))).value();
    if (rank == cluster->rank()) report_error(error);
    return status;
  }
  const auto failed = first_failure("");
  return failed ? std::optional(failed->second) : std::nullopt;
}

}  // namespace biota::cli
