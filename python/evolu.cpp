// Evolu's languages, programs and batch evaluation.
#include "base/text.hpp"
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/strip.hpp"
#include "dsl/evolu/text_form.hpp"
#include "host/evolu/evaluator.hpp"
#include "python/genomes.hpp"

namespace biota::python {
namespace {

namespace evolu = dsl::evolu;
using evolu::Language;
using evolu::Parameter;
using evolu::Program;
using SharedEvaluator = Shared<host::evolu::Evaluator>;

/// It is given the choice, or the number in decimal, or nothing.
using Callback = std::function<bool(Program*, std::optional<std::string>)>;

void add_command(Language& language, std::string name, std::vector<std::string> choices, bool is_condition,
                 Callback callback) {
  auto call = [choices, callback = std::move(callback)](Program& program, const Parameter& parameter) {
    if (parameter.is_absent()) return callback(&program, std::nullopt);
    return callback(&program, choices.empty() ? parameter.decimal() : choices[parameter.choice(choices.size())]);
  };
  evolu::Command command{std::move(name), std::move(choices)};
  if (is_condition) {
    command.test = std::move(call);
  } else {
    command.act = std::move(call);
  }
  language.add(std::move(command));
}

/// The steps of all the tests in turn. One without a signal is a start.
using Steps = std::vector<std::pair<std::optional<std::string>, std::vector<std::string>>>;

evolu::Tests tests_of(const Language& language, const Steps& steps) {
  if (steps.empty() || steps.size() > evolu::most_test_steps)
    throw UsageError("the tests must have from 1 to {} steps", evolu::most_test_steps);
  const std::vector<std::string>& outputs = language.outputs();
  evolu::Tests tests;
  for (const auto& [signal, expected] : steps) {
    evolu::TestStep& step = tests.emplace_back();
    if (signal) step.input = static_cast<i32>(language.input_number(*signal));
    for (const std::string& name : expected) {
      const auto found = std::find(outputs.begin(), outputs.end(), name);
      if (found == outputs.end()) throw UsageError("'{}' is not among the outputs: {}", name, list_words(outputs));
      step.expected.push_back(static_cast<u8>(found - outputs.begin()));
    }
  }
  return tests;
}

std::unique_ptr<SharedEvaluator> make_evaluator(const Language& language, const evolu::Tests& tests,
                                                const Options& options) {
  const py::gil_scoped_release released;
  return std::make_unique<SharedEvaluator>(
      language, tests, host::device::open_backend(backend_options_of(options), options.warn), options.warn);
}

void bind_language(py::module_& module) {
  py::class_<Language>(module, "Language")
      .def(py::init(
          [](std::string name, std::vector<std::string> inputs, std::vector<std::string> outputs, bool variables) {
            Language language(std::move(name));
            if (!inputs.empty()) language.add(evolu::standard::input(std::move(inputs)));
            if (!outputs.empty()) language.add(evolu::standard::output(std::move(outputs)));
            if (variables) language.add(evolu::standard::variables());
            return language;
          }))
      .def("add", add_command)
      .def("copy", [](const Language& language) { return language; })
      .def("listing",
           [](const Language& language, const py::buffer& genome, bool stripped) {
             const std::vector<evolu::Rule> rules = language.decode(values_in<u8>(genome));
             return to_listing(language, stripped ? strip(language, rules) : rules);
           })
      .def("assemble", [](const Language& language, const std::string& listing) {
        return bytes_of(language.encode(read_listing(Source("listing", listing), language).rules));
      });
}

}  // namespace

void bind_evolu(py::module_& module) {
  bind_language(module);
  py::class_<Program>(module, "Program")
      .def(py::init([](const Language& language, const py::buffer& genome) {
             return Program(language, values_in<u8>(genome));
           }),
           py::keep_alive<1, 2>())
      .def("listen", [](Program& program, Program::Listener listener) { program.listen(std::move(listener)); })
      .def("start", [](Program& program) { program.start(); })
      .def("signal", [](Program& program, const std::string& input) { program.signal(input); })
      .def("run", [](Program& program) { program.run(); })
      .def("reset", [](Program& program) { program.reset(); })
      .def("send", &Program::send);

  py::class_<evolu::Task>(module, "Task")
      .def(py::init([](const std::string& path) { return evolu::read_task(Source::read(path), {}, {}); }))
      .def_readonly("language", &evolu::Task::language);
  module.attr("PERFECT_SCORE") = kernels::evolu::perfect_score;
  py::class_<SharedEvaluator>(module, "Evaluator")
      .def(py::init([](const evolu::Task& task, const Options& options) {
        return make_evaluator(task.language, task.tests, options);
      }))
      .def(py::init([](const Language& language, const Steps& steps, const Options& options) {
        return make_evaluator(language, tests_of(language, steps), options);
      }))
      .def("score",
           [](SharedEvaluator& self, const py::buffer& bytes, const py::buffer& lengths) {
             const std::vector<Genome> genomes = genomes_in(bytes, lengths);
             return bytes_of(self.use([&](host::evolu::Evaluator& own) { return own.score(genomes); }));
           })
      .def("trace", [](SharedEvaluator& self, const py::buffer& bytes) {
        const Genome genome = values_in<u8>(bytes);
        return self.use([&](host::evolu::Evaluator& own) { return own.trace(genome); });
      });
}

}  // namespace biota::python
