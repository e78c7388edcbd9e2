// Writes one variant of a block for a SIMD group. Every value is a vector of bits, of a type that is not `any`, and
// every test is a mask. No name or string of the user's enters the code.
#pragma once

#include <functional>

#include "dsl/common/code_writer.hpp"
#include "dsl/simulanka/flat_loops.hpp"
#include "dsl/simulanka/layout.hpp"
#include "dsl/simulanka/operand.hpp"

namespace biota::dsl::simulanka {

/// Whether the operation itself has no vector form.
bool goes_lane_by_lane(const Node& node);

class SimdEmitter {
 public:
  SimdEmitter(const Program& program, const Layout& layout, const Block& block, const Variant& variant,
              CodeWriter& out);

  void emit();

 private:
  /// The block itself, or a function. `masks` are those that are open in it, with the innermost last.
  struct Function {
    std::string result;
    std::vector<std::string> masks;
  };

  const std::string& mask() const { return functions_.back().masks.back(); }
  std::string keep(const std::string& text);
  /// Writes `code` for the lanes of `lanes`. It is skipped when there are none, if `node` is worth a test.
  void within(const std::string& lanes, const Node& node, const std::function<void()>& code);
  void forget_locals_of(const Node& code);

  Operand value(const Node& node);
  std::string as_int(const Operand& operand);
  std::string integer(const Node& node) { return as_int(value(node)); }
  std::string test(const Node& node);
  std::string logic(const Node& node);
  std::string equality(const Node& node);
  std::string apply(std::string_view function, const Node& node);
  std::string division(const Node& node);
  /// `expression` is scalar, in terms of `a` and `b`.
  std::string lane_by_lane(const std::string& expression, const std::string& a, const std::string& b = "Ints{}");
  std::string slot(const Node& node);
  std::string read(int property, const std::string& who);
  std::string distance(const Node& node);
  std::string inlined(const Node& node);

  void statement(const Node& node);
  void set_local(int index, const std::string& text);
  void assign(const Node& node);
  void branch(const Node& node);
  void loop(const Node& node);
  void each(const Node& node);
  void leave(const Node& node);

  const Program& program_;
  const Layout& layout_;
  const Variant& variant_;
  CodeWriter& out_;
  bool in_snapshot_;
  FlatLoops flat_;
  int names_ = 0;
  std::vector<Function> functions_;
  /// What each local was last given, where that still holds in the lanes at work. Reading this in its place lets the
  /// compiler drop the blend that a masked assignment needs.
  std::map<int, std::string> latest_;
  /// The vectors that hold one individual in all their lanes, each with that individual as a scalar.
  std::map<std::string, std::string> uniform_;
  /// The properties that the code may have written by now.
  std::set<int> written_;
};

}  // namespace biota::dsl::simulanka
