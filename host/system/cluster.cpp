#include "host/system/cluster.hpp"

#include "base/text.hpp"
#include "host/system/launcher.hpp"
#include "host/system/library.hpp"

#if BIOTA_HAS_MPI
#define OMPI_SKIP_MPICXX
#include <mpi.h>
#endif

namespace biota::host::system {
namespace {

#if BIOTA_HAS_MPI

/// An error in any call ends the job, as is MPI's default.
class OpenMpi final : public Cluster {
 public:
  OpenMpi() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
    MPI_Comm machine{};
    MPI_Comm_split_type(world_, MPI_COMM_TYPE_SHARED, 0, library.function<MPI_Info>("ompi_mpi_info_null"), &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_size(machine, &local_size_);
  }
  OpenMpi(const OpenMpi&) = delete;
  OpenMpi& operator=(const OpenMpi&) = delete;
  ~OpenMpi() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int local_rank() const override { return local_rank_; }
  int local_size() const override { return local_size_; }

  void send(int to, std::string_view bytes) override {
    MPI_Send(bytes.data(), count_of(bytes.size()), byte_, to, message_tag, world_);
  }

  std::string receive(int from) override {
    MPI_Status status{};
    MPI_Probe(from, message_tag, world_, &status);
    int count = 0;
    MPI_Get_count(&status, byte_, &count);
    std::string bytes(count, '\0');
    MPI_Recv(bytes.data(), count, byte_, from, message_tag, world_, &status);
    return bytes;
  }

  std::optional<int> poll() override {
    MPI_Status status{};
    int found = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, message_tag, world_, &found, &status);
    return found != 0 ? std::optional(status.MPI_SOURCE) : std::nullopt;
  }

  void pass(int to, std::span<const char> out, int from, std::span<char> in) override {
    const auto address = [](int rank) { return rank == nobody ? MPI_PROC_NULL : rank; };
    MPI_Status status{};
    MPI_Sendrecv(out.data(), count_of(out.size()), byte_, address(to), passing_tag, in.data(), count_of(in.size()),
                 byte_, address(from), passing_tag, world_, &status);
  }

  std::string broadcast(std::string_view bytes) override {
    std::string result(bytes);
    int count = count_of(bytes.size());
    MPI_Bcast(&count, sizeof count, byte_, 0, world_);
    result.resize(count);
    MPI_Bcast(result.data(), count, byte_, 0, world_);
    return result;
  }

  std::vector<std::string> share(std::string_view bytes) override {
    const int own = count_of(bytes.size());
    std::vector<int> counts(size_);
    MPI_Allgather(&own, sizeof own, byte_, counts.data(), sizeof own, byte_, world_);
    std::vector<int> starts{0};
    for (const int count : counts) starts.push_back(count_of(static_cast<std::size_t>(starts.back()) + count));
    std::string all(starts.back(), '\0');
    MPI_Allgatherv(bytes.data(), own, byte_, all.data(), counts.data(), starts.data(), byte_, world_);
    std::vector<std::string> parts;
    for (int rank = 0; rank < size_; ++rank) parts.push_back(all.substr(starts[rank], counts[rank]));
    return parts;
  }

  void abort(int status) override { MPI_Abort(world_, status); }

 private:
  static constexpr int message_tag = 1;
  static constexpr int passing_tag = 2;

  static int count_of(std::size_t bytes) {
    if (bytes >= std::size_t{1} << 31)
      throw Error("a message of {} is past MPI's limit", format_bytes(static_cast<double>(bytes)));
    return static_cast<int>(bytes);
  }

  /// Open MPI's plug-ins look for its symbols among the program's.
  Library library{"Open MPI", {"libmpi.so.40"}, "Install it, or run without mpirun", RTLD_GLOBAL};
  MPI_Comm world_ = library.function<MPI_Comm>("ompi_mpi_comm_world");
  MPI_Datatype byte_ = library.function<MPI_Datatype>("ompi_mpi_byte");
  BIOTA_IMPORT(MPI_Init_thread);
  BIOTA_IMPORT(MPI_Finalize);
  BIOTA_IMPORT(MPI_Abort);
  BIOTA_IMPORT(MPI_Comm_rank);
  BIOTA_IMPORT(MPI_Comm_size);
  BIOTA_IMPORT(MPI_Comm_split_type);
  BIOTA_IMPORT(MPI_Send);
  BIOTA_IMPORT(MPI_Recv);
  BIOTA_IMPORT(MPI_Probe);
  BIOTA_IMPORT(MPI_Iprobe);
  BIOTA_IMPORT(MPI_Get_count);
  BIOTA_IMPORT(MPI_Sendrecv);
  BIOTA_IMPORT(MPI_Bcast);
  BIOTA_IMPORT(MPI_Allgather);
  BIOTA_IMPORT(MPI_Allgatherv);
  int rank_ = 0;
  int size_ = 1;
  int local_rank_ = 0;
  int local_size_ = 1;
};

#endif

}  // namespace

std::shared_ptr<Cluster> Cluster::join() {
  const std::optional<Launch> launch = find_launch();
  if (!launch) return nullptr;
#if BIOTA_HAS_MPI
  if (!launch->can_be_joined)
    launch->refuse("Biota cannot join them", "start it with Open MPI's mpirun or with srun --mpi=pmix");
  auto cluster = std::make_shared<OpenMpi>();
  // Where Open MPI does not understand the launcher after all, it makes each process a job of its own.
  if (cluster->size() == 1) launch->refuse("Open MPI finds no others", "start it with Open MPI's mpirun");
  return cluster;
#else
  launch->refuse("this Biota was built without MPI", "build it with Open MPI installed");
#endif
}

}  // namespace biota::host::system
