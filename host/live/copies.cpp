#include "host/live/copies.hpp"

#include "host/languages/languages.hpp"

namespace biota::host::live {
namespace {

/// What messages call such a checkpoint.
constexpr const char* name_of_copy = "the running model";

std::string checkpoint_bytes(model::Simulation& simulation) {
  std::string bytes;
  save_checkpoint(simulation, name_of_copy, &bytes);
  return bytes;
}

std::unique_ptr<model::Simulation> resumed_from(std::string_view bytes, const model::Request& request,
                                                const device::Backend& backend) {
  return languages::ModelFile(io::CheckpointReader(name_of_copy, bytes)).open(request, backend);
}

model::Snapshot checkpoint_in_memory(model::Simulation& simulation, model::Request request,
                                     const device::Backend& backend, const model::Allocator& allocate) {
  const std::string bytes = checkpoint_bytes(simulation);
  system::Pages bulk = allocate(bytes.size());
  std::ranges::copy(bytes, bulk.data());
  request.until.reset();
  std::string unsaved = simulation.unsaved_state();
  const u64 other_bytes = unsaved.size();
  auto restore = [size = bytes.size(), unsaved = std::move(unsaved), request = std::move(request), backend](
                     const u8* kept, std::unique_ptr<model::Simulation>& replaced) {
    std::unique_ptr<model::Simulation> copy =
        resumed_from({reinterpret_cast<const char*>(kept), size}, request, backend);
    copy->restore_unsaved_state(unsaved);
    replaced = std::move(copy);
  };
  return {std::move(bulk), other_bytes, std::move(restore)};
}

}  // namespace

model::Snapshot snapshot_of(model::Simulation& simulation, const model::Request& request,
                            const device::Backend& backend, const model::Allocator& allocate) {
  std::optional<model::Snapshot> own = simulation.snapshot(allocate);
  model::Snapshot snapshot = own ? std::move(*own) : checkpoint_in_memory(simulation, request, backend, allocate);
  snapshot.restore = [restore = std::move(snapshot.restore), until = simulation.until(),
                      is_met = simulation.has_met_condition()](const u8* bulk,
                                                               std::unique_ptr<model::Simulation>& put) {
    restore(bulk, put);
    if (until) put->restore_condition(*until, is_met);
  };
  return snapshot;
}

std::unique_ptr<model::Simulation> resumed_copy(model::Simulation& simulation, const model::Request& request,
                                                const device::Backend& backend) {
  return resumed_from(checkpoint_bytes(simulation), request, backend);
}

}  // namespace biota::host::live
