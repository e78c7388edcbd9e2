// Many users at once, and a server that is stopped under them.
#include <netinet/in.h>

#include <csignal>
#include <random>

#include "host/server/accounts.hpp"
#include "host/server/remote_link.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/served.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

/// A client that only ever applies changes.
struct Replica {
  std::map<std::pair<int, int>, Json> hexes;
  std::set<u64> living;
  u64 version = 0;

  void update(User& user) {
    const Json change = user.get(fmt::format("/world?update_since={}", version));
    version = change.at("current_version_number");
    for (const Json& id : change.at("dead_critters")) living.erase(id);
    for (const Json& hex : change.at("state")) {
      hexes[{hex["col"], hex["row"]}] = hex;
      if (hex["type"] == "nothing") hexes.erase({hex["col"], hex["row"]});
      if (hex["type"] == "critter") living.insert(hex["id"].get<u64>());
    }
    EXPECT_EQ(living.size(), change.at("population"));
  }

  /// False if the world has changed again meanwhile.
  bool compare(User& user) const {
    Replica whole;
    whole.update(user);
    if (whole.version == version) {
      EXPECT_EQ(hexes, whole.hexes);
    }
    return whole.version == version;
  }
};

class Sharing : public CommandTest {
 protected:
  Sharing() { fs::copy(source_folder / "examples/critters/grazer.critter", "grazer.critter"); }
};

TEST_F(Sharing, KeepsAClientOfChangesEqualToTheWholeWhileOthersWrite) {
  const Served server("grazer.critter --size 16x20 --backend cpu");
  std::atomic<bool> done = false;
  const auto meddle = [&](u32 seed) {
    User user(server, "admin");
    for (std::mt19937 random(seed); !done; std::this_thread::sleep_for(std::chrono::milliseconds(random() % 40))) {
      const std::pair<std::string, Json> writes[] = {
          {"/step", {{"count", 1 + random() % 30}}},
          {"/critters", {{"program", read_file("grazer.critter")}, {"num", 3}}},
          {"/world/create_entity", {{"type", "food"}, {"amount", 9}, {"col", random() % 16}, {"row", random() % 20}}},
          {"/call/edit", {{"edit", "clear"}, {"col", random() % 16}, {"row", random() % 20}}},
          {"/world", {{"description", fmt::format("size {} 20\nscatter rock 0.1", 8 + random() % 9)}}}};
      const auto& [path, body] = writes[random() % 17 % 5 == 4 && random() % 4 == 0 ? 4 : random() % 4];
      EXPECT_LT(user.send("POST", path, body.dump()).status, 500);
    }
  };
  // It logs in before the threads start, since TSan cannot see the guards of the statics that httplib then makes.
  User watcher(server, "admin");
  [[maybe_unused]] auto first = std::async(std::launch::async, meddle, 1);
  [[maybe_unused]] auto second = std::async(std::launch::async, meddle, 2);
  Replica replica;
  std::set<u64> compared;
  while (compared.size() < 100 && !HasFailure()) {
    replica.update(watcher);
    if (replica.compare(watcher)) compared.insert(replica.version);
  }
  done = true;
}

TEST_F(Sharing, AnswersReadersDuringALongStepAndBesideStalledClients) {
  const Served server("grazer.critter --backend cpu --max-steps 1000000000000");
  std::vector<host::system::Descriptor> stalled;
  const sockaddr_in address{AF_INET, htons(server.port()), {htonl(INADDR_LOOPBACK)}};
  while (stalled.size() < 40) {
    const int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    stalled.emplace_back(descriptor);
    ASSERT_EQ(connect(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    ASSERT_EQ(write(descriptor, "GET /wor", 8), 8);
  }
  User stepper(server, "write");
  auto stepping = std::async(std::launch::async, [&] { return stepper.post("/step", {{"count", 1'000'000'000'000}}); });
  User other(server, "write");
  std::set<u64> steps;
  while (steps.size() < 4) steps.insert(other.get("/world").at("current_timestep").get<u64>());
  EXPECT_GT(other.get("/status").at("pending"), 0);
  other.post("/run", {{"rate", 0}});
  EXPECT_EQ(stepping.get().at("pending"), 0);
}

TEST_F(Sharing, GoesOnFromAWholeCheckpointAfterAnyKill) {
  const std::string words = "grazer.critter --backend cpu --save world.biota --save-seconds 0";
  Replica replica;
  u64 step = 0;
  for (int round = 0; round < 6; ++round) {
    Served server(words);
    User user(server, "admin");
    const Json state = user.post("/call/hash").at("answer");
    EXPECT_GE(state.at("step"), step);
    step = state.at("step");
    EXPECT_EQ(state.at("hash").dump(), summary(fmt::format("run grazer.critter --steps {}", step), "/hash"));
    replica.living.clear();
    replica.update(user);
    EXPECT_TRUE(replica.compare(user));
    user.post("/run", {{"rate", 300}});
    while (user.get("/status").at("step") < step + 20 + round) {
    }
    replica.update(user);
    EXPECT_EQ(server.end_with(round < 5 ? SIGKILL : SIGTERM).status, round < 5 ? -SIGKILL : 130);
  }
  EXPECT_GT(step, 0);
}

TEST_F(Sharing, ALinkFindsARestartedServer) {
  auto server = std::make_unique<Served>("grazer.critter --backend reference --save world.biota");
  EXPECT_TRUE(contains(error_of([&] { host::server::connect(server->url(), "highest", "guess"); }), "wrong password"));
  const auto link = host::server::connect(server->url(), "highest", "write-secret");
  link->call(host::live::command::Step{3}).get();
  while (link->status()->step < 3) std::this_thread::yield();
  const u64 version = link->status()->version;
  const int port = server->port();
  server->end_with(SIGTERM);
  while (link->status()->busy.empty()) std::this_thread::yield();
  EXPECT_TRUE(contains(error_of([&] { link->call(host::live::command::Step{}).get(); }), "no answer"));

  server = std::make_unique<Served>("--backend reference --save world.biota", port);
  while (!link->status()->busy.empty()) std::this_thread::yield();
  EXPECT_GT(link->status()->version, version);
  EXPECT_EQ(link->call(host::live::command::Hash{}).get().at("step"), 3);
}

TEST_F(Sharing, MakesUpPasswordsOrTakesThemFromTheEnvironment) {
  const ScopedVariable variable("BIOTA_READ_PASSWORD", "from the environment");
  const host::system::Process process(build_folder / "biota", {"serve", "--port", "0", "--backend", "reference"});
  const std::string line = await_line(process, R"(Serving .* at http://127\.0\.0\.1:[0-9]+)");
  const std::string url = line.substr(line.find("http"));
  EXPECT_FALSE(contains(process.output(), "read password"));
  EXPECT_EQ(host::server::connect(url, "read", "from the environment")->status()->kind, "critters");
  EXPECT_FALSE(
      host::server::connect(url, "admin", await_line(process, "admin password: .{20}").substr(16))->is_local());
  EXPECT_TRUE(fails("serve --backend reference --port " + url.substr(url.rfind(':') + 1), 1, "the port is taken"));
}

TEST(Accounts, EndIdleSessionsAndForgiveGuessesSlowly) {
  host::server::Accounts accounts({"r", "w", "a"}, 100);
  const u64 session = accounts.log_in(std::nullopt, "w", "peer", 0).session;
  EXPECT_LT(session, u64{1} << 53);
  EXPECT_EQ(accounts.caller(session, 90).level, host::server::Level::write);
  EXPECT_EQ(accounts.caller(session, 180).session, session);
  EXPECT_THROW(accounts.caller(session, 281), host::server::NoSession);

  const auto attempt = [&](const char* password, const char* peer, double now) {
    return error_of([&] { accounts.log_in(std::nullopt, password, peer, now); });
  };
  for (int guess = 0; guess < 10; ++guess) EXPECT_EQ(attempt("ww", "peer", 300), "wrong password");
  EXPECT_TRUE(contains(attempt("w", "peer", 300), "try again in 3 s"));
  EXPECT_EQ(attempt("w", "another", 300), "no error");
  EXPECT_EQ(attempt("w", "peer", 303), "no error");
}

}  // namespace
}  // namespace biota::tests
