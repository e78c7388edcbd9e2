#include "dsl/hipster/checker.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/hipster/check_kernel.hpp"
#include "dsl/hipster/check_measure.hpp"
#include "dsl/hipster/check_routine.hpp"
#include "dsl/hipster/limits.hpp"
#include "dsl/hipster/parser.hpp"
#include "dsl/hipster/tokens.hpp"

namespace biota::dsl::hipster {
namespace {

constexpr std::string_view required_declarations[] = {"dimension", "neighbourhood", "state", "updater", "mapper"};

std::optional<Value> read_setting(Type type, std::string_view text, const std::vector<std::string>& neighbour_names) {
  if (type == Type::boolean) {
    const std::string word = lower_case(text);
    return word == "true" || word == "false" ? std::optional(Value::of(word == "true")) : std::nullopt;
  }
  if (type == Type::neighbour) {
    const auto found = std::find(neighbour_names.begin(), neighbour_names.end(), text);
    if (found == neighbour_names.end()) return std::nullopt;
    return Value::of(static_cast<i32>(found - neighbour_names.begin()));
  }
  if (type == Type::real) {
    const auto number = parse_number<f64>(text);
    return number ? std::optional(Value::of(*number)) : std::nullopt;
  }
  if (const auto number = parse_number<i32>(text)) return Value::of(*number);
  const auto literal = read_number(text);
  const bool has_base = text.size() > 2 && is_letter(text[1]);
  return literal && literal->type == Type::integer && has_base ? std::optional(literal->value) : std::nullopt;
}

class ProgramChecker {
 public:
  ProgramChecker(Diagnostics& diagnostics, const Settings& settings, cell::Precision precision,
                 const Variations& varied)
      : known_(diagnostics), settings_(settings), varied_(varied) {
    known_.program.shape.precision = precision;
  }

  Program run(const syntax::File& file) {
    survey(file);
    for (const syntax::Declaration& declaration : file.declarations) {
      std::visit([&](const auto& node) { this->check(node); }, declaration.node);
    }
    cell::Shape& shape = known_.program.shape;
    for (const cell::Offset offset : known_.program.neighbours) {
      if (!shape.x.cyclic) shape.x.rim = std::max<i64>(shape.x.rim, std::abs(offset.x));
      if (!shape.y.cyclic) shape.y.rim = std::max<i64>(shape.y.rim, std::abs(offset.y));
    }
    known_.program.declares_measures = !measure_names_.empty();
    if (measure_names_.empty()) known_.program.measures = sums_of_fields(shape);
    return std::move(known_.program);
  }

 private:
  /// Learns what is needed ahead of its declaration, and counts the declarations that must appear once.
  void survey(const syntax::File& file) {
    std::map<std::string_view, Span> seen;
    for (const syntax::Declaration& declaration : file.declarations) {
      std::visit([&](const auto& node) { this->announce(node); }, declaration.node);
      const Token& keyword = declaration.first;
      if (std::count(std::begin(required_declarations), std::end(required_declarations), keyword.text) == 0) continue;
      if (const auto [first, added] = seen.emplace(keyword.text, keyword.span); !added) {
        known_.diagnostics.error(keyword.span, fmt::format("a program has only one '{}' declaration", keyword.text))
            .note(first->second, "the first is here");
      }
    }
    const bool has_kernel = std::ranges::any_of(
        file.declarations, [](const syntax::Declaration& each) { return each.first.text == "kernel"; });
    for (const std::string_view keyword : required_declarations) {
      if (!seen.contains(keyword) && !(keyword == "neighbourhood" && has_kernel))
        known_.diagnostics.error({}, fmt::format("the program has no '{}' declaration", keyword));
    }
    std::vector<i32> neighbours(neighbour_names_.size() - 1);
    std::iota(neighbours.begin(), neighbours.end(), 1);
    known_.others = std::make_shared<const std::vector<i32>>(neighbours);
    neighbours.push_back(0);
    known_.all = std::make_shared<const std::vector<i32>>(neighbours);
  }

  void announce(const syntax::Variable& constant) { known_.scopes.announce(constant.name); }
  void announce(const syntax::Routine& routine) { known_.scopes.announce(routine.name); }
  void announce(const syntax::Kernel& kernel) { announce(kernel.weight); }
  static void announce(const syntax::Measure& /*measure*/) {}
  void announce(const syntax::State& state) {
    for (const syntax::Variable& field : state.fields) announce(field);
  }
  void announce(const syntax::Dimensions& dimensions) {
    if (!known_.dimension_count && dimensions.axes.size() <= 2) known_.dimension_count = dimensions.axes.size();
  }
  void announce(const syntax::Neighbourhood& neighbourhood) {
    for (const syntax::Neighbourhood::Member& member : neighbourhood.members) {
      known_.scopes.announce(member.name);
      neighbour_names_.emplace_back(member.name.text);
    }
  }

  std::optional<Value> initial_value(const syntax::Variable& variable, std::shared_ptr<const Expr>* formula = nullptr) {
    if (!variable.initial) return Value{};
    return evaluate_constant(known_, *variable.initial, variable.type,
                             fmt::format("the value of '{}'", variable.name.text), formula);
  }

  /// A float that follows from a parameter is one itself, so that no cell works it out. An int keeps its formula, from
  /// which its bounds follow. A neighbour, and whatever the kernels have no room for, is compiled in.
  void choose_how_it_varies(Program::Constant& constant) {
    const auto given = settings_.contains(constant.name) ? varied_.find(constant.name) : varied_.end();
    if (constant.type == Type::neighbour) constant.formula = nullptr;
    if (constant.type == Type::neighbour ||
        (given == varied_.end() && !(constant.formula && constant.type == Type::real)))
      return;
    constant.formula = nullptr;
    if (parameter_count_ == cell::most_parameters) return;
    constant.parameter = parameter_count_++;
    if (constant.type != Type::integer) return;
    const i32 own = constant.value.as_int();
    // They are widened to all that as many bits hold, so that campaigns with about the same values share their kernels.
    const i32 least = std::min(given->second.first, own);
    const i32 most = std::max({given->second.second, own, ~least, 0});
    const auto highest = static_cast<i32>((u32{1} << std::bit_width(static_cast<u32>(most))) - 1);
    constant.bounds = {least < 0 ? ~highest : 0, highest};
  }

  void check(const syntax::Variable& constant) {
    const std::string name(constant.name.text);
    if (!constant.initial) {
      known_.diagnostics.error(constant.name.span, fmt::format("the constant '{}' needs a value", name))
          .help("there are no global variables; what changes belongs in 'state'");
    }
    Program::Constant checked{name, constant.type};
    std::optional<Value> value = constant.initial ? initial_value(constant, &checked.formula) : std::nullopt;
    if (const auto setting = settings_.find(name); value && setting != settings_.end()) {
      checked.formula = nullptr;
      value = read_setting(constant.type, trim(setting->second), neighbour_names_);
      if (!value) {
        throw Error("--set {}={}: '{}' is not a value of type {}", name, setting->second, setting->second,
                    type_name(constant.type));
      }
    }
    if (value) value = rounded(cell_type(constant.type), *value, known_.program.shape.precision);
    checked.value = value.value_or(Value{});
    if (value) choose_how_it_varies(checked);
    known_.scopes.declare(constant.name, {.type = value ? constant.type : Type::unknown,
                                          .index = static_cast<int>(known_.program.constants.size()),
                                          .value = checked.value,
                                          .is_varied = checked.parameter || checked.formula});
    known_.program.constants.push_back(std::move(checked));
  }

  void check(const syntax::Routine& source) {
    using Role = syntax::Routine::Kind;
    CheckedRoutine checked = check_routine(known_, source);
    Program& program = known_.program;
    if (source.kind == Role::function) {
      known_.scopes.declare(source.name,
                            {Symbol::Kind::function, source.result, static_cast<int>(program.functions.size())});
      program.functions.push_back(std::move(checked.routine));
      known_.summaries.push_back(std::move(checked.summary));
    } else if (source.kind == Role::initialiser) {
      known_.scopes.declare(source.name, {Symbol::Kind::initialiser, Type::none});
      program.initialisers.push_back(std::move(checked.routine));
    } else {
      (source.kind == Role::updater ? program.updater : program.mapper) = std::move(checked.routine);
    }
  }

  void check(const syntax::Dimensions& dimensions) {
    cell::Shape& shape = known_.program.shape;
    shape.dimensions = static_cast<int>(dimensions.axes.size());
    if (shape.dimensions > 2)
      known_.diagnostics.error(dimensions.axes[2].size.span, "an automaton has 1 or 2 dimensions");
    for (const syntax::Dimensions::Axis& axis : dimensions.axes) {
      const i64 size =
          evaluate_constant(known_, axis.size, Type::integer, "a dimension").value_or(Value::of(1)).as_int();
      if (size < 1 || size > limits::axis_size) {
        known_.diagnostics.error(
            axis.size.span, fmt::format("a dimension must be from 1 to {}, but this is {}", limits::axis_size, size));
      }
      (&axis == dimensions.axes.data() ? shape.x : shape.y) = {size, axis.cyclic};
    }
  }

  void check(const syntax::Neighbourhood& neighbourhood) {
    if (neighbourhood.members.size() > limits::neighbours) {
      known_.diagnostics.error(neighbourhood.members[limits::neighbours].name.span,
                               fmt::format("too many neighbours: the limit is {}", limits::neighbours));
    }
    std::vector<cell::Offset>& neighbours = known_.program.neighbours;
    std::map<cell::Offset, std::string_view> taken;
    for (const syntax::Neighbourhood::Member& member : neighbourhood.members) {
      const Value value = Value::of(static_cast<i32>(neighbours.size()));
      known_.scopes.declare(member.name, {Symbol::Kind::constant, Type::neighbour, 0, value});
      const std::optional<cell::Offset> offset = check_offset(member.place);
      neighbours.push_back(offset.value_or(cell::Offset{}));
      if (!offset) continue;
      if (const auto [other, added] = taken.emplace(*offset, member.name.text); !added) {
        known_.diagnostics.warning(member.place.span,
                                   fmt::format("'{}' is the same cell as '{}'", member.name.text, other->second));
      }
    }
  }

  std::optional<cell::Offset> check_offset(const syntax::Coordinates& place) {
    bool sound = check_coordinate_count(known_, place);
    std::vector<i32> ordinates;
    for (const syntax::Expr& expr : place.ordinates) {
      const std::optional<Value> value = evaluate_constant(known_, expr, Type::integer, "a coordinate");
      ordinates.push_back(value.value_or(Value{}).as_int());
      const bool too_far = ordinates.back() < -limits::reach || ordinates.back() > limits::reach;
      if (too_far)
        known_.diagnostics.error(expr.span, fmt::format("a neighbour may be at most {} cells away", limits::reach));
      sound = sound && value && !too_far;
    }
    if (!sound) return std::nullopt;
    ordinates.push_back(0);
    const cell::Offset offset{ordinates[0], ordinates[1]};
    if (offset != cell::Offset{}) return offset;
    known_.diagnostics.error(place.span, "a neighbour cannot be the cell itself")
        .help("that is 'me'; for another name, declare 'neighbour centre = me;'");
    return std::nullopt;
  }

  void check(const syntax::State& state) {
    if (state.fields.size() > limits::fields) {
      known_.diagnostics.error(state.fields[limits::fields].name.span,
                               fmt::format("too many fields: the limit is {}", limits::fields));
      return;
    }
    // No field is in scope until every default has been worked out.
    std::vector<cell::Field>& fields = known_.program.shape.fields;
    int index = static_cast<int>(fields.size());
    for (const syntax::Variable& field : state.fields) {
      fields.push_back({std::string(field.name.text), cell_type(field.type), initial_value(field).value_or(Value{})});
      if (field.type == Type::neighbour) fields.back().labels = neighbour_names_;
    }
    for (const syntax::Variable& field : state.fields)
      known_.scopes.declare(field.name, {Symbol::Kind::field, field.type, index++});
  }

  void check(const syntax::Kernel& kernel) {
    std::vector<Program::Kernel>& all = known_.program.kernels;
    all.push_back(check_kernel(known_, kernel));
    known_.scopes.declare(kernel.weight.name, {Symbol::Kind::kernel, Type::none, static_cast<int>(all.size()) - 1});
  }

  /// No code can refer to a measure, so it may have the name of a field or of anything else.
  void check(const syntax::Measure& measure) {
    const syntax::Name& name = measure.name;
    if (const auto [first, added] = measure_names_.emplace(name.text, name.span); !added) {
      known_.diagnostics.error(name.span, fmt::format("there is already a measure called '{}'", name.text))
          .note(first->second, "the first is here");
    } else if (measure_names_.size() == limits::measures + 1) {
      known_.diagnostics.error(name.span, fmt::format("too many measures: the limit is {}", limits::measures));
    }
    known_.program.measures.push_back(check_measure(known_, measure));
  }

  Knowledge known_;
  const Settings& settings_;
  const Variations& varied_;
  int parameter_count_ = 0;
  std::vector<std::string> neighbour_names_{"me"};
  std::map<std::string_view, Span> measure_names_;
};

}  // namespace

Program load_program(const Source& source, const Settings& settings, const WarningSink& warn, cell::Precision precision,
                     const Variations& varied) {
  Diagnostics diagnostics(source);
  const syntax::File file = parse(diagnostics);
  Program program;
  if (diagnostics.error_count() == 0) program = ProgramChecker(diagnostics, settings, precision, varied).run(file);
  diagnostics.finish(warn);

  std::vector<std::string> names;
  for (const Program::Constant& constant : program.constants) names.push_back(constant.name);
  reject_unknown_settings(settings, names);
  return program;
}

}  // namespace biota::dsl::hipster
