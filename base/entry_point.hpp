// A kernel as the host knows it. One declaration serves the code that emits the kernel and the code that launches it,
// so the C++ compiler checks that both mean the same name and the same parameters.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace biota {

template <class Params>
struct EntryPoint {
  std::string_view name;
  /// How kernel source spells `Params`.
  std::string_view params;
  /// For one of a family, such as a kernel for each field.
  int number = -1;

  EntryPoint numbered(int which) const { return {name, params, which}; }
  std::string symbol() const { return fmt::format("{}{}_kernel", name, number < 0 ? "" : std::to_string(number)); }

  /// The line of kernel source that makes it call `function` for each index.
  std::string definition(int block_threads, std::string_view function) const {
    return fmt::format("BIOTA_KERNEL({}, {}, {}, {})", symbol(), params, block_threads, function);
  }
};

}  // namespace biota

/// `Params` is written as it would be in the namespace `biota`.
#define BIOTA_ENTRY_POINT(name, Params) \
  inline constexpr EntryPoint<Params> name { #name, #Params }
