// The parts of Viewer that open and save files.
#include "host/system/process.hpp"
#include "viewer/viewer.hpp"

namespace biota::viewer {
namespace {

std::vector<FileFilter> openable_files() {
  std::vector<FileFilter> filters{{"All that Biota opens", {".biota"}}};
  for (const host::model::Language* language : host::languages::all()) {
    const std::vector<std::string_view> extensions = language->extensions();
    std::string name(language->name());
    name[0] = static_cast<char>(std::toupper(name[0]));
    if (!extensions.empty()) filters.push_back({name, {extensions.begin(), extensions.end()}});
    filters[0].extensions.insert(filters[0].extensions.end(), extensions.begin(), extensions.end());
  }
  filters.insert(filters.end(), {{"Checkpoint", {".biota"}}, {"Table of a search or a sweep", {".csv"}}});
  return filters;
}

}  // namespace

void Viewer::open(const std::filesystem::path& path) {
  if (channel_.link().is_local() && host::results::is_table(path)) return open_results(path);
  open(command::Open{{path}});
}

void Viewer::open(command::Open wanted) {
  channel_.send(std::move(wanted), [this](const Json& /*answer*/) {
    page_ = Page::model;
    opened_.clear();
  });
}

/// A sweep's table is taken to be of the model that is open.
void Viewer::open_results(const std::filesystem::path& path) {
  channel_.send(command::Options{}, [this, path](const Json& answer) {
    const std::vector<std::pair<std::string, std::string>> options = answer.at("options");
    const host::live::Recipe model{answer.at("file").get<std::string>(),
                                   std::nullopt,
                                   {.settings = answer.at("settings"), .options = {options.begin(), options.end()}}};
    show_results(
        std::make_shared<host::results::Table>(Source::read(path), panel_ ? std::optional(model) : std::nullopt));
  });
}

void Viewer::show_results(std::shared_ptr<const host::results::Table> table) {
  if (!panel_) window_.set_title(std::filesystem::path(table->name()).filename().string() + " - Biota");
  mosaic_.emplace(std::move(table), backend_);
  page_ = Page::results;
}

void Viewer::ask_to_open() {
  if (!channel_.link().is_local()) return;
  files_.ask_to_open("Open", openable_files(), [this](const std::filesystem::path& path) { open(path); });
}

std::string Viewer::file_stem() const {
  const Status& status = channel_.status();
  std::string stem = std::filesystem::path(status.title).stem();
  std::replace(stem.begin(), stem.end(), '/', '_');
  return status.model == 0 ? "biota" : fmt::format("{}-{}", stem, status.step);
}

void Viewer::ask_to_save() {
  if (!panel_ || !channel_.link().is_local()) return;
  std::vector<FileFilter> formats = panel_->dump_formats();
  formats.insert(formats.begin(), {"Checkpoint, to go on from", {".biota"}});
  files_.ask_to_save("Save", std::move(formats), file_stem() + ".biota", [this](const std::filesystem::path& path) {
    channel_.send(command::Save{path},
                  [this, path](const Json& /*answer*/) { channel_.notify("Saved " + path.filename().string()); });
  });
}

void Viewer::toggle_recording() {
  if (recording_) return recording_->stop();
  if (!panel_) return;
  attempt([this] {
    recording_ =
        std::make_unique<Recording>(unused_name(file_stem(), host::system::find_program("ffmpeg") ? ".mp4" : ".gif"));
    picture_.renew();
  });
}

void Viewer::record_frame() {
  if (recording_ && !recording_->is_stopping()) recording_->add(window_.read(view_.area()));
}

}  // namespace biota::viewer
