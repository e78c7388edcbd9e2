#include "cli/run_outputs.hpp"

#include "base/error.hpp"
#include "cli/outputs.hpp"
#include "host/io/video.hpp"
#include "host/run/picture_recorders.hpp"
#include "host/run/statistics_recorder.hpp"

namespace biota::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::array single_outputs{&RunArguments::stats, &RunArguments::image, &RunArguments::video,
                                    &RunArguments::save, &RunArguments::space_time};

/// The option and the file of each output that the simulation itself writes.
std::vector<std::pair<std::string, fs::path>> exports_of(const RunArguments& arguments,
                                                         const host::model::Language& language) {
  std::vector<std::pair<std::string, fs::path>> exports;
  for (const fs::path& path : arguments.dumps) exports.emplace_back("dump", path);
  for (const host::model::OptionSpec& option : language.options()) {
    const std::optional<std::string> path = arguments.model.request.option(option.name);
    if (path && option.kind == host::model::OptionSpec::Kind::output) exports.emplace_back(option.name, *path);
  }
  return exports;
}

/// An output's name, or for a series the name of a file in it: the one that would be `input`, if any would.
fs::path name_to_check(const fs::path& output, const fs::path& input) {
  const std::optional<host::run::SeriesName> series = host::run::SeriesName::of(output);
  return series ? series->at(series->step_of(input).value_or(0)) : output;
}

void warn_of_idle_options(const RunArguments& arguments, bool has_series) {
  const auto warn_if = [&](bool is_idle, std::string_view option, std::string_view needs) {
    if (is_idle) arguments.model.request.warn_of(fmt::format("{} has no effect without {}", option, needs));
  };
  const bool has_pictures = arguments.image || arguments.video;
  warn_if(arguments.every && !arguments.stats && !arguments.video && !arguments.space_time && !has_series &&
              !arguments.model.request.until,
          "--every", "--stats, --until, --video, --space-time, or %d in the name of a --dump or an --image");
  warn_if(
      arguments.frame_every && !arguments.video && !(arguments.image && host::run::SeriesName::of(*arguments.image)),
      "--frame-every", "--video, or %d in the name of an --image");
  warn_if(arguments.frames_per_second && !arguments.video, "--fps", "--video");
  warn_if(arguments.scale && !has_pictures, "--scale", "--image or --video");
  warn_if(arguments.image_size && !has_pictures, "--image-size", "--image or --video");
}

host::run::Camera camera_for(const RunArguments& arguments, const host::model::Simulation& simulation,
                             int longest_side) {
  const int limit = arguments.image_size.value_or(arguments.scale ? 4096 : longest_side);
  return {simulation.canvas(), {arguments.scale, limit}};
}

std::unique_ptr<host::run::Recorder> image_or_images(const RunArguments& arguments, const fs::path& path,
                                                     host::model::Simulation& simulation, u64 steps, u64 period) {
  const std::optional<host::run::SeriesName> series = host::run::SeriesName::of(path);
  if (series && !simulation.canvas().is_timeline) {
    const auto draw = [&](host::io::OutputFile& file) {
      host::io::write_png(camera_for(arguments, simulation, 4096).picture(simulation), file);
    };
    return host::run::series_recorder(*series, draw, period);
  }
  if (series) arguments.model.request.warn_of(fmt::format("{} is one file, which shows every step", path.string()));
  return host::run::image_recorder(path, camera_for(arguments, simulation, 4096), steps);
}

}  // namespace

std::vector<fs::path> output_names(const RunArguments& arguments, const host::model::Language& language) {
  std::vector<fs::path> names;
  for (const auto output : single_outputs) {
    if (arguments.*output) names.push_back(*(arguments.*output));
  }
  for (const auto& [option, path] : exports_of(arguments, language)) names.push_back(path);
  return names;
}

RunArguments numbered(RunArguments arguments, const host::model::Language& language, u64 run) {
  const auto number = [&](std::string name) {
    for (std::size_t at = name.find(run_mark); at != std::string::npos; at = name.find(run_mark, at))
      name.replace(at, run_mark.size(), std::to_string(run));
    return name;
  };
  for (const auto output : single_outputs) {
    if (arguments.*output) arguments.*output = number(*(arguments.*output));
  }
  for (fs::path& dump : arguments.dumps) dump = number(dump);
  for (const host::model::OptionSpec& option : language.options()) {
    const auto given = arguments.model.request.options.find(option.name);
    if (given != arguments.model.request.options.end() && option.kind == host::model::OptionSpec::Kind::output)
      given->second = number(given->second);
  }
  return arguments;
}

void check_outputs(const RunArguments& arguments, const host::model::Language& language, bool is_checkpoint) {
  if (arguments.image && host::io::extension_of(*arguments.image) != ".png") {
    throw Error("cannot write {}: an image's name must end in .png", arguments.image->string());
  }
  if (arguments.video) host::io::check_video_format(*arguments.video);

  std::vector<fs::path> outputs;
  for (const auto& output : {arguments.stats, arguments.video, arguments.save, arguments.space_time}) {
    if (!output) continue;
    outputs.push_back(*output);
    if (host::run::SeriesName::of(*output))
      arguments.model.request.warn_of(
          fmt::format("{} is one file of that name. Only --dump and --image write a series", output->string()));
  }
  std::vector<std::pair<std::string, fs::path>> repeatable = exports_of(arguments, language);
  if (arguments.image) repeatable.emplace_back("image", *arguments.image);
  bool has_series = false;
  for (const auto& [option, path] : repeatable) {
    outputs.push_back(name_to_check(path, arguments.file));
    has_series = has_series || outputs.back() != path;
  }
  const bool saves_in_place =
      is_checkpoint && arguments.save && identity_of(*arguments.save) == identity_of(arguments.file);
  check_distinct_outputs(outputs, {saves_in_place ? fs::path() : arguments.file});
  warn_of_idle_options(arguments, has_series);
}

std::vector<std::unique_ptr<host::run::Recorder>> make_recorders(const RunArguments& arguments,
                                                                 const host::model::Language& language,
                                                                 host::model::Simulation& simulation, u64 steps) {
  const u64 every = arguments.every.value_or(1);
  const u64 frame_every = arguments.frame_every.value_or(every);
  std::vector<std::unique_ptr<host::run::Recorder>> recorders;
  if (arguments.save) recorders.push_back(host::run::checkpoint_recorder(*arguments.save, arguments.save_every));
  for (const auto& [option, path] : exports_of(arguments, language)) {
    host::model::Exporter exporter = simulation.exporter(option, path);
    const std::optional<host::run::SeriesName> series = host::run::SeriesName::of(path);
    recorders.push_back(series ? host::run::series_recorder(*series, std::move(exporter), every)
                               : host::run::export_recorder(path, std::move(exporter)));
  }
  if (arguments.space_time)
    recorders.push_back(host::run::space_time_recorder(simulation, *arguments.space_time, steps, every));
  if (arguments.stats) recorders.push_back(host::run::statistics_recorder(*arguments.stats, every));
  if (arguments.image)
    recorders.push_back(image_or_images(arguments, *arguments.image, simulation, steps, frame_every));
  if (arguments.video) {
    recorders.push_back(host::run::video_recorder(*arguments.video, camera_for(arguments, simulation, 2048), steps,
                                                  frame_every, arguments.frames_per_second.value_or(25)));
  }
  return recorders;
}

}  // namespace biota::cli
