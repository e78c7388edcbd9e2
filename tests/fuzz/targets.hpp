// Each parser as a function of any bytes. An Error is a right answer; any other exception, or a crash, is a fault.
#pragma once

#include <optional>
#include <string>

namespace biota::tests {

/// The message, if the bytes are refused. The targets are the folders of tests/fuzz/inputs.
std::optional<std::string> try_input(const std::string& target, const std::string& bytes);

}  // namespace biota::tests
