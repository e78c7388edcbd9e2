// A command under mpirun.
#pragma once

#include "host/model/language.hpp"

namespace biota::cli {

using RankedCommand =
    std::function<int(const std::shared_ptr<host::system::Cluster>&, const host::device::BackendOptions&)>;

/// Calls `command` with the cluster, or null, and with this rank's share of its machine: its own GPU, and cores that
/// no other rank has. A failure on any rank ends them all.
int on_every_rank(host::device::BackendOptions options, const RankedCommand& command);

/// Every rank calls `prepare`. If it throws on any, the first of those reports it, and all give its exit status.
std::optional<int> prepare_together(const std::shared_ptr<host::system::Cluster>& cluster,
                                    const std::function<void()>& prepare);

/// If the file or an option is "-", gives every rank what rank 0 reads there. Every rank must call it.
void share_standard_input(host::system::Cluster& cluster, const std::filesystem::path& file,
                          const host::model::Request& request);

}  // namespace biota::cli
