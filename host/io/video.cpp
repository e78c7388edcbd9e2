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
      ffmpeg_.emplace(find_ffmpeg(), arguments_for(frame));
    }
    if (!ffmpeg_->write(system::as_chars(std::span(frame.pixels)))) fail(ffmpeg_->finish());
  }

  void finish() override {
    if (!ffmpeg_) return;
    if (const system::Process::Result result = ffmpeg_->finish(); result.status != 0) fail(result);
    file_.publish();
  }

 private:
  /// H.264 in the form that every player takes needs even sides. A player guesses at a colour space that the file does
  /// not name, and by the size of the picture, so the pixels are converted by BT.709's matrix and marked as sRGB.
  std::vector<std::string> arguments_for(const Image& frame) {
    const std::string options = fmt::format(
        "-loglevel error -y -f rawvideo -pixel_format bgr0 -video_size {}x{} -framerate {} -i pipe:0 "
        "-vf "
        "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,"
        "format=yuv420p,setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv "
        "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv "
        "-crf 18 -preset veryfast -movflags +faststart+write_colr -f mp4",
        frame.width, frame.height, frames_per_second_);
    const std::vector<std::string_view> words = words_of(options);
    std::vector<std::string> arguments(words.begin(), words.end());
    // "file:" keeps any name from being read as a URL.
    arguments.push_back("file:" + file_.path_for_others().string());
    return arguments;
  }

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
  if (extension_of(path) == ".gif") {
    if (BIOTA_HAS_VIDEO != 0) return;
    throw Error("cannot write {}: this Biota was built without giflib. Write a .mp4, which takes only ffmpeg",
                path.string());
  }
  if (extension_of(path) != ".mp4")
    throw Error("cannot write {}: a video's name must end in .gif or .mp4", path.string());
  find_ffmpeg();
}

std::unique_ptr<VideoWriter> open_video(const std::filesystem::path& path, int frames_per_second) {
  check_video_format(path);
#if BIOTA_HAS_VIDEO
  if (extension_of(path) == ".gif") return open_gif(path, frames_per_second);
#endif
  return std::make_unique<Mp4Writer>(path, frames_per_second);
}

}  // namespace biota::host::io
