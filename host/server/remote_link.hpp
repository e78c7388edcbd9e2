// A link to a session on a server.
#pragma once

#include "host/live/link.hpp"

namespace biota::host::server {

/// Throws an Error if the first login fails. After that the link finds its own way back to a server that it has lost,
/// and its status says so meanwhile. It stays the same user throughout. `level` may also be "highest".
std::unique_ptr<live::Link> connect(const std::string& url, const std::string& level, const std::string& password,
                                    const std::optional<std::string>& user = std::nullopt);

}  // namespace biota::host::server
