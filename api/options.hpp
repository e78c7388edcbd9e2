// The public Options, in the engine's terms.
#pragma once

#include "api/include/biota/biota.hpp"
#include "host/model/language.hpp"

namespace biota {

/// As `Options::warn`, it is given each warning as data too.
struct ReportReceiver {
  WarningSink receive;
  void operator()(const std::string& text) const { receive({text}); }
};

host::device::BackendOptions backend_options_of(const Options& options);
host::model::Request request_of(const Options& options);

}  // namespace biota
