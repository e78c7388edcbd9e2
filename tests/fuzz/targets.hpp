// Each parser as a function of any bytes. An Error is a right answer; any other exception, or a crash, is a fault.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace biota::tests {

/// By name. They may write to the working folder.
const std::map<std::string, std::function<void(const std::string&)>>& fuzz_targets();

void try_input(const std::string& target, const std::string& bytes);

}  // namespace biota::tests
