// Clients that poll a running world.
#include <future>

#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/served.hpp"

namespace biota::tests::bench {
namespace {

using host::system::Stopwatch;

/// The seconds that each reply took. It does not parse them, since it shares the server's cores.
std::vector<double> poll_world(const Served& server, double delay, double seconds) {
  constexpr double period = 0.2;
  constexpr std::string_view key = "\"current_version_number\":";
  std::this_thread::sleep_for(std::chrono::duration<double>(delay * period));
  User user(server, "read");
  std::vector<double> times;
  u64 version = 0;
  for (const Stopwatch all; all.seconds() < seconds;) {
    const Stopwatch one;
    const host::server::HttpReply reply = user.send("GET", fmt::format("/world?update_since={}", version));
    times.push_back(one.seconds());
    check_value("a poll's status", reply.status, 200);
    version = std::stoull(reply.body.substr(reply.body.find(key) + key.size(), 20));
    std::this_thread::sleep_for(std::chrono::duration<double>(period - one.seconds()));
  }
  return times;
}

}  // namespace

void bench_server(const BenchOptions& settings) {
  print_heading("The server, polled by 50 clients at 5 Hz");
  const Served server(fmt::format("{} --backend cpu --threads {} --rate unlimited",
                                  fs::relative(write_steady_world(1)).string(), settings.threads));
  const auto steps_a_second = [&](const std::function<void()>& meanwhile) {
    const auto step = [&] { return User(server, "read").get("/status").at("step").get<double>(); };
    const double first = step();
    const Stopwatch stopwatch;
    meanwhile();
    return (step() - first) / stopwatch.seconds();
  };
  const auto rest = [&] { std::this_thread::sleep_for(std::chrono::milliseconds(settings.choose(3000, 100))); };
  rest();
  const double alone = steps_a_second(rest);
  std::vector<double> times;
  const double polled = steps_a_second([&] {
    std::vector<std::future<std::vector<double>>> clients(settings.choose(50, 2));
    for (std::size_t i = 0; i < clients.size(); ++i) {
      clients[i] = std::async(std::launch::async, poll_world, std::cref(server), static_cast<double>(i) / 50,
                              settings.choose(30.0, 0.3));
    }
    for (auto& client : clients) {
      for (const double time : client.get()) times.push_back(time);
    }
  });
  std::sort(times.begin(), times.end());
  print_ratio("steps of 10,000 critters, to unwatched", polled, alone);
  fmt::print("  {} replies: median {:.1f} ms, p99 {:.1f} ms (target: 100), worst {:.1f} ms\n", times.size(),
             1000 * times[times.size() / 2], 1000 * times[times.size() * 99 / 100], 1000 * times.back());
}

}  // namespace biota::tests::bench
