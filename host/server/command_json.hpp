// Commands as they cross HTTP: a name in the path, and members in the body.
#pragma once

#include "host/live/commands.hpp"

namespace biota::host::server {

/// With none of its members set. Throws NotFound for a name that a request may not give.
live::Command command_named(std::string_view name);
/// Throws a UsageError for a member that is missing or of the wrong type.
live::Command with_members(live::Command command, const model::Json& members);

model::Json members_of(const live::Command& command);

}  // namespace biota::host::server
