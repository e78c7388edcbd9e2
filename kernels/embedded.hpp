// The text of the files in this folder, embedded at build time for the run-time compilers.
#pragma once

#include <string>
#include <string_view>

namespace biota::kernels {

/// An entry of a list that cmake/embed.cmake writes.
struct EmbeddedFile {
  std::string_view path;
  std::string_view text;
};

/// `source` with each `#include "kernels/..."` replaced by that file, once, so that it compiles on its own.
std::string expand_includes(std::string_view source);

}  // namespace biota::kernels
