// The module itself, its exceptions, and Model.
#include "api/fields.hpp"
#include "host/languages/languages.hpp"
#include "host/model/inspector.hpp"
#include "host/model/report.hpp"
#include "host/run/picture_recorders.hpp"
#include "host/run/runner.hpp"
#include "host/system/python_path.hpp"
#include "python/bindings.hpp"

namespace biota::python {
namespace {

template <auto method, class... Arguments>
auto shared(SharedModel& model, Arguments... arguments) {
  return model.use([&](Model& own) { return (own.*method)(arguments...); });
}

py::tuple get_field(SharedModel& model, const std::string& name, bool with_values) {
  const Field field =
      model.use([&](Model& own) { return with_values ? own.field(name) : outline_of_field(own, name); });
  return py::make_tuple(std::visit([](const auto& values) { return bytes_of(values); }, field.values),
                        field.values.index(), field.rows, field.columns, field.first_x, field.first_y);
}

void set_field(SharedModel& model, const std::string& name, const py::buffer& values, std::size_t rows,
               std::size_t columns, i64 first_x, i64 first_y) {
  const Field field{rows, columns, field_values_in(values), first_x, first_y};
  model.use([&](Model& own) { own.set_field(name, field); });
}

std::string inspect(SharedModel& model, bool edits, const std::string& name, const std::string& arguments) {
  return model.use([&](Model& own) {
    const auto json = host::model::Json::parse(arguments);
    host::model::Inspector& inspector = own.simulation().inspector();
    return host::model::to_text(edits ? inspector.edit(name, json) : inspector.ask(name, json));
  });
}

/// Saves a checkpoint, and gives what it does not hold. No other thread can step the model between the two.
std::string freeze(SharedModel& model, const std::string& path) {
  return model.use([&](Model& own) {
    save_checkpoint(own.simulation(), path);
    return own.simulation().unsaved_state();
  });
}

/// Takes steps, and writes a video of them.
void film(SharedModel& model, const std::string& path, u64 steps, u64 every, int frames_per_second, int longest_side) {
  model.use([&](Model& own) {
    host::model::Simulation& simulation = own.simulation();
    std::vector<std::unique_ptr<host::run::Recorder>> recorders;
    recorders.push_back(host::run::video_recorder(path, {simulation.canvas(), {std::nullopt, longest_side}}, steps,
                                                  every, frames_per_second));
    const host::run::Outcome outcome = run_steps(simulation, steps, std::move(recorders), is_uninterrupted);
    if (!outcome.errors.empty()) throw Error("{}", outcome.errors[0]);
  });
  raise_if_interrupted();
}

/// For each option of any language: the form of its value, whether it may be repeated, and whether it is lasting.
std::map<std::string_view, std::tuple<std::string_view, bool, bool>> option_forms() {
  std::map<std::string_view, std::tuple<std::string_view, bool, bool>> forms;
  for (const host::model::Language* language : host::languages::all()) {
    for (const host::model::OptionSpec& spec : language->options())
      forms[spec.name] = {spec.value_name, spec.kind == host::model::OptionSpec::Kind::repeated, spec.is_lasting};
  }
  return forms;
}

/// A file may hold bytes that are not UTF-8, and a report quotes them.
py::str text_of(const Report& report) {
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(report.text.data(), std::ssize(report.text), "replace"));
}

/// As JSON.
std::string messages_of(const Report& report) { return host::model::to_text(host::model::report_to_json(report, "")); }

/// `warn` is given a warning's text, and its messages.
Options make_options(std::string backend, int threads, std::optional<int> device, std::optional<std::uint64_t> seed,
                     std::optional<std::string> language, decltype(Options::settings) settings,
                     decltype(Options::options) options, std::function<void(std::string, std::string)> warn,
                     decltype(Options::print) print, bool tune) {
  ReportReceiver receiver{[warn = std::move(warn)](const Report& report) { warn(report.text, messages_of(report)); }};
  return {
      std::move(backend),  threads,          device, seed, std::move(language), std::move(settings), std::move(options),
      std::move(receiver), std::move(print), tune};
}

void bind_model(py::module_& module) {
  py::class_<SharedModel> model(module, "Model");
  model.def(py::init([](const std::string& name, const std::optional<std::string>& text, const Options& options) {
    const py::gil_scoped_release released;
    return std::make_unique<SharedModel>(text ? Model::from_text(*text, options, name) : Model::open(name, options));
  }));
  model.def("advance", [](SharedModel& self, const std::string& steps) {
    self.use([&](Model& own) { own.leap(steps, is_uninterrupted); });
    raise_if_interrupted();
  });
  model.def("kind", shared<&Model::kind>)
      .def("backend", shared<&Model::backend>)
      .def("description", shared<&Model::description>)
      .def("seed", shared<&Model::seed>)
      .def("step", shared<&Model::step_digits>)
      .def("has_reached_goal", shared<&Model::has_reached_goal>)
      .def("hash", shared<&Model::hash>)
      .def("statistics", shared<&Model::statistics>)
      .def("large_statistics", shared<&Model::large_statistics>)
      .def("field_names", shared<&Model::field_names>)
      .def("save", shared<&Model::save, std::string>)
      .def("png",
           [](SharedModel& self, int scale, int side) { return py::bytes(shared<&Model::png>(self, scale, side)); })
      .def("film", film)
      .def("freeze", freeze)
      .def("thaw",
           [](SharedModel& self, const std::string& state) {
             self.use([&](Model& own) { own.simulation().restore_unsaved_state(state); });
           })
      .def("field", get_field)
      .def("set_field", set_field)
      .def("inspect", inspect);
  bind_populations(model);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  // The latest to be registered is tried first.
  auto& error = py::register_exception<Error>(module, "Error");
  py::register_exception<UsageError>(module, "UsageError", error);
  static const py::handle source_error = py::exception<SourceError>(module, "SourceError", error).release();
  py::register_exception_translator([](std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const SourceError& placed) {
      const py::object raised = source_error(text_of(placed.report()));
      raised.attr("_messages") = messages_of(placed.report());
      PyErr_SetObject(source_error.ptr(), raised.ptr());
    }
  });
  module.def("version", version);
  module.def("set_python_path", host::system::set_python_path);
  module.def("option_forms", option_forms);
  module.def("messages", [](const std::string& text) { return messages_of({text}); });
  py::class_<Options>(module, "Options").def(py::init(&make_options));
  bind_model(module);
  bind_evolu(module);
  bind_sweep(module);
  bind_batch(module);
  bind_search(module);
}

}  // namespace biota::python
