// The ways in which HTTP wraps text: percent signs in an address, and compression of a body.
#pragma once

#include <string>

#include "kernels/platform.hpp"

namespace biota::host::server {

/// For a value in a query.
std::string percent_encoded(std::string_view text);
/// In a query, a plus stands for a space. A percent sign that two hex digits do not follow stands for itself.
std::string percent_decoded(std::string_view text, bool is_query);

/// `coding` is the Content-Encoding, in lower case. Throws an HttpError if it is unknown, if the body is damaged, or as
/// soon as the result passes `most_bytes`.
std::string decoded_body(std::string body, std::string_view coding, u64 most_bytes);

}  // namespace biota::host::server
