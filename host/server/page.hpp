// The page at `GET /`, from which a browser watches the model. Its files are in page/, and are embedded as they are.
#pragma once

#include "host/server/exchange.hpp"

namespace biota::host::server {

/// Nothing if the path, which has no slash at its end, is not that of one of its files.
std::optional<HttpReply> page_file(std::string_view path);

}  // namespace biota::host::server
