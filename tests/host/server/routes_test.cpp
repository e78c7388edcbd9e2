// Each route over real HTTP, with the results that docs/server.md gives.
#include <csignal>

#include "host/io/image.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/served.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

Json walkers(Json more) {
  more.update({{"species_id", "a \"b\""}, {"program", "1 = 1 --> forward;"}, {"mem", {9, 1, 1, 1, 400, 1, 0, 0, 7}}});
  return more;
}

class Routes : public CommandTest {
 protected:
  Routes() {
    admin_.post("/world", {{"description", "name Yard\nsize 10 14\nrock 1 1\nfood 2 2 50\n"}});
    writer_.post("/critters", walkers({{"positions", {{{"col", 4}, {"row", 4}}}}, {"direction", 0}}));
  }

  Served server_{"--backend reference --compatible --max-body 100000 --max-program 2000"};
  User reader_{server_, "read"};
  User writer_{server_, "write"};
  User admin_{server_, "admin"};
};

TEST_F(Routes, EachTakesItsLevelAndIsDescribed) {
  struct Case {
    std::string method, path;
    Json body;
    int level, status;
  };
  const Case cases[] = {
      {"GET", "/world", {}, 0, 200},
      {"GET", "/critters", {}, 0, 200},
      {"GET", "/critter/1", {}, 0, 200},
      {"GET", "/status", {}, 0, 200},
      {"GET", "/picture", {}, 0, 200},
      {"POST", "/call/hash", {}, 0, 200},
      {"POST", "/critters", walkers({{"num", 2}}), 1, 201},
      {"POST", "/world/create_entity", {{"type", "rock"}, {"col", 0}, {"row", 0}}, 1, 201},
      {"POST", "/critter/1/control", {{"action", "left"}}, 1, 200},
      {"DELETE", "/critter/1/control", {}, 1, 204},
      {"DELETE", "/critter/1", {}, 1, 204},
      {"POST", "/step", {}, 1, 200},
      {"POST", "/run", {{"rate", 0}}, 1, 200},
      {"POST", "/call/stop", {}, 1, 200},
      {"POST", "/call/reset", {}, 2, 200},
      {"POST", "/call/edit", {{"edit", "randomise"}, {"seed", 2}}, 2, 200},
      {"POST", "/world", {{"description", "size 5 9"}}, 2, 201},
  };
  const Json described = reader_.get("/openapi.json").at("paths");
  host::server::Client stranger(server_.url());
  User* const users[] = {&reader_, &writer_, &admin_};
  for (const Case& each : cases) {
    const std::string body = each.body.is_null() ? "" : each.body.dump();
    std::string name = each.path.starts_with("/call/") ? "/call/{command}" : each.path;
    if (name.starts_with("/critter/")) name.replace(9, 1, "{id}");
    EXPECT_TRUE(described.at(name).contains(each.method == "GET" ? "get" : each.method == "POST" ? "post" : "delete"));
    EXPECT_EQ(stranger.send(each.method, each.path, body).status, 401) << each.path;
    EXPECT_EQ(stranger.send(each.method, each.path + "?session_id=12345", body).status, 401) << each.path;
    for (int level = 0; level < 3; ++level) {
      admin_.post("/world", {{"description", "size 10 14"}});
      writer_.post("/critters", walkers({{"positions", {{{"col", 4}, {"row", 4}}}}}));
      EXPECT_EQ(users[level]->send(each.method, (level == 1 ? "/CritterWorld" : "") + each.path, body).status,
                level < each.level ? 401 : each.status)
          << each.method << ' ' << each.path << " at level " << level;
    }
  }
}

TEST_F(Routes, GiveTheWorldItsRegionsAndItsChanges) {
  const Json world = reader_.get("/world");
  EXPECT_EQ(world.at("name"), "Yard");
  EXPECT_EQ(Json({world["cols"], world["rows"], world["population"], world["rate"]}), Json({10, 14, 1, 0}));
  EXPECT_EQ(world.at("state"),
            Json::parse(R"([{"col":1,"row":1,"type":"rock"},{"col":2,"row":2,"type":"food","value":50},
      {"col":4,"row":4,"type":"critter","id":1,"species_id":"a \"b\"","direction":0,"mem":[9,1,1,1,400,1,0,0,7]}])"));
  EXPECT_EQ(reader_.get("/world?from_col=2&to_col=4&from_row=0&to_row=2").at("state"),
            Json::array({world["state"][1]}));

  writer_.post("/step", {{"count", 2}});
  const Json change = reader_.get("/world?update_since=" + world.at("current_version_number").dump());
  EXPECT_EQ(change.at("current_timestep"), 2);
  ASSERT_EQ(change.at("state").size(), 2);
  EXPECT_EQ(change["state"][0], Json({{"col", 4}, {"row", 4}, {"type", "nothing"}}));
  EXPECT_EQ(change["state"][1].at("row"), 6);

  EXPECT_EQ(writer_.send("DELETE", "/critter/1").status, 204);
  EXPECT_EQ(reader_.get("/world?update_since=" + change["current_version_number"].dump())["dead_critters"], Json({1}));
  EXPECT_EQ(reader_.get("/critters"), Json::array());
}

TEST_F(Routes, KeepAProgramAndItsCritterForTheCreatorAndAdmins) {
  User other(server_, "write");
  writer_.post("/step");
  for (User* user : {&writer_, &admin_}) {
    EXPECT_TRUE(contains(user->get("/critter/1").at("program").get<std::string>(), "--> forward"));
    EXPECT_EQ(user->get("/critters")[0].at("recently_executed_rule"), 0);
  }
  other.post("/call/edit", {{"edit", "place"}, {"type", "critter"}, {"like", 1}, {"count", 1}});
  for (User* user : {&reader_, &other}) {
    const Json seen{user->get("/world"),
                    user->get("/critters"),
                    user->get("/critter/2"),
                    user->post("/call/ask", {{"topic", "critter"}, {"id", 1}}),
                    user->post("/call/ask", {{"topic", "genome"}, {"id", 1}}),
                    user->post("/call/ask", {{"topic", "hex"}, {"col", 4}, {"row", 5}})};
    EXPECT_FALSE(contains(seen.dump(), "forward"));
  }
  EXPECT_EQ(other.send("DELETE", "/critter/1").status, 401);
  EXPECT_EQ(other.send("POST", "/critter/1/control").status, 401);
  EXPECT_EQ(other.send("POST", "/call/edit", R"({"edit":"clear","col":4,"row":5})").status, 401);

  writer_.post("/critter/1/control", {{"action", "right"}});
  writer_.post("/step", {{"count", 3}});
  EXPECT_EQ(reader_.get("/critter/1").at("direction"), 1);
  EXPECT_EQ(reader_.get("/critter/1").at("row"), 5);
}

class RoutesOf2025 : public CommandTest {};

TEST_F(RoutesOf2025, UseItsRowsAndItsMemory) {
  const Served server("--backend reference --dialect fall-2025 --measure species");
  User admin(server, "admin");
  admin.post("/world", {{"description", "size 10 15\nrock 3 1\n"}});
  admin.post("/critters", {{"species_id", "a"},
                           {"program", "1 = 1 --> mem[7] := POSTURE forward;"},
                           {"mem", {8, 1, 1, 1, 400, 1, 9}},
                           {"positions", {{{"col", 4}, {"row", 2}}}},
                           {"direction", 0}});
  admin.post("/step");
  const Json world = admin.get("/world?from_row=2");
  EXPECT_EQ(Json({world["cols"], world["rows"], world["state"].size()}), Json({10, 15, 1}));
  EXPECT_EQ(Json({world["state"][0]["row"], world["state"][0]["mem"]}), Json({4, {8, 1, 1, 1, 397, 1, 9, 9}}));
  EXPECT_TRUE(contains(admin.get("/status").dump(), "species_a"));
  EXPECT_TRUE(contains(admin.post("/call/ask", {{"topic", "genome"}, {"id", 1}}).dump(), "forward"));
  EXPECT_TRUE(
      contains(admin.send("POST", "/world/create_entity", R"({"type":"rock","col":4,"row":5})").body, "not a hex"));
  EXPECT_EQ(admin.send("POST", "/critter/1/control", R"({"action":"tag"})").status, 400);
}

TEST_F(Routes, RefuseBadRequestsWithTheCauseAndChangeNothing) {
  write_file("private.critter", "species: private\n1 = 1 --> wait;\n");
  const Json before = admin_.post("/call/hash").at("answer");
  struct Case {
    std::string method, path, body;
    int status;
    std::string cause;
  };
  const Case cases[] = {
      {"GET", "/nowhere", "", 404, "no route"},
      {"GET", "/critter/9", "", 404, "no critter 9"},
      {"DELETE", "/critter/9", "", 404, "no critter 9"},
      {"GET", "/critter/x", "", 400, "not a critter's id"},
      {"GET", "/world?update_since=soon", "", 400, "update_since"},
      {"GET", "/world?update_since=-1", "", 406, "update_since"},
      {"GET", "/world?from_row=5&to_row=2", "", 406, "region"},
      {"GET", "/picture?width=16000&height=16000", "", 400, "pixels"},
      {"POST", "/step", "{count", 400, "not JSON"},
      {"POST", "/step", "[1]", 400, "object"},
      {"POST", "/step", std::string(50'000, '['), 400, "nested"},
      {"POST", "/step", std::string(200'000, ' '), 413, "100000 bytes"},
      {"POST", "/step", R"({"count":-1})", 400, "count"},
      {"POST", "/step", R"({"count":1000001})", 400, "1000000"},
      {"POST", "/run", R"({"rate":-1})", 406, "negative"},
      {"POST", "/run", "{}", 400, "rate"},
      {"POST", "/world/create_entity", R"({"type":"rock","col":4,"row":4})", 406, "already has a critter"},
      {"POST", "/world/create_entity", R"({"type":"rock","col":40,"row":4})", 406, "off the map"},
      {"POST", "/world/create_entity", R"({"type":"critter","col":0,"row":0})", 400, "type"},
      {"POST", "/critters", R"({"program":"1 = --> eat;","num":1})", 400, "program:1:5"},
      {"POST", "/critters", R"({"program":"1 = 1 --> eat;","num":1,"mem":[1,1,1,1,1]})", 400, "mem"},
      {"POST", "/critters", Json({{"program", std::string(3000, ' ')}, {"num", 1}}).dump(), 413, "2000 bytes"},
      {"POST", "/critters", walkers({{"num", 1000}}).dump(), 406, "no room"},
      {"POST", "/critters", walkers({{"positions", {{{"col", 0}, {"row", 0}}, {{"col", 1}, {"row", 1}}}}}).dump(), 406,
       "rock"},
      {"POST", "/world", R"({"description":"size 9000 9000"})", 406, "4000000 hexes"},
      {"POST", "/world", R"({"description":"size 10 14\nrock x"})", 406, "posted world:2"},
      {"POST", "/world", R"({"description":"size 10 14\ncritter private.critter 1 1 0"})", 406, "cannot name"},
      {"POST", "/world", R"({"description":"size 10 14\npopulate private.critter 3"})", 406, "cannot name"},
      {"POST", "/call/edit", R"({"edit":"randomise","seed":1,"cols":9000,"rows":9000})", 406, "4000000 hexes"},
      {"POST", "/call/open", R"({"path":"private.critter"})", 404, "no command"},
      {"POST", "/call/save", R"({"path":"out.biota"})", 404, "no command"},
  };
  for (const Case& each : cases) {
    const host::server::HttpReply reply = admin_.send(each.method, each.path, each.body);
    EXPECT_EQ(reply.status, each.status) << each.path << ' ' << reply.body;
    EXPECT_TRUE(contains(Json::parse(reply.body).at("error").get<std::string>(), each.cause));
  }
  EXPECT_EQ(admin_.post("/call/hash").at("answer"), before);
  EXPECT_EQ(admin_.get("/status").at("error"), "");
}

TEST_F(Routes, RunUntilStoppedAndTakeNoStepsMeanwhile) {
  writer_.post("/run", {{"rate", 500}});
  EXPECT_EQ(writer_.send("POST", "/step").status, 406);
  while (reader_.get("/world").at("current_timestep") < 5) {
  }
  EXPECT_EQ(reader_.get("/world").at("rate"), 500);
  writer_.post("/run", {{"rate", 0}});
  const int step = reader_.get("/status").at("step");
  EXPECT_EQ(writer_.post("/step").at("step"), step + 1);
}

TEST_F(Routes, HoldAStatusBackUntilThereIsANewerOne) {
  // The statistics of an edit follow it, and then the world is at rest.
  Json before = reader_.get("/status");
  while (before.at("stats").at("population") == 0) before = reader_.get("/status");
  const std::string target = fmt::format("/status?after={}", before.at("serial").dump());
  const host::system::Stopwatch waited;
  EXPECT_EQ(reader_.get(target), before);
  // A slow machine can only make it longer.
  EXPECT_GT(waited.seconds(), 0.9);
  writer_.post("/step");
  EXPECT_EQ(reader_.get(target).at("step"), 1);
  EXPECT_EQ(reader_.send("GET", "/status?after=soon").status, 400);
}

TEST_F(Routes, ThrottleWrongPasswordsAndSuitCurl) {
  const std::string login = R"({"level":"admin","password":"write-secret"})";
  const Finished stepped = run_program(
      "curl",
      {"-s", "--noproxy", "*", "-X", "POST", fmt::format("{}/step?session_id={}", server_.url(), writer_.session())});
  EXPECT_EQ(Json::parse(stepped.output).at("step"), 1);
  std::vector<int> statuses;
  while (statuses.size() < 14) statuses.push_back(reader_.send("POST", "/login", login).status);
  EXPECT_EQ(statuses[0], 401);
  EXPECT_GT(std::count(statuses.begin(), statuses.end(), 429), 0);
  EXPECT_EQ(reader_.send("GET", "/status").status, 200);
}

TEST_F(Routes, TakeAPatternsRuleOnlyWrittenOut) {
  fs::copy(source_folder / "tests/fuzz/inputs/rule_file/tree", "Same.rule");
  const Served server("--rule B3/S23 --soup 0.5 --size 16x16 --backend reference");
  User admin(server, "admin");
  for (const char* rule : {"Same", "Same.rule", "./Same.rule"})
    EXPECT_EQ(admin.send("POST", "/call/set", Json({{"settings", {{"rule", rule}}}}).dump()).status, 406) << rule;
  EXPECT_TRUE(contains(admin.post("/call/set", {{"settings", {{"rule", "B36/S23"}}}}).dump(), "B36/S23:T16,16"));
}

class ServedModel : public BackendTest {
  ScratchFolder scratch_;
};

TEST_P(ServedModel, OfEveryKindStepsAndDrawsAsItDoesAlone) {
  const host::device::Backend backend = GetParam().open();
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", GetParam().thread_order.empty() ? "" : simulated_driver);
  for (const char* example : {"hipster/wireworld.hip", "patterns/acorn.rle", "critters/maze.world",
                              "simulanka/tutorial.sim", "evolu/lock.toml"}) {
    fs::copy(source_folder / "examples", "examples", fs::copy_options::recursive | fs::copy_options::skip_existing);
    const Served server(fmt::format("examples/{} --backend {}", example, backend.name()));
    User user(server, "write");
    const auto alone = cpu_backend().run(fs::path("examples") / example, {});
    alone->advance(2);
    const Json status = user.post("/step", {{"count", 2}});
    EXPECT_EQ(status.at("kind"), alone->kind());
    EXPECT_EQ(status.at("stats").at(alone->statistics()[0].name), alone->statistics()[0].number());
    EXPECT_EQ(user.post("/call/hash").at("answer").at("hash"), fmt::format("{:016x}", alone->hash()));
    const host::io::Image picture = host::io::decode_png(user.send("GET", "/picture?width=160&height=120").body);
    EXPECT_EQ(picture.width, 160);
    EXPECT_NE(std::adjacent_find(picture.pixels.begin(), picture.pixels.end(), std::not_equal_to()),
              picture.pixels.end())
        << example;
    EXPECT_EQ(user.send("GET", "/world").status, alone->kind() == "critters" ? 200 : 406);
  }
}

BIOTA_ON_EACH_BACKEND(ServedModel);

}  // namespace
}  // namespace biota::tests
