#include "host/automata/compiled_engine.hpp"

#include "host/automata/device_stepper.hpp"
#include "host/automata/device_view.hpp"
#include "host/automata/split_engine.hpp"

namespace biota::host::automata {
namespace {

std::shared_ptr<DeviceStore> make_store(dsl::cell::Automaton automaton, const std::vector<dsl::cell::Range>& ranges,
                                        const Shape& shape, const device::Backend& backend) {
  return std::make_shared<DeviceStore>(std::move(automaton), ranges, backend.device,
                                       backend.ranks ? std::optional(band_of(shape, backend)) : std::nullopt);
}

DenseEngine compose(const Shape& shape, const std::shared_ptr<DeviceStore>& store,
                    const std::shared_ptr<DeviceStepper>& stepper, u64 seed, const device::Backend& backend) {
  const auto renderer = std::make_shared<DeviceRenderer>(store, seed);
  if (backend.ranks) return make_split_engine(shape, {store, stepper, renderer}, backend);
  return {{store, stepper, renderer, std::make_shared<DeviceView>(store, seed)},
          store.get(),
          [store, stepper](const Shape& resized, const Box& kept, Corner shift) {
            store->resize(resized, kept, shift);
            stepper->fit_to_store();
          }};
}

}  // namespace

DenseEngine make_compiled_engine(dsl::cell::Automaton automaton, Grid grid, u64 seed, const device::Backend& backend) {
  const Shape shape = automaton.shape;
  const auto store =
      make_store(std::move(automaton),
                 backend.ranks ? share_ranges(grid.ranges(), *backend.ranks->cluster) : grid.ranges(), shape, backend);
  store->load(std::move(grid));
  const auto stepper = std::make_shared<DeviceStepper>(store, seed);
  stepper->prepare();
  return compose(shape, store, stepper, seed, backend);
}

DenseEngine make_blank_engine(dsl::cell::Automaton automaton, const std::vector<dsl::cell::Range>& ranges,
                              const Shape& shape, bool stays_blank, const device::Backend& backend) {
  const auto store = make_store(std::move(automaton), ranges, shape, backend);
  store->start_blank(shape);
  if (!stays_blank) store->disturb(0, store->shape().y.size);
  return compose(shape, store, std::make_shared<DeviceStepper>(store, 0), 0, backend);
}

}  // namespace biota::host::automata
