// Rewinding a served world, and letting pages from elsewhere be its clients.
#include "tests/support/command_line.hpp"
#include "tests/support/served.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

class ServedHistory : public CommandTest {};

TEST_F(ServedHistory, IsForAdminsAndACritterKeepsItsOwnerOnlyWhileItsPlacingStands) {
  const Served server("--backend reference --history 64");
  User admin(server, "admin");
  User first(server, "write");
  User second(server, "write");
  const auto owns = [](User& user) { return user.get("/critter/1").contains("program"); };
  const Json spinner{{"program", "1 = 1 --> left;"}, {"num", 1}};
  first.post("/critters", spinner);
  admin.post("/step", {{"count", 3}});
  const Json then = admin.post("/call/hash").at("answer");
  admin.post("/call/reset");
  EXPECT_EQ(first.send("POST", "/call/undo").status, 401);
  admin.post("/call/undo");
  EXPECT_EQ(admin.post("/call/hash").at("answer"), then);
  EXPECT_EQ(admin.post("/call/rewind", {{"step", 1}}).at("status").at("step"), 1);
  EXPECT_TRUE(owns(first));

  admin.post("/call/undo");
  second.post("/critters", spinner);
  EXPECT_TRUE(owns(second));
  EXPECT_FALSE(owns(first));
  EXPECT_EQ(first.send("DELETE", "/critter/1").status, 401);
}

TEST_F(ServedHistory, IsNotKeptUnasked) {
  const Served server("--backend reference");
  User admin(server, "admin");
  EXPECT_TRUE(contains(admin.send("POST", "/call/undo").body, "no history is kept"));
  for (const char* local : {"revise", "options", "reopen"})
    EXPECT_EQ(admin.send("POST", fmt::format("/call/{}", local)).status, 404);
  EXPECT_EQ(User(server, "write").send("POST", "/call/sources").status, 401);
}

class Origins : public CommandTest {
 protected:
  static std::string headers_of(const Served& server, const std::string& method, const std::string& origin) {
    return run_program("curl",
                       {"-si", "--noproxy", "*", "-X", method, "-H", "Origin: " + origin, server.url() + "/world"})
        .output;
  }
};

TEST_F(Origins, ThatAreNamedMayReadEvenAFailureAndNoOthersMay) {
  const Served server("--backend reference --cors http://Localhost:80/ --cors http://localhost:3000");
  const std::string preflight = headers_of(server, "OPTIONS", "http://localhost");
  EXPECT_TRUE(preflight.starts_with("HTTP/1.1 204"));
  EXPECT_TRUE(contains(preflight, "Access-Control-Allow-Methods: GET, POST, DELETE\r\n"));
  EXPECT_TRUE(contains(headers_of(server, "GET", "http://localhost:3000"),
                       "Access-Control-Allow-Origin: http://localhost:3000\r\n"));
  EXPECT_FALSE(contains(headers_of(server, "OPTIONS", "http://localhost:3001"), "Access-Control"));
  EXPECT_FALSE(contains(headers_of(Served("--backend reference"), "OPTIONS", "http://localhost"), "Access-Control"));
  EXPECT_TRUE(fails("serve --cors http://localhost/app", 2, "an origin is as http://localhost:3000, without a path"));
}

}  // namespace
}  // namespace biota::tests
