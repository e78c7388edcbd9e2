// Resolves the names in expressions and settles their types.
#pragma once

#include "dsl/hipster/effects.hpp"
#include "dsl/hipster/scope.hpp"
#include "dsl/hipster/syntax.hpp"

namespace biota::dsl::hipster {

/// What checking a routine learns, and its callers need.
struct Summary {
  Effects effects;
  /// In operations, with calls and `iterate` written out.
  i64 size = 0;
  int depth = 0;
  /// Of `chance`: see program.hpp. There are fewer than operations, so they wrap only in code that is refused.
  i32 sites = 0;
  /// It has errors, or calls code that has, and so cannot be run to work out a constant.
  bool faulty = false;
  /// It uses a constant that differs from run to run.
  bool varies = false;
};

/// What is known of the program so far.
struct Knowledge {
  explicit Knowledge(Diagnostics& sink) : diagnostics(sink), scopes(sink) {}

  Diagnostics& diagnostics;
  Scopes scopes;
  Program program;
  /// By function.
  std::vector<Summary> summaries;
  i64 work_on_kernels = 0;
  /// These are found before checking starts, since code may come before their declarations.
  std::optional<std::size_t> dimension_count;
  std::shared_ptr<const std::vector<i32>> others;
  std::shared_ptr<const std::vector<i32>> all;
};

Expr constant(Type type, Value value);
Expr apply(cell::Op op, Type type, Expr left, Expr right);

/// Checks the expressions of one routine or constant, and sums them up.
class ExpressionChecker {
 public:
  /// Counts one operation, and one level of depth while it lives.
  class Level {
   public:
    explicit Level(ExpressionChecker& checker);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --checker_.depth_; }

   private:
    ExpressionChecker& checker_;
  };

  ExpressionChecker(Knowledge& known, Context context)
      : known_(known), context_(context), summary_{Effects(context, known.diagnostics)} {}

  Expr check(const syntax::Expr& expr);
  /// As `check`, but a call may have no result.
  Expr check_discarded(const syntax::Expr& expr);
  /// `role` starts the sentence "... must be an int".
  Expr check_as(const syntax::Expr& expr, Type wanted, std::string_view role);
  Expr convert(Expr expr, Span span, Type wanted, std::string_view role);

  /// The field that `neighbour:name` or `name` means, read or written. Nothing after an error.
  std::optional<FieldRead> check_field(const syntax::Reference& reference, const Symbol& symbol, bool writing);

  Summary& summary() { return summary_; }
  /// Whether the code so far is small and shallow enough. Reports at `span` if not.
  bool check_limits(Span span);

 private:
  Expr check_node(const syntax::Literal& literal, Span span) const;
  Expr check_node(const syntax::Reference& reference, Span span);
  Expr check_node(const syntax::Operation& operation, Span span);
  Expr check_node(const syntax::Call& call, Span span);

  /// Nothing unless the name before the colon is a kernel's.
  std::optional<Expr> check_kernel_sum(const syntax::Reference& reference, const Symbol& field, Span span);
  Expr check_builtin(const syntax::Call& call, const Builtin& builtin, std::vector<Expr> arguments);
  bool match_arguments(const syntax::Call& call, std::span<const Type> parameters, std::vector<Expr>& arguments);

  Knowledge& known_;
  Context context_;
  Summary summary_;
  int depth_ = 0;
};

/// Checks and evaluates a constant expression. Nothing after an error, here or in what it depends on. If its value
/// differs from run to run, `formula` is given the checked expression.
std::optional<Value> evaluate_constant(Knowledge& known, const syntax::Expr& expr, Type wanted, std::string_view role,
                                       std::shared_ptr<const Expr>* formula = nullptr);

/// Whether there are as many coordinates as dimensions. Reports if not.
bool check_coordinate_count(Knowledge& known, const syntax::Coordinates& coordinates);

}  // namespace biota::dsl::hipster
