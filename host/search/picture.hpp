// A picture of what a search has found.
#pragma once

#include "host/search/search.hpp"

namespace biota::host::search {

/// A map is a mosaic of each bin's last picture, for which this machine runs its best setting again. Any other search
/// is a chart of its progress. Nothing if `carry_on` gives false.
std::optional<io::Image> picture_of(const Search& search, const sweep::Machines& machines,
                                    const std::function<bool()>& carry_on);

}  // namespace biota::host::search
