// Values given from outside a program for names inside it.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace biota {

/// NAME to VALUE, as text. Each language reads the value by the type of the name.
using Settings = std::map<std::string, std::string>;

/// Throws an Error, listing the known names, if a setting has any other.
void reject_unknown_settings(const Settings& settings, const std::vector<std::string>& known);

}  // namespace biota
