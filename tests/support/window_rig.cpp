#include "tests/support/window_rig.hpp"

#include <csignal>

#include "base/text.hpp"
#include "host/server/command_json.hpp"

namespace biota::tests {
namespace {

fs::path xvfb() {
  if (const auto path = host::system::find_program("Xvfb")) return *path;
  throw Error("Xvfb is not installed. ./dev test installs it");
}

std::string whole(double number) { return std::to_string(static_cast<int>(number)); }

}  // namespace

VirtualDisplay::VirtualDisplay()
    : server_(xvfb(), {"-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"}),
      name_("DISPLAY", ":" + await_line(server_, "[0-9]+")) {}

VirtualDisplay::~VirtualDisplay() {
  server_.signal(SIGTERM);
  server_.finish();
}

WindowRig::WindowRig(const LinkMaker& make_link, glm::ivec2 size, f64 scale)
    : window_(size, scale),
      link_(make_link()),
      viewer_(window_, *link_, source_folder / "examples", cpu_backend().options) {
  point_at({4, 4});
}

WindowRig::WindowRig(const BackendCase& backend, const host::live::Recipe& recipe,
                     const host::live::SessionOptions& options, glm::ivec2 size, f64 scale)
    : WindowRig([&] { return std::make_unique<host::live::Worker>(backend.open(), options); }, size, scale) {
  if (recipe.file.empty() && recipe.request.options.empty()) return;
  static_cast<host::live::Worker&>(*link_).post([&](host::live::Session& session) { session.open(recipe); }).get();
  until("the first picture", [&] { return viewer_.picture().exists(); });
  settle();
}

void WindowRig::until(std::string_view what, const std::function<bool()>& condition, bool hurried) {
  for (const host::system::Stopwatch stopwatch; !condition(); viewer_.frame()) {
    viewer_.wait(hurried);
    // Under a sanitiser, a model can be a hundred times slower.
    if (stopwatch.seconds() < 240) continue;
    std::vector<std::string> texts;
    for (const auto& entry : viewer_.places()) texts.push_back(entry.first);
    throw Error("the window never got to {}. It shows: {}", what, list_words(texts));
  }
}

void WindowRig::settle() {
  // A running model never rests, but two round trips see every earlier command through.
  for (int trip = 0; trip < 2; ++trip) {
    const std::future<host::live::Json> answer = link_->call(host::live::command::Log{});
    viewer_.frame();
    until("an answer", [&] { return viewer::is_ready(answer); });
  }
  until("rest", [&] { return status().running || viewer_.is_settled(); });
}

bool WindowRig::shows_text(std::string_view part) const {
  const viewer::Places& places = viewer_.places();
  return std::any_of(places.begin(), places.end(),
                     [&](const auto& entry) { return entry.first.find(part) != std::string::npos; });
}

void WindowRig::await_text(std::string_view part) {
  until(fmt::format("'{}'", part), [&] { return shows_text(part); });
}

void WindowRig::send_input(const std::vector<std::string>& words) {
  const Finished finished = run_program("xdotool", words);
  if (finished.status != 0) throw Error("xdotool failed: {}", finished.output);
}

void WindowRig::input(const std::vector<std::string>& words) {
  send_input(words);
  window_.wait(0.1);
  viewer_.frame();
  until("the end of the input", [&] { return !window_.had_input(); });
  settle();
}

void WindowRig::type(const std::string& text) {
  input({"type", "--delay", "1", text});
  press("Return");
}

void WindowRig::point_at(glm::dvec2 place) { input({"mousemove", whole(place.x), whole(place.y)}); }
void WindowRig::click_at(glm::dvec2 place) {
  input({"mousemove", whole(place.x), whole(place.y), "mousedown", "1", "mouseup", "1"});
}

void WindowRig::click(const std::string& name) {
  until(fmt::format("'{}'", name), [&] { return viewer_.places().contains(name); });
  click_at(viewer_.places().at(name).centre());
}

glm::dvec2 WindowRig::place_along(const std::string& name, double share) {
  until(fmt::format("'{}'", name), [&] { return viewer_.places().contains(name); });
  const viewer::Area& area = viewer_.places().at(name);
  const double knob = viewer::scaled(6);
  return glm::round(glm::dvec2(area.corner.x + knob + share * (area.size.x - 2 * knob), area.centre().y));
}

void WindowRig::drag(glm::dvec2 from, glm::dvec2 to, int button) {
  input({"mousemove", whole(from.x), whole(from.y), "mousedown", std::to_string(button)});
  point_at(to);
  input({"mouseup", std::to_string(button)});
}

host::live::Json WindowRig::call(const std::string& name, const host::live::Json& arguments) {
  return link_->call(host::server::with_members(host::server::command_named(name), arguments)).get();
}

u32 WindowRig::colour_at(const host::io::Image& screenshot, glm::dvec2 point) const {
  const glm::ivec2 pixel = place_of(point);
  return screenshot.pixels.at(i64{pixel.y} * screenshot.width + pixel.x) & 0xFFFFFF;
}

}  // namespace biota::tests
