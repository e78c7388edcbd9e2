#include "host/io/video.hpp"

#include <optional>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/io/gif.hpp"
#include "host/system/process.hpp"

namespace biota::host::io {
namespace {

class Mp4Writer final : public VideoWriter {
 public:
  Mp4Writer(const std::filesystem::path& path, int frames_per_second)
      : file_(path), frames_per_second_(frames_per_second) {}

  void add(const Image& frame) override {
    if (!ffmpeg_) {
      // H.264 in the form that every player takes needs even sides. "file:" keeps any name from being read as a URL.
      ffmpeg_.emplace(find_ffmpeg(), std::vector<std::string>{"-loglevel",
                                                              "error",
                                                              "-y",
                                                              "-f",
                                                              "rawvideo",
                                                              "-pixel_format",
                                                              "bgr0",
                                                              "-video_size",
                                                              fmt::format("{}x{}", frame.width, frame.height),
                                                              "-framerate",
                                                              std::to_string(frames_per_second_),
                                                              "-i",
                                                              "pipe:0",
                                                              "-vf",
                                                              "pad=ceil(iw/2)*2:ceil(ih/2)*2",
                                                              "-pix_fmt",
                                                              "yuv420p",
                                                              "-crf",
                                                              "18",
                                                              "-preset",
                                                              "veryfast",
                                                              "-movflags",
                                                              "+faststart",
                                                              "-f",
                                                              "mp4",
                                                              "file:" + file_.path_for_others().string()});
    }
    if (!ffmpeg_->write(system::as_chars(std::span(frame.pixels)))) fail(ffmpeg_->finish());
  }

  void finish() override {
    if (!ffmpeg_) return;
    if (const system::Process::Result result = ffmpeg_->finish(); result.status != 0) fail(result);
    file_.publish();
  }

 private:
  [[noreturn]] void fail(const system::Process::Result& result) const {
    file_.fail(fmt::format("ffmpeg failed: {}", trim(result.output)));
  }

  OutputFile file_;
  int frames_per_second_;
  std::optional<system::Process> ffmpeg_;
};

}  // namespace

std::filesystem::path find_ffmpeg() {
  if (const auto ffmpeg = system::find_program("ffmpeg")) return *ffmpeg;
  throw Error(
      "mp4 needs ffmpeg, which is not on the PATH. Install it (on Debian: apt install ffmpeg), or write a .gif");
}

void check_video_format(const std::filesystem::path& path) {
  if (extension_of(path) == ".gif") return;
  if (extension_of(path) != ".mp4")
    throw Error("cannot write {}: a video's name must end in .gif or .mp4", path.string());
  find_ffmpeg();
}

std::unique_ptr<VideoWriter> open_video(const std::filesystem::path& path, int frames_per_second) {
  check_video_format(path);
  if (extension_of(path) == ".gif") return open_gif(path, frames_per_second);
  return std::make_unique<Mp4Writer>(path, frames_per_second);
}

}  // namespace biota::host::io
