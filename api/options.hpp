// The public Options, in the engine's terms.
#pragma once

#include "api/include/biota/biota.hpp"
#include "host/model/language.hpp"

namespace biota {

host::device::BackendOptions backend_options_of(const Options& options);
host::model::Request request_of(const Options& options);

}  // namespace biota
