// The results of a campaign so far, kept where a kill cannot lose them.
#pragma once

#include <filesystem>

#include "host/sweep/campaign.hpp"
#include "host/system/descriptor.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::sweep {

/// A file that is only ever added to: the campaign's identity, and then results as they come, each with a checksum.
class Journal {
 public:
  /// It takes up a file that is there, as far as that is whole. With no path it is kept in memory. Throws an Error if
  /// the file is another campaign's and not to be `replaced`, or if another process has it open.
  Journal(const std::optional<std::filesystem::path>& path, const Campaign& campaign, bool replaced)
      : Journal(path, campaign.identity(), replaced) {
    begin_round(campaign.size());
  }
  /// For work that comes in rounds, each numbered from 0. Follow it with `begin_round`.
  Journal(const std::optional<std::filesystem::path>& path, const std::string& identity, bool replaced);

  /// Forgets the last round, which is complete, and takes up what the file has of the next.
  void begin_round(u64 size);

  void add(const std::vector<Result>& results);

  bool has(u64 index) const { return places_[index].second != 0; }
  u64 count() const { return count_; }
  u64 failures() const { return failures_; }
  /// Those that it has, in order.
  void visit(const std::function<void(const Result&)>& take) const;

  /// Once the results are safe elsewhere.
  void remove();

 private:
  /// The next in the file, with its length. `ahead` holds bytes of the file, of which those before `used` are
  /// before `end_`.
  std::optional<std::pair<Result, u64>> read_next(std::string& ahead, std::size_t& used) const;
  void cut_at_end();
  void note(const Result& result, u64 bytes);
  void append(std::string_view bytes);

  std::optional<std::filesystem::path> path_;
  system::Descriptor file_;
  /// Where each result starts, and its length or 0.
  std::vector<std::pair<u64, u64>> places_;
  u64 end_ = 0;
  u64 count_ = 0;
  u64 failures_ = 0;
  system::Stopwatch since_sync_;
};

}  // namespace biota::host::sweep
