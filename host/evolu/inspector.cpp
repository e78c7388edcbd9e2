#include "host/evolu/inspector.hpp"

#include "dsl/evolu/strip.hpp"
#include "dsl/evolu/text_form.hpp"
#include "host/evolu/evaluator.hpp"

namespace biota::host::evolu {
namespace {

using model::Arguments;
using model::Json;

class SearchInspector final : public model::PlainInspector {
 public:
  explicit SearchInspector(Search& search) : PlainInspector(search), search_(search), task_(search.task()) {}

  Json ask(std::string_view topic, const Arguments& arguments) override {
    if (topic == "about") {
      Json commands = Json::array();
      for (int op = 0; op < k::op_count; ++op)
        commands.push_back({{"name", task_.language.commands()[op].name}, {"colour", command_colours[op]}});
      return {{"language", task_.language.name()},
              {"perfect_score", k::perfect_score},
              {"commands", commands},
              {"constants", model::describe_constants(task_.constants)}};
    }
    if (topic != "best") throw model::no_such_topic(topic);
    const bool simplified = arguments.flag("simplified");
    if (best_.is_null() || described_ != std::pair(search_.champion(), simplified)) {
      described_ = {search_.champion(), simplified};
      best_ =
          describe(simplified ? search_.winner() : strip(task_.language, task_.language.decode(search_.champion())));
    }
    return best_;
  }

 private:
  Json describe(const std::vector<dsl::evolu::Rule>& rules) const {
    constexpr std::size_t most_steps_shown = 4000;
    const Language& language = task_.language;
    const Trace trace = Evaluator(language, task_.tests, {}).trace(language.encode(rules));
    Json tests = Json::array();
    for (std::size_t i = 0; i < trace.size(); ++i) {
      const dsl::evolu::TestStep& step = task_.tests[i];
      const bool starts = step.input == k::start_signal;
      if (starts) tests.push_back({{"passed", true}, {"steps", Json::array()}});
      std::vector<std::string> expected;
      for (const u8 output : step.expected) expected.push_back(language.outputs()[output]);
      if (trace[i] != expected) tests.back()["passed"] = false;
      if (i < most_steps_shown)
        tests.back()["steps"].push_back(
            {{"input", starts ? "" : language.inputs()[step.input]}, {"expected", expected}, {"sent", trace[i]}});
    }
    return {{"program", to_listing(language, rules)}, {"tests", tests}};
  }

  Search& search_;
  const Task& task_;
  std::pair<Genome, bool> described_;
  Json best_;
};

}  // namespace

std::unique_ptr<model::Inspector> make_inspector(Search& search) { return std::make_unique<SearchInspector>(search); }

}  // namespace biota::host::evolu
