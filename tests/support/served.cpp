#include "tests/support/served.hpp"

#include "base/text.hpp"

namespace biota::tests {
namespace {

std::vector<std::string> serving_arguments(const std::string& words, int port) {
  std::vector<std::string> arguments{"serve", "--port", std::to_string(port)};
  for (const std::string& level : host::server::level_names)
    arguments.push_back(fmt::format("--{0}-password={0}-secret", level));
  for (const std::string_view word : split(words, ' ')) {
    if (!word.empty()) arguments.emplace_back(word);
  }
  return arguments;
}

}  // namespace

Served::Served(const std::string& words, int port) : process_(build_folder / "biota", serving_arguments(words, port)) {
  const std::string line = await_line(process_, "Serving .*|.*error: .*");
  if (!line.starts_with("Serving")) throw Error("{}", line);
  url_ = line.substr(line.rfind("http"));
}

Finished Served::end_with(int signal) {
  process_.signal(signal);
  return process_.finish();
}

User::User(const Served& server, const std::string& level) : client_(server.url()) {
  session_ = post("/login", {{"level", level}, {"password", level + "-secret"}}).at("session_id");
}

host::server::HttpReply User::send(const std::string& method, const std::string& target, const std::string& body) {
  const char joint = target.find('?') == std::string::npos ? '?' : '&';
  return client_.send(method, fmt::format("{}{}session_id={}", target, joint, session_), body);
}

User::Json User::answer(const std::string& method, const std::string& target, const std::string& body) {
  const host::server::HttpReply reply = send(method, target, body);
  if (reply.status >= 300) throw Error("{} {} gave {}: {}", method, target, reply.status, reply.body);
  return Json::parse(reply.body);
}

}  // namespace biota::tests
