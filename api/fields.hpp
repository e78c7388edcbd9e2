// What the Python module needs of fields, beyond the public interface.
#pragma once

#include "api/include/biota/biota.hpp"

namespace biota {

/// As Model::field, but with an empty list of the values' type.
Field outline_of_field(const Model& model, const std::string& name);

}  // namespace biota
