// The last picture of each run of a table, made by running it again on a thread of its own.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "host/results/table.hpp"

namespace biota::host::results {

struct Thumbnail {
  std::size_t row = 0;
  /// It is empty if the run could not be made.
  io::Image image;
  /// Why not, or how the run differs from its row.
  std::string problem;
};

class Thumbnails {
 public:
  Thumbnails(std::shared_ptr<const Table> table, device::BackendOptions options);
  Thumbnails(const Thumbnails&) = delete;
  Thumbnails& operator=(const Thumbnails&) = delete;
  /// It gives up the run in hand.
  ~Thumbnails();

  /// The rows to do next, in order, in place of any earlier wish. A run in hand that is not among them is given up.
  void want(std::vector<std::size_t> rows);
  /// Those that have been finished since the last call.
  std::vector<Thumbnail> take();

 private:
  void work();
  /// Nothing if it is given up.
  std::optional<Thumbnail> make(std::size_t row);
  bool is_wanted(std::size_t row);

  std::shared_ptr<const Table> table_;
  device::BackendOptions options_;
  std::optional<device::Backend> backend_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::size_t> wanted_;
  std::vector<Thumbnail> finished_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace biota::host::results
