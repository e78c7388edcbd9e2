// A line for each request, in the Common Log Format with the time taken added. Any thread may call.
#pragma once

#include <filesystem>
#include <mutex>

#include "base/diagnostics.hpp"
#include "host/server/exchange.hpp"
#include "host/system/descriptor.hpp"

namespace biota::host::server {

class RequestLog {
 public:
  /// It adds to the end of the file. "-" is standard error. Throws an Error if the file cannot be opened.
  RequestLog(std::filesystem::path path, WarningSink warn);

  /// No secret is written. A line that cannot be written is a warning, since the model matters more than its log.
  void add(const HttpRequest& request, const HttpReply& reply, double seconds);

 private:
  std::filesystem::path path_;
  WarningSink warn_;
  std::mutex mutex_;
  system::Descriptor file_;
  bool is_failing_ = false;
};

}  // namespace biota::host::server
