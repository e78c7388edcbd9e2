// JSON text from outside, which may be faulty or hostile.
#pragma once

#include "base/source.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::model {

struct ParsedJson {
  /// Null if there is a fault.
  Json value;
  /// What is wrong with the text, if anything, and how many bytes into it that was found.
  std::string fault;
  std::size_t offset = 0;
  /// The first name that an object has twice. The last of its values is kept.
  std::optional<std::string> repeated;
};

/// It takes time in proportion to the text's length. Nesting deeper than `most_depth` is a fault.
ParsedJson read_json(std::string_view text, std::size_t most_depth);
/// The same, but it throws an Error that names the file, for a fault or a repeated name.
Json read_json_file(const Source& source, std::size_t most_depth);

}  // namespace biota::host::model
