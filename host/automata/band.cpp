#include "host/automata/band.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::automata {

using system::bytes_of;
using system::Cluster;

Band::Band(const dsl::cell::Shape& shape, const device::Backend& backend)
    : axis_(shape.y), cluster_(backend.ranks->cluster) {
  if (!backend.device)
    throw Error("the reference back end runs in one process. Use --backend cpu or cuda under mpirun");
  if (least_rows() < std::max<i64>(axis_.rim, 1))
    throw Error("a grid of {} is too short to split over {} ranks", count_of(axis_.size, "row"), cluster_->size());
}

std::pair<i64, i64> Band::rows_of(int rank) const {
  return {rank == 0 ? -axis_.rim : first_row_of(rank),
          rank + 1 == cluster_->size() ? axis_.size + axis_.rim : first_row_of(rank + 1)};
}

void Band::swap_halos(device::Device& device, const kernels::Geometry& grid, u8* cells) const {
  const auto neighbour = [&](int step) {
    const int rank = cluster_->rank() + step;
    return axis_.cyclic                           ? (rank + cluster_->size()) % cluster_->size()
           : rank >= 0 && rank < cluster_->size() ? rank
                                                  : Cluster::nobody;
  };
  const i64 bytes = grid.margin_y * grid.row_bytes;
  std::vector<char> incoming(bytes);
  for (const int step : {1, -1}) {
    const std::vector<u8> outgoing =
        device.fetch(cells + grid.row_offset(step > 0 ? grid.height - grid.margin_y : 0), bytes);
    cluster_->pass(neighbour(step), bytes_of(outgoing), neighbour(-step), incoming);
    if (neighbour(-step) != Cluster::nobody)
      device.upload(cells + grid.row_offset(step > 0 ? -grid.margin_y : grid.height), incoming.data(), bytes);
  }
}

std::vector<Band::Piece> Band::pieces_held_by(int rank, std::pair<i64, i64> wanted) const {
  const auto [first_held, end_held] = rows_of(rank);
  const i64 start = axis_.cyclic ? kernels::wrap(wanted.first, axis_.size) : wanted.first;
  std::vector<Piece> pieces;
  for (const i64 origin : {start, start - axis_.size}) {
    const i64 first = std::max(first_held, origin);
    const i64 end = std::min(end_held, origin + wanted.second - wanted.first);
    if (first < end) pieces.push_back({first, first - origin, end - first});
    if (!axis_.cyclic) break;
  }
  return pieces;
}

void Band::gather_rows(device::Device& device, const kernels::Geometry& grid, const u8* cells,
                       std::pair<i64, i64> wanted, u8* into) const {
  const int own = cluster_->rank();
  const int ranks = cluster_->size();
  const auto stored = [&](const Piece& piece) { return cells + grid.row_offset(piece.row - grid.first_row); };
  for (const Piece& piece : pieces_held_by(own, wanted))
    device.copy(into + piece.place * grid.row_bytes, stored(piece), piece.count * grid.row_bytes);

  const std::vector<std::string> wishes = cluster_->share(bytes_of(std::vector{wanted.first, wanted.second}));
  for (int distance = 1; distance < ranks; ++distance) {
    const int to = (own + distance) % ranks;
    const int from = (own + ranks - distance) % ranks;
    const std::vector<i64> theirs = system::values_in<i64>(wishes[to]);
    std::vector<char> outgoing;
    for (const Piece& piece : pieces_held_by(own, {theirs[0], theirs[1]})) {
      const i64 bytes = piece.count * grid.row_bytes;
      outgoing.resize(outgoing.size() + bytes);
      device.download(&outgoing[outgoing.size() - bytes], stored(piece), bytes);
    }
    const std::vector<Piece> pieces = pieces_held_by(from, wanted);
    i64 rows = 0;
    for (const Piece& piece : pieces) rows += piece.count;
    std::vector<char> incoming(rows * grid.row_bytes);
    cluster_->pass(outgoing.empty() ? Cluster::nobody : to, outgoing, incoming.empty() ? Cluster::nobody : from,
                   incoming);
    const char* next = incoming.data();
    for (const Piece& piece : pieces) {
      device.upload(into + piece.place * grid.row_bytes, next, piece.count * grid.row_bytes);
      next += piece.count * grid.row_bytes;
    }
  }
}

}  // namespace biota::host::automata
