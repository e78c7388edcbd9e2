// Many runs that stay open, with arrays whose first axis is the run.
#include "base/text.hpp"
#include "host/sweep/ensemble.hpp"
#include "python/runs.hpp"

namespace biota::python {
namespace {

using host::model::Batch;
using host::model::FieldBlock;
using host::sweep::Ensemble;
using SharedBatch = Shared<Ensemble>;

std::unique_ptr<SharedBatch> open_batch(const Runs& runs, const Columns& parameters, u64 count) {
  const py::gil_scoped_release released;
  host::sweep::SweepPlan plan = runs.with(parameters);
  plan.side_by_side = count;
  plan.lists_a_seed_for_each = true;
  return std::make_unique<SharedBatch>(std::move(plan), runs.machines);
}

/// What `ask` gives for each run.
template <class Ask>
auto ask_each(SharedBatch& batch, const Ask& ask) {
  return batch.use([&](Ensemble& ensemble) {
    std::vector<std::invoke_result_t<Ask, Batch&, u64>> answers(ensemble.sweep().size());
    ensemble.visit([&](u64 run, Batch& own, u64 place) { answers[run] = ask(own, place); });
    return answers;
  });
}

/// For each statistic: its name, whether it is whole in every run, and its values. A run that lacks it has NaN.
py::list statistics_of_batch(SharedBatch& batch) {
  using Values = std::vector<std::variant<i64, f64>>;
  const auto all = ask_each(batch, [](Batch& own, u64 place) { return own.statistics(place); });
  std::vector<std::string> names;
  std::map<std::string, Values> columns;
  for (std::size_t run = 0; run < all.size(); ++run) {
    for (const host::model::Statistic& statistic : all[run]) {
      const auto [column, is_new] =
          columns.try_emplace(statistic.name, all.size(), std::numeric_limits<f64>::quiet_NaN());
      if (is_new) names.push_back(statistic.name);
      column->second[run] = statistic.value;
    }
  }
  py::list result;
  for (const std::string& name : names) {
    std::vector<i64> ints;
    std::vector<f64> floats;
    for (const auto& value : columns[name]) {
      if (const i64* whole = std::get_if<i64>(&value)) ints.push_back(*whole);
      floats.push_back(std::visit([](auto number) { return static_cast<f64>(number); }, value));
    }
    const bool is_whole = ints.size() == floats.size();
    result.append(py::make_tuple(name, is_whole, is_whole ? bytes_of(ints) : bytes_of(floats)));
  }
  return result;
}

std::pair<std::unique_ptr<host::model::Fields>, int> find_field(Batch& batch, u64 place, const std::string& name) {
  std::unique_ptr<host::model::Fields> fields = batch.fields(place);
  if (!fields) throw UsageError("only an automaton has fields");
  const std::vector<std::string> names = fields->names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw UsageError("there is no field '{}'. The fields are: {}", name, list_words(names));
  return {std::move(fields), static_cast<int>(found - names.begin())};
}

/// The kind of its values, its rows and its columns.
std::tuple<std::size_t, std::size_t, std::size_t> outline_in_batch(SharedBatch& batch, const std::string& name) {
  const std::vector<FieldBlock> all = ask_each(batch, [&](Batch& own, u64 place) {
    const auto [fields, index] = find_field(own, place, name);
    return fields->outline(index);
  });
  const host::model::FieldPlace& first = all[0].place;
  for (const FieldBlock& block : all) {
    if (block.place.rows != first.rows || block.place.columns != first.columns ||
        block.values.index() != all[0].values.index())
      throw UsageError("'{}' is {} x {} in one run and {} x {} in another, or of another type, so it makes no array",
                       name, first.columns, first.rows, block.place.columns, block.place.rows);
  }
  return {all[0].values.index(), first.rows, first.columns};
}

/// Copies between the field of every run and a flat array, which has the outline's type and size.
void exchange_field(SharedBatch& batch, const std::string& name, const py::buffer& array, bool writes) {
  const py::buffer_info info = array.request(!writes);
  batch.use([&](Ensemble& ensemble) {
    const std::size_t bytes = info.size * info.itemsize / ensemble.sweep().size();
    ensemble.visit([&](u64 run, Batch& own, u64 place) {
      const auto [fields, index] = find_field(own, place, name);
      FieldBlock block = writes ? fields->outline(index) : fields->read(index);
      const auto copy = [&]<class T>(std::vector<T>& values) {
        values.resize(block.place.rows * block.place.columns);
        if (values.size() * sizeof(T) != bytes) throw UsageError("'{}' has changed its size", name);
        T* given = static_cast<T*>(info.ptr) + run * values.size();
        writes ? std::copy_n(given, values.size(), values.data()) : std::copy_n(values.data(), values.size(), given);
      };
      std::visit(copy, block.values);
      if (writes) fields->write(index, block.place, block.values);
    });
  });
}

}  // namespace

void bind_batch(py::module_& module) {
  py::class_<SharedBatch>(module, "Batch")
      .def(py::init(&open_batch))
      .def("advance",
           [](SharedBatch& self, u64 steps) {
             self.use([&](Ensemble& ensemble) { ensemble.advance(steps, is_uninterrupted); });
             raise_if_interrupted();
           })
      .def("steps",
           [](SharedBatch& self) { return ask_each(self, [](Batch& own, u64 /*place*/) { return own.step(); }); })
      .def("hashes",
           [](SharedBatch& self) {
             return ask_each(self, [](Batch& own, u64 place) { return host::model::hash_text(own.hash(place)); });
           })
      .def("field_names",
           [](SharedBatch& self) {
             return ask_each(self, [](Batch& own, u64 place) {
               const std::unique_ptr<host::model::Fields> fields = place == 0 ? own.fields(place) : nullptr;
               return fields ? fields->names() : std::vector<std::string>();
             })[0];
           })
      .def("statistics", statistics_of_batch)
      .def("outline", outline_in_batch)
      .def("exchange_field", exchange_field);
}

}  // namespace biota::python
