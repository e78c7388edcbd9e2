// Options that a campaign varies as if they were constants, as in `--set init=glider,soup`.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::sweep {

/// Whether the name stands for one of the language's options. A constant of that name comes first.
bool stands_for_option(const std::string& name, const model::Language& language, const Source& source,
                       model::Request request);

/// Gives the request that value for the option. For `populate` it is FILE:COUNT, or a count for every file; and
/// `populate.NAME` is the count of one file. Throws a UsageError if there is no such file.
void set_option(model::Request& request, const std::string& name, const std::string& value);

}  // namespace biota::host::sweep
