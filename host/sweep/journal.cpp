#include "host/sweep/journal.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::sweep {

Journal::Journal(const std::optional<std::filesystem::path>& path, const std::string& identity, bool replaced)
    : path_(path),
      file_(path ? system::Descriptor(open(path->c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666))
                 : system::Descriptor::anonymous()) {
  const std::string name = path.value_or("the journal");
  if (!file_) throw Error("cannot write {}: {}", name, system_message(errno));
  if (flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw Error("{} is in use: the same command is running already", name);

  const std::string heading = fmt::format("Biota journal 1 {}\n", identity);
  std::string start(replaced ? 0 : heading.size(), '\0');
  start.resize(file_.read_at(0, start));
  if (!heading.starts_with(start)) {
    throw Error(
        "{} holds the unfinished work of another command, or of files that have changed since. Finish that first, "
        "write "
        "somewhere else, or give --restart to discard it",
        name);
  }
  if (start != heading) {
    cut_at_end();
    append(heading);
  }
  end_ = heading.size();
}

void Journal::cut_at_end() {
  if (ftruncate(file_.number(), static_cast<off_t>(end_)) != 0 || lseek(file_.number(), 0, SEEK_END) < 0)
    throw Error("cannot write {}: {}", path_.value_or("the journal").string(), system_message(errno));
}

std::optional<std::pair<Result, u64>> Journal::read_next(std::string& ahead, std::size_t& used) const {
  constexpr std::size_t least_read = 1 << 16;
  while (true) {
    std::string_view rest = std::string_view(ahead).substr(used);
    const std::size_t held = rest.size();
    if (std::optional<Result> result = decode(rest)) {
      used += held - rest.size();
      return std::pair(std::move(*result), held - rest.size());
    }
    used = 0;
    ahead.resize(std::max(2 * held, least_read));
    ahead.resize(file_.read_at(end_, ahead));
    if (ahead.size() <= held) return std::nullopt;
  }
}

void Journal::begin_round(u64 size) {
  places_.assign(size, {});
  count_ = failures_ = 0;
  // Nobody can come back for a round that is kept in memory.
  if (!path_) end_ = 0;
  std::string ahead;
  for (std::size_t used = 0; count_ < size;) {
    const std::optional<std::pair<Result, u64>> next = path_ ? read_next(ahead, used) : std::nullopt;
    if (!next || next->first.index >= size) return cut_at_end();
    note(next->first, next->second);
  }
}

void Journal::note(const Result& result, u64 bytes) {
  count_ += has(result.index) ? 0 : 1;
  failures_ += result.error.empty() ? 0 : 1;
  places_[result.index] = {end_, bytes};
  end_ += bytes;
}

/// What is written outlives the process at once, and a power cut within a second.
void Journal::append(std::string_view bytes) {
  const bool syncs = since_sync_.seconds() > 1;
  if (!file_.write_all(bytes) || (syncs && fdatasync(file_.number()) != 0))
    throw Error("cannot write {}: {}", path_.value_or("the journal").string(), system_message(errno));
  if (syncs) since_sync_ = {};
}

void Journal::add(const std::vector<Result>& results) {
  std::string bytes;
  std::vector<u64> ends{0};
  for (const Result& result : results) {
    encode(result, bytes);
    ends.push_back(bytes.size());
  }
  append(bytes);
  for (std::size_t i = 0; i < results.size(); ++i) note(results[i], ends[i + 1] - ends[i]);
}

void Journal::visit(const std::function<void(const Result&)>& take) const {
  constexpr u64 least_read = 1 << 14;
  std::string block;
  u64 block_start = 0;
  for (const auto& [start, size] : places_) {
    if (size == 0) continue;
    if (start < block_start || start + size > block_start + block.size()) {
      block_start = start;
      block.resize(std::max(size, least_read));
      block.resize(file_.read_at(start, block));
    }
    std::string_view bytes = std::string_view(block).substr(start - block_start);
    const std::optional<Result> result = decode(bytes);
    if (!result) throw Error("{} was changed while it was in use", path_.value_or("the journal").string());
    take(*result);
  }
}

void Journal::remove() {
  std::error_code ignored;
  if (path_) std::filesystem::remove(*path_, ignored);
}

}  // namespace biota::host::sweep
