#include "host/server/request_log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <ctime>

#include "base/text.hpp"
#include "host/server/codings.hpp"

namespace biota::host::server {
namespace {

/// Written afresh from the parts, so that no spelling can hide a secret from this or end the line early.
std::string target_for_log(const HttpRequest& request) {
  constexpr std::size_t longest = 500;
  std::string target;
  for (const std::string_view part : split(request.path, '/')) target += percent_encoded(part) + '/';
  target.pop_back();
  char joint = '?';
  for (const auto& [name, value] : request.query) {
    const std::string lowered = lower_case(name);
    const bool is_secret = lowered.starts_with("session") || lowered.starts_with("pass") || lowered == "user";
    target += std::exchange(joint, '&') + percent_encoded(name) + '=' + (is_secret ? "*" : percent_encoded(value));
  }
  return target.size() > longest ? target.substr(0, longest) + "..." : target;
}

std::string time_for_log() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 40> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%d/%b/%Y:%H:%M:%S +0000", gmtime_r(&now, &parts))};
}

}  // namespace

RequestLog::RequestLog(std::filesystem::path path, WarningSink warn)
    : path_(std::move(path)),
      warn_(std::move(warn)),
      file_(path_ == "-" ? fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)
                         : open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (!file_) throw Error("cannot write {}: {}", path_.string(), system_message(errno));
}

void RequestLog::add(const HttpRequest& request, const HttpReply& reply, double seconds) {
  const std::string asked = request.method.empty() ? "-"
                                                   : fmt::format("{:.20} {} HTTP/1.1", percent_encoded(request.method),
                                                                 target_for_log(request));
  const std::string line = fmt::format("{} - {} [{}] \"{}\" {} {} {:.3f}\n", request.peer,
                                       reply.level ? level_names[static_cast<int>(*reply.level)] : "-", time_for_log(),
                                       asked, reply.status, reply.body.size(), seconds);
  const std::lock_guard lock(mutex_);
  const bool was_failing = std::exchange(is_failing_, !file_.write_all(line));
  if (is_failing_ && !was_failing && warn_)
    warn_of(warn_, fmt::format("cannot write {}: {}", path_.string(), system_message(errno)));
}

}  // namespace biota::host::server
