#include "dsl/hipster/emit_initialiser.hpp"

#include <fmt/ranges.h>

#include <map>
#include <utility>

#include "base/text.hpp"
#include "dsl/common/code_writer.hpp"

namespace biota::dsl::hipster {
namespace {

std::string_view type_in_kernel(Type type) { return type == Type::none ? "void" : cell::kernel_type(cell_type(type)); }

std::string axis_in_kernel(const cell::Axis& axis) {
  return fmt::format("FixedAxis<{}, {}, {}>", axis.size, axis.cyclic, axis.rim);
}

/// Each operation gets a line of its own, since C++ leaves the order of operands open and Hipster does not.
class InitialiserEmitter {
 public:
  explicit InitialiserEmitter(const Program& program) : program_(program) {}

  InitialiserSource run(const Routine& initialiser) {
    // A function calls only earlier ones, so going backwards meets every one that is needed.
    std::string routines = emit_routine(initialiser, "initialiser");
    for (int index = static_cast<int>(program_.functions.size()) - 1; index >= 0; --index) {
      if (called_[index]) routines.insert(0, emit_routine(program_.functions[index], fmt::format("function{}", index)));
    }
    CodeWriter head;
    head.line("namespace biota::kernels {{");
    head.blank();
    std::vector<std::string> offsets;
    for (const cell::Offset offset : program_.neighbours)
      offsets.push_back(fmt::format("{{{}, {}}}", offset.x, offset.y));
    head.line("BIOTA_TABLE Place neighbours[] = {{{}}};", list_words(offsets));
    head.line("constexpr i32 number_count = {};", numbers_.size());
    head.blank();
    const std::string body = head.text() + routines + nest_kernels_;
    const std::string serial_run =
        fmt::format("InitialiserRun<{}, {}>", axis_in_kernel(program_.shape.x), axis_in_kernel(program_.shape.y));
    const std::string serial_kernel =
        entry::initialise.definition(1, fmt::format("run_initialiser<{0}, initialiser<{0}>>", serial_run));
    const std::string tail = "\n}  // namespace biota::kernels\n";
    const std::string for_nests = "#include \"kernels/automata/nests.hpp\"\n";
    return {"#include \"kernels/automata/serial_initialiser.hpp\"\n" + (nests_.empty() ? "" : for_nests) + body +
                serial_kernel + tail,
            for_nests + body + tail,
            std::move(nests_),
            std::move(sites_),
            std::move(numbers_),
            reads_};
  }

 private:
  /// Routines are templates, so that each is compiled only for the kinds of run that call it.
  std::string emit_routine(const Routine& routine, const std::string& name) {
    out_ = {};
    routine_ = &routine;
    temporaries_ = 0;
    here_ = "here";
    std::string parameters = "Run& run, const Place here";
    for (int slot = 0; slot < routine.parameter_count; ++slot) {
      parameters += fmt::format(", {} v{}", type_in_kernel(routine.slots[slot]), slot);
    }
    out_.line("template <class Run>");
    out_.open("static BIOTA_ROUTINE {} {}({})", type_in_kernel(routine.result), name, parameters);
    declare_locals(routine.parameter_count);
    emit(routine.body);
    if (routine.result != Type::none) out_.line("return {{}};");
    out_.close();
    out_.blank();
    return out_.text();
  }

  void declare_locals(std::size_t first_slot) {
    out_.line("auto& maths = run.maths;");
    for (std::size_t slot = first_slot; slot < routine_->slots.size(); ++slot)
      out_.line("{} v{} = {{}};", type_in_kernel(routine_->slots[slot]), slot);
  }

  /// The struct `NestN` and its kernel: see kernels/automata/nests.hpp.
  void emit_nest_kernel(const For& outer, const Nest& nest) {
    const CodeWriter around = std::exchange(out_, {});
    const std::string outer_here = std::exchange(here_, "Place{}");
    out_.open("struct Nest{}", nests_.size());
    out_.line("static constexpr i32 numbers = number_count, draws = {};", nest.draws);
    out_.line("template <class Run>");
    out_.open("static BIOTA_INLINE void pass(Run& run, i32 x_variable, i32 y_variable)");
    declare_locals(0);
    int place = 0;
    for (const int slot : nest.captured)
      out_.line("v{} = from_captured<{}>(run.locals[{}]);", slot, type_in_kernel(routine_->slots[slot]), place++);
    if (nest.along_x != nullptr) out_.line("v{} = x_variable;", nest.along_x->slot);
    if (nest.along_y != nullptr) out_.line("v{} = y_variable;", nest.along_y->slot);
    emit(std::span(outer.body).first(outer.body.size() - (nest.inner != nullptr ? 1 : 0)));
    if (nest.inner != nullptr) emit(nest.inner->body);
    out_.close();
    out_.close(";");

    std::string function = fmt::format("run_nest<Nest{}", nests_.size());
    for (const int field : nest.fields) {
      const cell::Type type = program_.shape.fields[field].type;
      function +=
          fmt::format(", NestField<{}, {}>", field, type == cell::Type::boolean ? "u32" : cell::kernel_type(type));
    }
    out_.line("{}",
              entry::nest.numbered(static_cast<int>(nests_.size())).definition(nest_block_threads, function + ">"));
    out_.blank();
    nest_kernels_ += std::exchange(out_, around).text();
    here_ = outer_here;
  }

  /// Gives the name of a boolean that says whether the nest has been run. `bounds` are the outer loop's.
  std::string offer_nest(const For& outer, const Nest& nest, const std::vector<std::string>& bounds) {
    emit_nest_kernel(outer, nest);
    out_.line("v{} = {};", outer.slot, bounds[0]);
    std::vector<std::string> inner{"0", "0", "1"};
    if (nest.inner != nullptr) {
      inner = {value(nest.inner->from), value(nest.inner->to), value(nest.inner->step)};
      out_.line("v{} = {};", nest.inner->slot, inner[0]);
    }
    std::vector<std::string> locals;
    for (const int slot : nest.captured) locals.push_back(fmt::format("captured(v{})", slot));
    const std::string x = value(nest.cell->x);
    const std::string y = value(nest.cell->y);
    nests_.push_back(nest);
    return define("bool", fmt::format("run.run_in_parallel({{{}, {{{}}}, {{{}}}, {}, {}, {{{}}}}})", nests_.size() - 1,
                                      list_words(bounds), list_words(inner), x, y, fmt::join(locals, ", ")));
  }

  std::size_t site(Span span) {
    sites_.push_back(span);
    return sites_.size() - 1;
  }

  std::string fresh_name() { return fmt::format("t{}", temporaries_++); }

  std::string define(std::string_view type, const std::string& value) {
    std::string name = fresh_name();
    out_.line("const {} {} = {};", type, name, value);
    return name;
  }

  void emit(std::span<const Statement> block) {
    for (const Statement& statement : block) std::visit([this](const auto& node) { this->emit(node); }, statement.node);
  }

  void emit(const SetLocal& statement) { out_.line("v{} = {};", statement.slot, value(statement.value)); }

  void emit(const SetField& statement) {
    const std::string assigned = value(statement.value);
    out_.line("run.write({}, {}, {}, {});", statement.field, place_of(statement.neighbour), assigned,
              site(statement.span));
  }

  void emit(const If& statement) {
    out_.open("do");
    for (const If::Branch& branch : statement.branches) {
      out_.open("if ({})", value(branch.condition));
      emit(branch.body);
      out_.line("break;");
      out_.close();
    }
    emit(statement.otherwise);
    out_.close(" while (false);");
  }

  void emit(const For& loop) {
    const std::string from = define("i64", value(loop.from));
    const std::string to = define("i64", value(loop.to));
    const std::string step = define("i64", value(loop.step));
    const std::optional<Nest> nest = in_nest_ ? std::nullopt : nest_of(program_, loop);
    if (nest) {
      in_nest_ = true;
      out_.open("if (!{})", offer_nest(loop, *nest, {from, to, step}));
    }
    out_.open("for (i64 {0} = {1}; still_looping({0}, {2}, {3}); {0} += {3})", fmt::format("turn{}", loop.slot), from,
              to, step);
    out_.line("if (!run.count_pass({})) return{};", site(loop.span), routine_->result == Type::none ? "" : " {}");
    out_.line("v{0} = i32(turn{0});", loop.slot);
    emit(loop.body);
    out_.close();
    if (nest) {
      out_.close();
      in_nest_ = false;
    }
  }

  void emit(const Iterate& loop) {
    if (loop.neighbours->empty()) return;
    std::vector<std::string> members;
    for (const i32 neighbour : *loop.neighbours) members.push_back(std::to_string(neighbour));
    out_.line("constexpr i32 set{}[] = {{{}}};", loop.slot, list_words(members));
    out_.open("for (const i32 turn{0} : set{0})", loop.slot);
    out_.line("v{0} = turn{0};", loop.slot);
    emit(loop.body);
    out_.close();
  }

  void emit(const AtCell& statement) {
    const std::string x = value(statement.x);
    const std::string y = value(statement.y);
    const std::string outer = std::exchange(here_, define("Place", fmt::format("{{{}, {}}}", x, y)));
    emit(statement.body);
    here_ = outer;
  }

  void emit(const Return& statement) { out_.line("return{};", statement.value ? " " + value(*statement.value) : ""); }
  void emit(const Expr& expr) { value(expr); }

  std::string place_of(const Expr& neighbour) {
    const std::string index = value(neighbour);
    return index == "0" ? here_ : fmt::format("{} + neighbours[{}]", here_, index);
  }

  /// A float holds any int.
  std::string as_data(Type type, Value given) {
    numbers_.push_back(type == Type::real ? given.as_float() : given.as_int());
    return fmt::format("{}(run.number({}))", type_in_kernel(type), numbers_.size() - 1);
  }

  /// Emits what computes `expr`, and gives a name or literal that holds it.
  std::string value(const Expr& expr) {
    if (const auto* fixed = std::get_if<Value>(&expr.node)) {
      return expr.type == Type::real ? as_data(expr.type, *fixed) : cell::kernel_literal(cell_type(expr.type), *fixed);
    }
    if (const auto* varied = std::get_if<Varied>(&expr.node)) return as_data(expr.type, varied->value);
    if (const auto* local = std::get_if<Local>(&expr.node)) return fmt::format("v{}", local->slot);
    if (const auto* logic = std::get_if<ShortCircuit>(&expr.node)) return short_circuit(*logic);
    if (const auto* choice = std::get_if<Conditional>(&expr.node)) return conditional(*choice, expr.type);
    const std::string computed = computation(expr);
    if (expr.type != Type::none) return define(type_in_kernel(expr.type), computed);
    out_.line("{};", computed);
    return "";
  }

  std::vector<std::string> values(const std::vector<Expr>& exprs) {
    std::vector<std::string> names;
    names.reserve(exprs.size());
    for (const Expr& expr : exprs) names.push_back(value(expr));
    return names;
  }

  std::string short_circuit(const ShortCircuit& logic) {
    std::string name = fresh_name();
    out_.line("bool {} = {};", name, value(logic.operands[0]));
    out_.open("if ({}{})", logic.decisive ? "!" : "", name);
    out_.line("{} = {};", name, value(logic.operands[1]));
    out_.close();
    return name;
  }

  std::string conditional(const Conditional& choice, Type type) {
    std::string name = fresh_name();
    out_.line("{} {};", type_in_kernel(type), name);
    out_.open("if ({})", value(choice.operands[0]));
    out_.line("{} = {};", name, value(choice.operands[1]));
    out_.close();
    out_.open("else");
    out_.line("{} = {};", name, value(choice.operands[2]));
    out_.close();
    return name;
  }

  std::string computation(const Expr& expr) {
    if (const auto* applied = std::get_if<Apply>(&expr.node)) {
      return cell::kernel_expression(in_precision(applied->op, program_.shape.precision), values(applied->operands),
                                     std::holds_alternative<Value>(applied->operands.back().node));
    }
    if (const auto* read = std::get_if<FieldRead>(&expr.node)) {
      reads_ = reads_ || !in_nest_;
      const cell::Field& field = program_.shape.fields[read->field];
      return fmt::format("run.read({}, {}, {})", read->field, place_of(*read->neighbour),
                         cell::kernel_literal(field.type, field.initial));
    }
    if (const auto* invoke = std::get_if<Invoke>(&expr.node)) {
      called_[invoke->function] = true;
      std::vector<std::string> arguments = values(invoke->arguments);
      arguments.insert(arguments.begin(), {"run", here_});
      return fmt::format("function{}({})", invoke->function, list_words(arguments));
    }
    const auto& random = std::get<Random>(expr.node);
    if (random.kind == Random::Kind::chance)
      return fmt::format("unit_float(run.draw()) < {}", value(random.arguments[0]));
    if (random.kind != Random::Kind::int_below) return "unit_float(run.draw())";
    return fmt::format("int_below(run.draw(), {})", value(random.arguments[0]));
  }

  const Program& program_;
  std::map<int, bool> called_;
  std::vector<Span> sites_;
  std::vector<f64> numbers_;
  bool reads_ = false;
  std::vector<Nest> nests_;
  std::string nest_kernels_;
  bool in_nest_ = false;
  CodeWriter out_;
  const Routine* routine_ = nullptr;
  std::string here_;
  int temporaries_ = 0;
};

}  // namespace

InitialiserSource emit_initialiser(const Program& program, const Routine& initialiser) {
  return InitialiserEmitter(program).run(initialiser);
}

}  // namespace biota::dsl::hipster
