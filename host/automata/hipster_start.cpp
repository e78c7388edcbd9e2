#include "host/automata/hipster_start.hpp"

#include "host/automata/band.hpp"
#include "host/automata/placing.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;
using model::Request;

Initialisation initialisation_of(const Request& request) {
  return {request.option("init"), request.seed.value_or(Request::default_seed), request.count_option("loop-budget")};
}

}  // namespace

void require_room(Shape shape, const device::Backend& backend) {
  if (backend.ranks) shape.y.size = Band(shape, backend).rows();
  const int float_bits = shape.is_single() ? 32 : 64;
  double cell_bits = 0;
  for (const dsl::cell::Field& field : shape.fields) cell_bits += field.type == Type::real ? float_bits : 1;
  const double copy = static_cast<double>(shape.cells()) * cell_bits / 8;
  // With a spare GPU it is not yet known where the copies will be.
  if (backend.device && !backend.gpu) backend.device->require_memory(2 * copy, describe_grid(shape));
  const bool copies_on_host = !backend.device || (backend.device == backend.host && !backend.gpu);
  system::require_memory(Grid::least_bytes(shape) + (copies_on_host ? copy : 0), describe_grid(shape));
}

Grid grid_for(const Shape& shape, const device::Backend& backend) {
  if (!backend.ranks) return Grid(shape);
  const Band band(shape, backend);
  return {shape, band.first_row(), band.rows()};
}

device::Backend only_host(device::Device* host) {
  return {.host =
              host != nullptr ? std::shared_ptr<device::Device>(host, [](device::Device* /*unowned*/) {}) : nullptr};
}

FirstCells first_generation(const Source& source, const hipster::Program& program, const Request& request,
                            const device::Backend& backend) {
  const Initialisation how = initialisation_of(request);
  const Placing placing(request, program.shape);
  std::optional<Initialiser> initialiser;
  if (how.name || !request.option("pattern")) initialiser.emplace(source, program, how, backend);
  const bool needs_all = backend.ranks && initialiser && initialiser->reads_cells();
  if (needs_all) request.warn_of("the initialiser reads cells, so each rank holds the whole grid while it runs");
  FirstCells cells(grid_for(program.shape, needs_all ? device::Backend{} : backend), true);
  if (initialiser) initialiser->run(cells, how.seed, request.warn);
  if (request.option("pattern")) placing.apply(cells.on_host());
  return cells;
}

SeedInitialiser::SeedInitialiser(Source source, hipster::Program program, const Request& request, device::Device* host)
    : source_(std::move(source)),
      program_(std::move(program)),
      initialiser_(source_, program_, initialisation_of(request), only_host(host)) {}

std::vector<dsl::cell::Range> SeedInitialiser::fill(u64 seed, std::span<u8> rows) {
  const Shape& shape = program_.shape;
  if (cells_) {
    cells_->start_again();
  } else {
    cells_.emplace(Grid(shape), true);
  }
  initialiser_.run(*cells_, seed, {});
  const std::size_t bytes = rows.size() / shape.y.with_rim();
  for (i64 row = 0; row < shape.y.with_rim(); ++row)
    cells_->on_host().read_row(row - shape.y.rim, rows.subspan(row * bytes, bytes));
  return cells_->ranges();
}

}  // namespace biota::host::automata
