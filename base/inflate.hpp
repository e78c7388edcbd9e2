// Undoing the compression of gzip and zlib.
#pragma once

#include <functional>
#include <string_view>

namespace biota {

inline bool is_gzipped(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Takes one stream, with either wrapping, off the front of `bytes`, and gives what it holds to `take` a block at a
/// time. False if it is damaged or cut short.
bool inflate_stream(std::string_view& bytes, const std::function<void(std::string_view)>& take);

}  // namespace biota
