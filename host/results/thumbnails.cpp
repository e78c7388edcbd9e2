#include "host/results/thumbnails.hpp"

#include "base/text.hpp"
#include "host/run/camera.hpp"
#include "host/run/pace.hpp"

namespace biota::host::results {

Thumbnails::Thumbnails(std::shared_ptr<const Table> table, device::BackendOptions options)
    : table_(std::move(table)), options_(std::move(options)), thread_([this] { work(); }) {}

Thumbnails::~Thumbnails() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Thumbnails::want(std::vector<std::size_t> rows) {
  const std::lock_guard lock(mutex_);
  wanted_ = std::move(rows);
  for (const Thumbnail& done : finished_) std::erase(wanted_, done.row);
  changed_.notify_all();
}

std::vector<Thumbnail> Thumbnails::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(finished_, {});
}

bool Thumbnails::is_wanted(std::size_t row) {
  const std::lock_guard lock(mutex_);
  return !stopping_ && std::ranges::count(wanted_, row) > 0;
}

void Thumbnails::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return stopping_ || !wanted_.empty(); });
    if (stopping_) return;
    const std::size_t row = wanted_[0];
    lock.unlock();
    std::optional<Thumbnail> made;
    try {
      made = make(row);
    } catch (const std::exception& error) {
      made = Thumbnail{row, {}, error.what()};
    }
    lock.lock();
    if (!made) continue;
    std::erase(wanted_, row);
    finished_.push_back(std::move(*made));
  }
}

std::optional<Thumbnail> Thumbnails::make(std::size_t row) {
  constexpr int longest_side = 256;
  if (!backend_) backend_ = device::open_backend(options_, {});
  const Run run = table_->run(row);
  model::Request request = run.recipe.request;
  request.warn = {};
  request.print = {};
  request.varied = table_->variations();
  const std::unique_ptr<model::Simulation> simulation = run.recipe.model_file().open(request, *backend_);

  const u64 end = simulation->step() + run.steps_for(*simulation);
  // The picture of a line of cells has a row for each of its last steps.
  run::Camera line(simulation->canvas(), {std::nullopt, longest_side});
  const u64 rows = line.is_timeline() ? line.screenful() : 0;
  run::Pace pace(simulation->stride(), 0.05);
  while (is_wanted(row)) {
    const u64 left = simulation->has_finished() ? 0 : end - simulation->step();
    if (left < rows) line.expose_row(*simulation, rows);
    if (left == 0) break;
    pace.advance_some(*simulation, left > rows ? left - rows : 1);
  }
  if (!is_wanted(row)) return std::nullopt;

  const run::Camera camera =
      line.is_timeline() ? line : run::Camera(simulation->canvas(), {std::nullopt, longest_side});
  // A spreadsheet may have taken a hash for a number, and it then says nothing.
  const bool is_hash = run.hash.size() == model::hash_text(0).size() && has_only(run.hash, "0123456789abcdef");
  const bool differs = is_hash && model::hash_text(simulation->hash()) != run.hash;
  return Thumbnail{row, camera.picture(*simulation),
                   differs ? "This ends otherwise than the table says, so the model or its options have changed" : ""};
}

}  // namespace biota::host::results
