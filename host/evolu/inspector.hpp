// The best program so far, and how it does in each test.
#pragma once

#include "host/evolu/search.hpp"
#include "host/model/inspector.hpp"

namespace biota::host::evolu {

std::unique_ptr<model::Inspector> make_inspector(Search& search);

}  // namespace biota::host::evolu
