// The viewer on a server's model.
#include <csignal>

#include "host/server/remote_link.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/served.hpp"
#include "tests/support/window_rig.hpp"

namespace biota::tests {
namespace {

class RemoteWindow : public CommandTest {};

/// A process has one window, so the second viewer is the command, whose hands are xdotool's too.
TEST_F(RemoteWindow, TwoViewersSeeEachOthersEditsAndSurviveARestart) {
  write_file("yard.world", "size 10 14\n");
  const std::string words = "yard.world --backend cpu --save yard.biota";
  auto server = std::make_unique<Served>(words);
  const glm::ivec2 size{1000, 980};
  WindowRig rig([&] { return host::server::connect(server->url(), "write", "write-secret"); }, size);
  rig.until("the first picture", [&] { return rig.viewer().picture().exists(); });
  rig.settle();
  // Rocks are a grey with more blue than 0x50, and empty hexes are darker.
  const auto has_rock = [&](const host::io::Image& window, int column, int row) {
    return (rig.colour_at(window, hex_centre(column, row)) & 0xFF) > 0x50;
  };
  EXPECT_FALSE(has_rock(rig.screenshot(), 6, 8));
  rig.click("Rock");
  rig.click_at(rig.place_of(hex_centre(2, 6)));

  {
    const VirtualDisplay display;
    host::system::Process other(build_folder / "biota",
                                {"view", "--connect", server->url(), "--password", "admin-secret", "--window",
                                 "1000x980", "--ui-scale", "1", "--screenshot", "other.png", "--frames", "1000000"});
    const auto click = [](glm::ivec2 place) {
      WindowRig::send_input({"search", "--sync", "--onlyvisible", "--name", "Biota", "mousemove", "--window", "%1",
                             std::to_string(place.x), std::to_string(place.y), "sleep", "0.1", "click", "1"});
    };
    rig.until("the other's rock", [&] {
      click(rig.viewer().places().at("Rock").centre());
      click(rig.place_of(hex_centre(6, 8)));
      return rig.call("ask", {{"topic", "hex"}, {"col", 6}, {"row", 8}}).at("rock") == true;
    });
    rig.until("its picture", [&] { return has_rock(rig.screenshot(), 6, 8); });
    // The other has had as long to draw.
    other.signal(SIGINT);
    EXPECT_EQ(other.finish().status, 130);
  }
  EXPECT_TRUE(has_rock(host::io::decode_png(read_file("other.png")), 2, 6));

  const int port = server->port();
  server->end_with(SIGTERM);
  rig.await_text("Reconnecting");
  server = std::make_unique<Served>(words, port);
  User(*server, "write").post("/world/create_entity", {{"type", "rock"}, {"col", 4}, {"row", 6}});
  rig.until("the new rock", [&] { return has_rock(rig.screenshot(), 4, 6); });
  EXPECT_TRUE(has_rock(rig.screenshot(), 2, 6));
}

TEST_F(RemoteWindow, DisablesWhatAReaderMayNotDo) {
  const Served server("--backend reference --history 64 " +
                      (source_folder / "examples/hipster/elementary.hip").string());
  User(server, "write").post("/step");
  WindowRig rig([&] { return host::server::connect(server.url(), "highest", "read-secret"); });
  for (const char* name : {"Start again", "Run", "Step", "Rate", "Timeline", "Source", "Paint", "Initialiser", "rule"})
    rig.await_text(fmt::format("{} is disabled", name));
  EXPECT_FALSE(rig.shows_text("Select is disabled") || rig.shows_text("Fit is disabled"));
  rig.press("n");
  rig.await_text("You may only watch");
  EXPECT_EQ(rig.status().step, 1);
  rig.click("Log in");
  EXPECT_TRUE(rig.viewer().wants_login());
}

TEST_F(RemoteWindow, AsksForThePasswordUntilItIsRight) {
  const Served server("--backend reference --log requests.log");
  const VirtualDisplay display;
  host::system::Process viewer(build_folder / "biota", {"view", "--connect", server.url(), "--window", "640x400"});
  const auto await_window = [](const char* title) {
    return run_program("timeout", {"60", "xdotool", "search", "--sync", "--onlyvisible", "--name", title, "mousemove",
                                   "9", "9", "sleep", "0.5"})
        .status;
  };
  ASSERT_EQ(await_window("Log in"), 0) << viewer.output();
  for (const char* password : {"guess", "write-secret"}) {
    WindowRig::send_input({"sleep", "0.7", "type", password});
    WindowRig::send_input({"key", "Return"});
  }
  EXPECT_EQ(await_window("Random world"), 0) << viewer.output();
  viewer.signal(SIGINT);
  EXPECT_EQ(viewer.finish().status, 130);
  EXPECT_TRUE(contains(read_file("requests.log"), "\"POST /login HTTP/1.1\" 401"));
  EXPECT_TRUE(fails("view --frames 2 --connect " + server.url(), 2, "needs a password"));
}

}  // namespace
}  // namespace biota::tests
