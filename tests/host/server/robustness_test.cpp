// A server beside clients that are slow, careless or back again, and across a restart.
#include <csignal>
#include <future>
#include <regex>
#include <thread>

#include "host/server/accounts.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/raw_client.hpp"

namespace biota::tests {
namespace {

class Robustness : public CommandTest {
 protected:
  using Json = host::model::Json;

  static inline const std::string small_world = "--backend reference --size 6x9 ";
  static inline const std::string write_login = R"({"level":"write","password":"write-secret"})";

  Robustness() {
    write_file("k.hip",
               "int k = 1; dimension(4); neighbourhood E = [1]; state { int n; } updater { n = n + k; } mapper { "
               "return(0); }");
  }

  static std::string login_request(const std::string& body, const std::string& headers = "") {
    return fmt::format("POST /login HTTP/1.1\r\n{}Content-Length: {}\r\n\r\n{}", headers, body.size(), body);
  }

  static std::string reply_to(const Served& server, const std::string& request) {
    RawClient client(server);
    client.send(request);
    return client.await("}");
  }

  static Json log_in_with(const Served& server, const Json& more) {
    Json login = Json::parse(write_login);
    login.update(more);
    return Json::parse(host::server::Client(server.url()).send("POST", "/login", login.dump()).body);
  }
};

/// Quadratic parsing would need a quarter of an hour for this, and the client waits for 20 s.
TEST_F(Robustness, ALongListOfObjectsIsParsedInLinearTime) {
  const Served server(small_world);
  std::string list = "[{}";
  while (list.size() < 4'000'000) list += ",{}";
  EXPECT_TRUE(contains(reply_to(server, login_request(list + "]")), "HTTP/1.1 400"));
}

TEST_F(Robustness, HeadersHaveALimitHoweverTheyAreCutUp) {
  const Served server(small_world);
  std::string many;
  while (many.size() < 100'000) many += fmt::format("X-{}: y\r\n", many.size());
  EXPECT_TRUE(contains(reply_to(server, login_request(write_login, many)), "HTTP/1.1 431"));
  EXPECT_TRUE(contains(reply_to(server, "GET /status HTTP/1.1\r\nX: " + std::string(100'000, 'y')), "HTTP/1.1 431"));
  EXPECT_TRUE(contains(reply_to(server, "GET /" + std::string(100'000, 'y')), "HTTP/1.1 431"));
  const std::string chunked = "POST /login HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
  EXPECT_TRUE(contains(reply_to(server, chunked + "1;" + std::string(100'000, 'y')), "HTTP/1.1 431"));
  EXPECT_TRUE(contains(reply_to(server, chunked + "0\r\n" + many), "HTTP/1.1 431"));
  EXPECT_TRUE(
      contains(reply_to(server, login_request(write_login, many.substr(0, many.find("X-", 20'000)))), "HTTP/1.1 200"));
}

TEST_F(Robustness, ARequestThatDripsMeetsItsDeadline) {
  const Served server(small_world + "--request-seconds 0.5");
  for (const char* start : {"GET /status HTTP/1.1\r\nX: ", "POST /login HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"}) {
    RawClient client(server);
    client.send(start);
    for (int drip = 0; drip < 100 && client.await("}", 0.1).empty(); ++drip) client.send("y");
    EXPECT_TRUE(contains(client.await("}", 0), "HTTP/1.1 408")) << start;
  }
}

TEST_F(Robustness, SigtermSavesAndExitsBesideAClientThatDrips) {
  Served server("k.hip --backend reference --save k.biota");
  User(server, "write").post("/step", {{"count", 7}});
  const RawClient client(server);
  client.send("GET /status HTTP/1.1\r\nX: ");
  std::atomic<bool> has_ended = false;
  auto outlasts_client = std::async(std::launch::async, [&] {
    for (int drip = 0; drip < 50 && !has_ended; ++drip) {
      client.send("y");
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    return !has_ended;
  });
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  EXPECT_EQ(server.end_with(SIGTERM).status, 130);
  has_ended = true;
  EXPECT_FALSE(outlasts_client.get());
  EXPECT_EQ(summary("run k.biota --backend reference --steps 0", "/step"), "7");
}

TEST_F(Robustness, BodiesComeInChunksCompressedOrOneAfterAnother) {
  const Served server(small_world + "--max-body 1000");
  EXPECT_TRUE(contains(
      reply_to(
          server,
          fmt::format("POST /login HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{{\r\n{:x}\r\n{}\r\n0\r\n\r\n",
                      write_login.size() - 1, write_login.substr(1))),
      "session_id"));
  const auto gzipped = [](const std::string& text) {
    write_file("body", text);
    return login_request(run_program("gzip", {"-c", "body"}).output, "Content-Encoding: gzip\r\n");
  };
  EXPECT_TRUE(contains(reply_to(server, gzipped(write_login)), "session_id"));
  EXPECT_TRUE(contains(reply_to(server, gzipped(write_login + std::string(5000, ' '))), "HTTP/1.1 413"));
  // A Brotli stream of one uncompressed block, with its length less one in the header, and an empty last block.
  const std::size_t length = write_login.size() - 1;
  const std::string header{static_cast<char>(length << 4), static_cast<char>(length >> 4), '\x10'};
  EXPECT_TRUE(contains(reply_to(server, login_request(header + write_login + '\x03', "Content-Encoding: br\r\n")),
                       "session_id"));
  EXPECT_TRUE(contains(reply_to(server, login_request(write_login, "Content-Encoding: br\r\n")), "HTTP/1.1 400"));
  EXPECT_TRUE(contains(reply_to(server, login_request(write_login, "Content-Encoding: zip\r\n")), "HTTP/1.1 415"));

  RawClient client(server);
  client.send(login_request(write_login) + "\r\nGET /nowhere HTTP/1.1\r\n\r\n");
  EXPECT_TRUE(contains(client.await("no route"), "}HTTP/1.1 404"));
  RawClient polite(server);
  polite.send("POST /login HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 5\r\n\r\n");
  EXPECT_TRUE(contains(polite.await("\r\n\r\n"), "HTTP/1.1 100"));
}

TEST_F(Robustness, CountAndRateMayComeInTheQuery) {
  const Served server("k.hip --backend reference");
  User user(server, "write");
  EXPECT_EQ(Json::parse(user.send("POST", "/step?count=5").body)["step"], 5);
  const Json both = user.post("/step?count=5", {{"count", 2}});
  EXPECT_EQ(both["step"], 7);
  EXPECT_TRUE(contains(both["warnings"].dump(), "'count' in the query is ignored"));
  for (const char* bad : {"/step?count=5.5", "/step?count=", "/step?count=5x", "/run?rate=nan"})
    EXPECT_EQ(user.send("POST", bad).status, 400) << bad;
  EXPECT_EQ(user.post("/run?rate=2.5")["rate"], 2.5);
  EXPECT_EQ(user.post("/call/run?rate=4")["status"]["rate"], 4);
}

TEST_F(Robustness, WhatARouteIgnoresIsNamedInItsReply) {
  const Served server(small_world);
  User user(server, "write");
  EXPECT_FALSE(user.post("/step", {{"count", 1}}).contains("warnings"));
  EXPECT_TRUE(contains(user.post("/step", {{"steps", 5}})["warnings"].dump(), "'steps' in the body is ignored"));
  EXPECT_TRUE(contains(user.send("POST", "/step", R"({"count":1,"count":2})").body, "has 'count' twice"));
  EXPECT_TRUE(contains(user.get("/world?to_row=1&to_row=2")["warnings"].dump(), "the last counts"));
  host::server::HttpReply list = user.send("GET", "/critters?a%0D%0Ab=1");
  EXPECT_EQ(list.body, "[]");
  EXPECT_TRUE(contains(list.headers["Biota-Warnings"], R"('a\r\nb' in the query is ignored)"));
}

TEST_F(Robustness, AUserWhoLogsInAgainStillOwnsTheirCritters) {
  const Served server(small_world);
  host::server::Client client(server.url());
  const Json first = log_in_with(server, Json::object());
  const auto send = [&](const Json& login, const char* method, const std::string& path, const std::string& body = "") {
    return client.send(method, fmt::format("{}?session_id={}", path, login["session_id"].dump()), body).status;
  };
  ASSERT_EQ(send(first, "POST", "/critters", R"({"program":"1 = 1 --> wait;","num":2})"), 201);
  EXPECT_EQ(send(log_in_with(server, Json::object()), "DELETE", "/critter/1"), 401);
  EXPECT_EQ(send(log_in_with(server, {{"user", "another"}}), "DELETE", "/critter/1"), 401);
  EXPECT_EQ(send(log_in_with(server, {{"session_id", first["session_id"]}}), "DELETE", "/critter/1"), 204);
  EXPECT_EQ(send(log_in_with(server, {{"user", first.value("user", "")}}), "DELETE", "/critter/2"), 204);
  EXPECT_TRUE(contains(log_in_with(server, {{"session_id", 5}}).dump(), "this is a new user"));
}

TEST_F(Robustness, AUserStillOwnsTheirCrittersAfterARestart) {
  const auto send = [](const Served& server, const char* user, const char* method, const std::string& path,
                       const char* body = "") {
    const std::string session = log_in_with(server, {{"user", user}})["session_id"].dump();
    return host::server::Client(server.url()).send(method, path + "?session_id=" + session, body).status;
  };
  const std::string words = small_world + "--save m.biota";
  Served first(words);
  EXPECT_FALSE(fs::exists("m.biota.owners"));
  ASSERT_EQ(send(first, "mine", "POST", "/critters", R"({"program":"1 = 1 --> wait;","num":2})"), 201);
  first.end_with(SIGTERM);
  EXPECT_EQ(fs::status("m.biota.owners").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  Served second(words);
  EXPECT_EQ(send(second, "another", "DELETE", "/critter/1"), 401);
  EXPECT_EQ(send(second, "mine", "DELETE", "/critter/1"), 204);
  second.end_with(SIGTERM);

  ASSERT_TRUE(succeeds("run m.biota --backend reference --steps 1 --save m.biota"));
  Served third(words);
  EXPECT_EQ(send(third, "mine", "DELETE", "/critter/2"), 401);
  EXPECT_TRUE(contains(third.end_with(SIGTERM).output, "warning: m.biota.owners was made for another state"));
}

TEST(Accounts, KnowTheUserOfASessionThatHasEnded) {
  host::server::Accounts accounts({"r", "w", "a"}, 10);
  const host::server::Caller first = accounts.log_in(std::nullopt, "w", "here", 0);
  EXPECT_NE(accounts.log_in(std::nullopt, "w", "here", 50).user, first.user);
  EXPECT_THROW(accounts.caller(first.session, 50), host::server::NoSession);
  EXPECT_EQ(accounts.user_of(first.session), first.user);
}

TEST_F(Robustness, TheLogHasALineForEachRequestAndNoSecret) {
  write_file("requests.log", "earlier\n");
  Served server(small_world + "--log requests.log");
  User user(server, "write");
  user.post("/step?count=2");
  user.send("GET", "/a%0Ab%22?p%61ssword=write-secret");
  reply_to(server, "nonsense\r\n\r\n");
  server.end_with(SIGTERM);
  const std::string lines =
      std::regex_replace(read_file("requests.log"),
                         std::regex(R"(\[\d\d/\w{3}/\d{4}(:\d\d){3} \+0000\] (".*" \d+) \d+ \d+\.\d{3})"), "$2");
  EXPECT_EQ(lines,
            "earlier\n"
            "127.0.0.1 - write \"POST /login?session_id=* HTTP/1.1\" 200\n"
            "127.0.0.1 - write \"POST /step?count=2&session_id=* HTTP/1.1\" 200\n"
            "127.0.0.1 - - \"GET /a%0Ab%22?password=*&session_id=* HTTP/1.1\" 404\n"
            "127.0.0.1 - - \"-\" 400\n");
  EXPECT_TRUE(fails("serve k.hip --log k.hip", 2, "would destroy it"));
}

TEST_F(Robustness, ACheckpointOfAnotherModelIsAConflict) {
  write_file("other.hip", "// changed\n" + read_file("k.hip"));
  const auto refusal = [](const std::string& words) {
    return error_of([&] { Served(words + " --backend reference"); });
  };
  ASSERT_EQ(refusal("--size 6x9 --set SOLAR_FLUX=2 --save m.biota"), "no error");
  ASSERT_EQ(refusal("k.hip --set k=2 --save k.biota"), "no error");
  ASSERT_EQ(refusal("xs4_33 --save p.biota"), "no error");
  const std::string saved = read_file("m.biota");
  EXPECT_TRUE(contains(refusal("k.hip --save m.biota --set k=2"), "it holds a critters model, and k.hip is a hipster"));
  EXPECT_TRUE(contains(refusal("--set solar_flux=3 --save m.biota"), "it has SOLAR_FLUX=2, where 3 is asked for"));
  EXPECT_TRUE(contains(refusal("k.hip --set k=3 --save k.biota"), "it has k=2, where 3 is asked for"));
  EXPECT_TRUE(contains(refusal("other.hip --save k.biota"), "is not what other.hip now says"));
  EXPECT_TRUE(contains(refusal("xs4_33 --rule B36/S23 --save p.biota"), "it has rule=B3/S23"));
  EXPECT_TRUE(contains(refusal("--set ROWS=12 --save m.biota"), "it has ROWS=9, where 12 is asked for"));
  EXPECT_EQ(read_file("m.biota"), saved);
  write_file("w.world", "size 4 5");
  EXPECT_TRUE(contains(Served("w.world --backend reference --save m.biota").end_with(SIGTERM).output,
                       "Only a reset will use w.world"));
  for (const char* same : {"--size 6x9 --set SOLAR_FLUX=2 --save m.biota", "k.hip --set k=2 --save k.biota",
                           "k.hip --save k.biota", "--save k.biota", "k.biota --save k.biota", "xs4_33 --save p.biota"})
    EXPECT_EQ(refusal(same), "no error");
  EXPECT_TRUE(contains(Served(small_world + "--seed 4 --save m.biota").end_with(SIGTERM).output,
                       "Only a reset will use --seed, --size"));
}

}  // namespace
}  // namespace biota::tests
