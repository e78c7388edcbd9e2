// The processes that mpirun started together. Open MPI is loaded only under it, so nobody else needs it installed.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace biota::host::system {

/// One thread at a time may use it.
class Cluster {
 public:
  static constexpr int nobody = -1;

  /// Null unless this is one of several ranks. Throws an Error if it is, and cannot join the others.
  static std::shared_ptr<Cluster> join();

  /// It waits for all the ranks.
  virtual ~Cluster() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Among the ranks on this machine.
  virtual int local_rank() const = 0;
  virtual int local_size() const = 0;

  virtual void send(int to, std::string_view bytes) = 0;
  virtual std::string receive(int from) = 0;
  /// A rank whose message is waiting.
  virtual std::optional<int> poll() = 0;
  /// Sends and receives at once. Either rank may be `nobody`.
  virtual void pass(int to, std::span<const char> out, int from, std::span<char> in) = 0;

  // Every rank must make these calls together.
  /// Rank 0's bytes.
  virtual std::string broadcast(std::string_view bytes) = 0;
  /// Every rank's bytes, in order.
  virtual std::vector<std::string> share(std::string_view bytes) = 0;

  /// Ends every rank.
  virtual void abort(int status) = 0;
};

}  // namespace biota::host::system
