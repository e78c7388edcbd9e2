#include "host/automata/initialise.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/hipster/emit_initialiser.hpp"
#include "dsl/hipster/interpreter.hpp"
#include "kernels/random_sequence.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;

struct Outcome {
  std::optional<Span> exhausted_loop;
  std::optional<Span> dropped_write;
};

class InterpretedRun final : public hipster::Surroundings {
 public:
  InterpretedRun(Grid& grid, kernels::RandomKey key, u64 budget) : grid_(grid), random_(key), passes_left_(budget) {}

  Outcome run(const hipster::Program& program, const hipster::Routine& initialiser) {
    try {
      hipster::Interpreter(program, *this).run(initialiser, 0, 0);
    } catch (const Span& loop) {
      outcome_.exhausted_loop = loop;
    }
    return outcome_;
  }

  Value read(int field, i64 x, i64 y) override { return grid_.get(field, x, y); }

  void write(const hipster::SetField& statement, i64 x, i64 y, Value value) override {
    if (!grid_.set(statement.field, x, y, value) && !outcome_.dropped_write) outcome_.dropped_write = statement.span;
  }

  Value draw(hipster::Random::Kind kind, Value argument, i32 /*site*/) override {
    const kernels::RandomBits bits = random_.next();
    if (kind == hipster::Random::Kind::int_below) return Value::of(int_below(bits, argument.as_int()));
    const f64 uniform = unit_float(bits);
    return kind == hipster::Random::Kind::chance ? Value::of(uniform < argument.as_float()) : Value::of(uniform);
  }

  void count_pass(const hipster::For& loop) override {
    if (passes_left_-- == 0) throw Span(loop.span);
  }

 private:
  Grid& grid_;
  kernels::RandomSequence random_;
  u64 passes_left_;
  Outcome outcome_;
};

Outcome outcome_of(const kernels::InitialiserReport& report, const hipster::InitialiserSource& source) {
  const auto site = [&](i32 index) {
    return index == kernels::InitialiserReport::none ? std::nullopt : std::optional(source.sites[index]);
  };
  return {site(report.exhausted_loop), site(report.dropped_write)};
}

}  // namespace

const hipster::Routine* find_initialiser(const hipster::Program& program, const std::optional<std::string>& name) {
  std::vector<std::string> names;
  for (const hipster::Routine& initialiser : program.initialisers) {
    if (!name || initialiser.name == *name) return &initialiser;
    names.push_back(initialiser.name);
  }
  if (!name) return nullptr;
  throw Error("--init {}: there is no such initialiser. The program has: {}", *name, list_words(names));
}

Initialiser::Initialiser(const Source& source, const hipster::Program& program, const Initialisation& how,
                         const device::Backend& backend)
    : source_(source),
      program_(program),
      routine_(find_initialiser(program, how.name)),
      budget_(how.loop_budget.value_or((u64{1} << 28) +
                                       64 * std::min(static_cast<u64>(program.shape.cells()), u64{1} << 56))) {
  if (routine_ == nullptr) return;
  compiled_ = emit_initialiser(program, *routine_);
  if (backend.host) kernels_.emplace(compiled_, backend);
}

void Initialiser::run(FirstCells& cells, u64 seed, const WarningSink& warn) {
  if (routine_ == nullptr) return;
  const kernels::RandomKey key = stream_key(seed, kernels::Stream::initialiser);
  const Outcome outcome = kernels_ ? outcome_of(kernels_->run(cells, key, budget_), compiled_)
                                   : InterpretedRun(cells.on_host(), key, budget_).run(program_, *routine_);
  Diagnostics diagnostics(source_);
  if (outcome.exhausted_loop) {
    diagnostics
        .error(*outcome.exhausted_loop,
               fmt::format("the initialiser's loops have used their budget of {} passes", budget_))
        .help("if the loop is meant to be so long, raise the budget with --loop-budget N");
  } else if (outcome.dropped_write) {
    diagnostics.warning(*outcome.dropped_write,
                        "this wrote to a cell outside the grid and its rim; such writes are dropped");
  }
  diagnostics.finish(warn);
}

}  // namespace biota::host::automata
