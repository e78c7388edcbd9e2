#include "host/run/picture_recorders.hpp"

#include "host/io/video.hpp"

namespace biota::host::run {
namespace {

class ImageRecorder final : public Recorder {
 public:
  ImageRecorder(std::function<void(const io::Image&)> take, Camera camera, u64 steps)
      : take_(std::move(take)), camera_(std::move(camera)), period_(steps / camera_.most_rows() + 1) {}

  u64 next_after(u64 step) const override { return camera_.is_timeline() ? step + period_ : never; }

  void observe(model::Simulation& simulation) override {
    if (camera_.is_timeline()) camera_.expose_row(simulation, camera_.most_rows());
  }

  void finish(model::Simulation& simulation) override { take_(camera_.picture(simulation)); }

 private:
  std::function<void(const io::Image&)> take_;
  Camera camera_;
  u64 period_;
};

class VideoRecorder final : public Recorder {
 public:
  VideoRecorder(std::unique_ptr<io::VideoWriter> video, Camera camera, u64 steps, u64 period)
      : video_(std::move(video)),
        camera_(std::move(camera)),
        rows_(std::min(steps + 1, camera_.screenful())),
        period_(period) {}

  u64 next_after(u64 step) const override { return next_multiple(step, camera_.is_timeline() ? 1 : period_); }

  void observe(model::Simulation& simulation) override {
    if (camera_.is_timeline()) camera_.expose_row(simulation, rows_);
    if (last_frame_ == never || simulation.step() % period_ == 0) add_frame(simulation);
  }

  void finish(model::Simulation& simulation) override {
    if (last_frame_ != simulation.step()) add_frame(simulation);
    video_->finish();
  }

 private:
  void add_frame(model::Simulation& simulation) {
    for (u64 moment = 0; moment < simulation.moments(); ++moment) {
      simulation.show_moment(moment);
      video_->add(camera_.frame(simulation, rows_));
    }
    simulation.show_moment(std::nullopt);
    last_frame_ = simulation.step();
  }

  std::unique_ptr<io::VideoWriter> video_;
  Camera camera_;
  u64 rows_;
  u64 period_;
  u64 last_frame_ = never;
};

}  // namespace

std::unique_ptr<Recorder> image_recorder(std::filesystem::path path, Camera camera, u64 steps) {
  const auto write = [name = std::move(path)](const io::Image& image) {
    io::OutputFile file(name);
    io::write_png(image, file);
    file.publish();
  };
  return image_recorder(write, std::move(camera), steps);
}

std::unique_ptr<Recorder> image_recorder(std::function<void(const io::Image&)> take, Camera camera, u64 steps) {
  return std::make_unique<ImageRecorder>(std::move(take), std::move(camera), steps);
}

std::unique_ptr<Recorder> video_recorder(const std::filesystem::path& path, Camera camera, u64 steps, u64 period,
                                         int frames_per_second) {
  return std::make_unique<VideoRecorder>(io::open_video(path, frames_per_second), std::move(camera), steps, period);
}

}  // namespace biota::host::run
