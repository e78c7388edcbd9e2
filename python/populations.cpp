// A model's population, to and from Python. A column crosses as its name, its form, and what that form needs:
//   "ints"          64-bit ints row by row, the width, and the labels
//   "byte_strings"  the bytes end to end, and their lengths
//   "values"        JSON
#include "host/model/population.hpp"
#include "python/bindings.hpp"
#include "python/genomes.hpp"

namespace biota::python {
namespace {

using host::model::ByteStrings;
using host::model::IntColumn;
using host::model::Json;
using host::model::Population;

template <class Job>
auto use_population(SharedModel& model, Job job) {
  return model.use([&](Model& own) {
    const std::unique_ptr<Population> population = own.simulation().population();
    if (!population) throw UsageError("a {} model has fields, and no population", own.kind());
    return job(*population);
  });
}

py::tuple packed(const std::string& name, const host::model::Column& column) {
  if (const auto* ints = std::get_if<IntColumn>(&column))
    return py::make_tuple(name, "ints", bytes_of(ints->values), ints->width, ints->labels);
  if (const auto* values = std::get_if<Json>(&column))
    return py::make_tuple(name, "values", host::model::to_text(*values));
  std::vector<u8> bytes;
  std::vector<i64> lengths;
  for (const std::vector<u8>& each : std::get<ByteStrings>(column)) {
    bytes.insert(bytes.end(), each.begin(), each.end());
    lengths.push_back(std::ssize(each));
  }
  return py::make_tuple(name, "byte_strings", bytes_of(bytes), bytes_of(lengths));
}

host::model::Column unpacked(const py::tuple& column) {
  const auto form = column[1].cast<std::string>();
  if (form == "ints") return IntColumn{values_in<i64>(column[2]), column[3].cast<std::size_t>()};
  if (form == "byte_strings") return genomes_in(column[2], column[3]);
  return Json::parse(column[2].cast<std::string>());
}

}  // namespace

void bind_populations(py::class_<SharedModel>& model) {
  model.def("population", [](SharedModel& self) {
    py::list columns;
    for (const auto& [name, column] : use_population(self, std::mem_fn(&Population::read)))
      columns.append(packed(name, column));
    return columns;
  });
  model.def("written_columns", [](SharedModel& self) {
    constexpr std::string_view form_names[] = {"ints", "ids", "byte_strings"};
    py::list columns;
    for (const auto& [name, form] : use_population(self, std::mem_fn(&Population::written_columns)))
      columns.append(py::make_tuple(name, form_names[static_cast<int>(form)]));
    return columns;
  });
  model.def("set_population", [](SharedModel& self, const std::vector<py::tuple>& given) {
    host::model::Columns columns;
    for (const py::tuple& column : given) columns.emplace_back(column[0].cast<std::string>(), unpacked(column));
    use_population(self, [&](Population& population) { population.write(columns); });
  });
}

}  // namespace biota::python
