#include "host/automata/compiled_engine.hpp"

#include "host/automata/device_meter.hpp"
#include "host/automata/device_stepper.hpp"
#include "host/automata/device_view.hpp"
#include "host/automata/split_engine.hpp"
#include "host/tuning/findings.hpp"

namespace biota::host::automata {
namespace {

/// A store on the device and with the plan that a grid of that shape starts with, and its stepper once `fill` has
/// given it cells.
std::pair<std::shared_ptr<DeviceStore>, std::shared_ptr<DeviceStepper>> make_parts(
    dsl::cell::Automaton automaton, const std::vector<dsl::cell::Range>& ranges, Shape shape, u64 seed,
    const device::Backend& backend, const std::function<void(DeviceStore&)>& fill) {
  const std::optional<Band> band = backend.ranks ? std::optional(Band(shape, backend)) : std::nullopt;
  if (band) shape.y.size = band->rows();
  TunedPlans plans(automaton, ranges, backend.device->target(), band ? band->least_rows() : i64{1} << 30);
  tuning::Placement placement = tuning::first_placement(backend, plans.job(shape));
  const auto store =
      std::make_shared<DeviceStore>(std::move(automaton), plans.plan_for(placement), placement.device, band);
  fill(*store);
  return {store, std::make_shared<DeviceStepper>(store, seed, std::move(plans), backend, std::move(placement))};
}

DenseEngine compose(const Shape& shape, const std::shared_ptr<DeviceStore>& store,
                    const std::shared_ptr<DeviceStepper>& stepper, u64 seed, const device::Backend& backend) {
  const auto renderer = std::make_shared<DeviceRenderer>(store, seed);
  const auto meter = std::make_shared<DeviceMeter>(store);
  if (backend.ranks) return make_split_engine(shape, {store, stepper, renderer, meter}, backend);
  return {{store, stepper, renderer, std::make_shared<DeviceView>(store, seed)},
          store.get(),
          meter,
          [store, stepper](const Shape& resized, const Box& kept, Corner shift) {
            store->resize(resized, kept, shift);
            stepper->fit_to_store();
          },
          [store](const kernels::Seams& seams, bool clears) { store->fill_border(seams, clears); }};
}

}  // namespace

DenseEngine make_compiled_engine(dsl::cell::Automaton automaton, FirstCells cells, u64 seed,
                                 const device::Backend& backend) {
  const Shape shape = automaton.shape;
  const bool by_kernels = cells.suits_kernels(backend);
  const std::vector<dsl::cell::Range> own = cells.ranges(backend);
  const auto [store, stepper] =
      make_parts(std::move(automaton), backend.ranks ? share_ranges(own, *backend.ranks->cluster) : own, shape, seed,
                 backend, [&](DeviceStore& empty) { empty.load(std::move(cells), by_kernels); });
  stepper->prepare();
  return compose(shape, store, stepper, seed, backend);
}

DenseEngine make_blank_engine(dsl::cell::Automaton automaton, const std::vector<dsl::cell::Range>& ranges,
                              const Shape& shape, bool stays_blank, const device::Backend& backend) {
  const auto [store, stepper] = make_parts(std::move(automaton), ranges, shape, 0, backend, [&](DeviceStore& empty) {
    empty.start_blank(shape);
    if (!stays_blank) empty.disturb(0, empty.shape().y.size);
  });
  return compose(shape, store, stepper, 0, backend);
}

}  // namespace biota::host::automata
