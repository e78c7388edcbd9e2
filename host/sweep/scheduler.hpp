// Shares a campaign's runs out among threads and ranks.
#pragma once

#include "host/sweep/backend_chooser.hpp"
#include "host/sweep/journal.hpp"

namespace biota::host::sweep {

/// Does the runs that the journal lacks. `carry_on` is called several times a second while no result is being added,
/// and false stops the work.
Effort lead_campaign(const Campaign& campaign, Journal& journal, const Machines& machines,
                     const std::function<bool(const Effort&)>& carry_on);

/// For every rank but the first. It returns when the first has no more to give.
void follow_campaign(const Campaign& campaign, const Machines& machines, const std::function<bool()>& carry_on);

}  // namespace biota::host::sweep
