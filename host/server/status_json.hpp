// A session's status as GET /status gives it.
#pragma once

#include "host/live/status.hpp"

namespace biota::host::server {

model::Json status_to_json(const live::Status& status);
live::Status status_from_json(const model::Json& json);

}  // namespace biota::host::server
