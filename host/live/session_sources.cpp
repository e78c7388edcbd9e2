// The part of Session that shows a model's sources, and checks, applies and saves what is typed in their place.
#include "base/encoding.hpp"
#include "base/inflate.hpp"
#include "base/text.hpp"
#include "host/io/output_file.hpp"
#include "host/live/session.hpp"

namespace biota::host::live {
namespace {

Json describe_messages(const Report& report) {
  Json list = Json::array();
  for (const PlacedMessage& each : report.messages) {
    list.push_back({{"file", each.file},
                    {"line", each.line},
                    {"column", each.column},
                    {"width", each.width},
                    {"severity", each.severity},
                    {"message", each.message},
                    {"advice", each.advice}});
  }
  return list;
}

/// Whether the source is a checkpoint's own program, or one that was given as text, and so has no file.
bool is_fileless(const Setup& setup, const Source& source) {
  const std::filesystem::path& file = setup.recipe.file;
  return setup.has_program && &source == setup.sources[0].get() &&
         (file.empty() || is_standard_input(file) || io::is_checkpoint(file));
}

/// The text with the line ends and the byte order mark that the file has now. Throws an Error if it is gzipped.
std::string in_manner_of(const std::filesystem::path& file, const std::string& text) {
  std::error_code ignored;
  const std::string old = std::filesystem::is_regular_file(file, ignored) ? read_bytes(file) : "";
  if (is_gzipped(old)) throw Error("{} is compressed. Save the text under another name", file.string());
  return encode_like(text, old);
}

}  // namespace

Json Session::carry_out(command::Sources /*sources*/) {
  Json list = Json::array();
  for (const std::shared_ptr<const Source>& source : setup_->sources) {
    Json& entry = list.emplace_back(Json{{"name", source->name()}, {"text", source->text()}});
    std::error_code ignored;
    entry["is_file"] = !is_fileless(*setup_, *source) && std::filesystem::is_regular_file(source->name(), ignored);
    try {
      const std::string on_disk = entry["is_file"] ? Source::read(source->name()).text() : source->text();
      if (on_disk != source->text()) entry["on_disk"] = on_disk;
    } catch (const Error&) {
      entry["is_file"] = false;
    }
  }
  return list;
}

Setup Session::setup_with(const Source& draft) const {
  Setup setup = *setup_;
  const auto place =
      std::ranges::find_if(setup.sources, [&](const auto& each) { return each->name() == draft.name(); });
  if (place == setup.sources.end()) throw model::NotFound("the model does not read {}", draft.name());
  Recipe& recipe = setup.recipe;
  if (setup.has_program && place == setup.sources.begin()) {
    // From now on a fresh start is of this text, and no longer of a checkpoint that held it.
    model::add_saved_settings(recipe.request, std::exchange(setup.saved_settings, {}));
    model::drop_redeclared(recipe.request.settings, **place, draft);
    recipe.text = draft;
    if (simulation_) recipe.language = status_.kind;
  }
  *place = std::make_shared<Source>(draft);
  recipe.request.drafts[draft.name()] = *place;
  return setup;
}

Report Session::check(const Setup& setup) {
  Report warnings;
  model::Request request = setup.recipe.request;
  request.warn = [&](const Report& report) { warnings += report; };
  const languages::ModelFile file = setup.recipe.model_file();
  file.language().check(file.source(), request);
  return warnings;
}

void Session::save_source(const command::Revise& revision, Setup& setup) {
  const std::filesystem::path& path = revision.save_to.value();
  const std::string bytes = in_manner_of(path, Source(revision.name, revision.text).text());
  io::OutputFile file(path);
  file.write(bytes);
  file.publish();
  if (path != revision.name && setup.has_program && setup.sources[0]->name() == revision.name) {
    // The program goes on under its new name.
    setup.original.file = setup.recipe.file = path;
    setup.original.text.reset();
    setup.recipe.text = Source(path.string(), revision.text);
    setup.sources[0] = std::make_shared<Source>(*setup.recipe.text);
    setup.watch.add(path);
  }
  // What has been saved from here is applied from here, and not by starting again.
  watch_.add(path);
  watch_.renew();
}

std::string Session::apply(Setup setup, const Source& draft, bool restarts) {
  std::string obstacle;
  const bool is_program = setup.has_program && setup.sources[0]->text() == draft.text();
  const std::string name = "edit " + std::filesystem::path(draft.name()).filename().string();
  if (simulation_ && !restarts) {
    try {
      if (!is_program || !languages::named(status_.kind).keeps_program())
        throw Error("{} is read only as the model starts", std::filesystem::path(draft.name()).filename().string());
      reach_goal();
      announce("Applying the program");
      model::Request request = resuming_request(setup.recipe);
      request.program = setup.sources[0];
      go_on_with({name, std::make_shared<const Setup>(setup)}, std::move(request));
      return "";
    } catch (const Error& error) {
      obstacle = error.what();
    }
  }
  start("Starting again", name, std::move(setup));
  return obstacle;
}

Json Session::carry_out(const command::Revise& revision) {
  const Source draft(revision.name, revision.text);
  Setup setup = setup_with(draft);
  const auto is_same = [](const auto& a, const auto& b) { return a->name() == b->name() && a->text() == b->text(); };
  if (revision.save_to) save_source(revision, setup);
  const bool is_running_already = simulation_ && std::ranges::equal(setup.sources, setup_->sources, is_same);

  Json answer{{"is_applied", false}};
  try {
    answer["messages"] = describe_messages(check(setup));
  } catch (const Error& error) {
    Report report = report_of(error);
    if (report.messages.empty()) report.messages.push_back({"", 1, 1, 1, "error", error.what()});
    answer["messages"] = describe_messages(report);
    return answer;
  }
  const bool restarts = revision.action == command::Revise::Action::restart;
  if (revision.action == command::Revise::Action::check) return answer;
  if (restarts || !is_running_already) answer["why_restarted"] = apply(std::move(setup), draft, restarts);
  answer["is_applied"] = true;
  return answer;
}

}  // namespace biota::host::live
