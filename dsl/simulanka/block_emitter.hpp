// Writes the code of one variant of a block. Each value goes to a temporary in turn, which fixes the order of effects.
// emit_expression.cpp and emit_statement.cpp each hold a half. No name or string of the user's enters the code.
#pragma once

#include "dsl/common/code_writer.hpp"
#include "dsl/simulanka/flat_loops.hpp"
#include "dsl/simulanka/layout.hpp"
#include "dsl/simulanka/operand.hpp"

namespace biota::dsl::simulanka {

std::string load_column(int column, Type type, const std::string& slot, std::string_view world = "world");
std::string store_column(int column, Type type, const std::string& slot, const std::string& value);
/// `subject[index]`, as a Value.
std::string load_item(const Program& program, const Operand& subject, const std::string& index);
/// Adds the properties that `code` assigns.
void add_writes(const Node& code, std::set<int>& properties);

class BlockEmitter {
 public:
  /// `names` numbers the temporaries and labels of the whole function.
  BlockEmitter(const Program& program, const Layout& layout, const Block& block, const Variant& variant, bool flatten,
               CodeWriter& out, int& names);

  void emit();

 private:
  struct Function {
    Operand result;
    std::string label;
  };

  Operand keep(Type type, const std::string& text);
  Operand local(int index) const;
  Operand value(const Node& node);
  std::string integer(const Node& node);
  std::string test(const Node& node);
  std::string logic(const Node& node);
  std::string equality(const Node& node);
  std::string slot(const Node& node);
  std::string slot(const Operand& who);
  Operand read(int property, const std::string& slot);
  Operand apply(std::string_view function, const Node& node);
  Operand item(const Node& node);
  Operand distance(const Node& node);
  Operand list(const Node& node);
  Operand print(const Node& node);
  Operand inlined(const Node& node);

  void statement(const Node& node);
  void assign(const Node& node);
  void assign_flat(const Node& node);
  void write(const Node& target, const Operand& given);
  void branch(const Node& node);
  void repeat(const Node& node);
  void each(const Node& node);
  void leave(const Node& node);
  void spawn(const Node& node);

  const Program& program_;
  const Layout& layout_;
  const Block& block_;
  const Variant& variant_;
  CodeWriter& out_;
  int& names_;
  bool in_snapshot_;
  FlatLoops flat_;
  /// Inside a flat loop, all ones where the conditions so far hold. Otherwise empty.
  std::string mask_;
  /// The local that reads as 0 while what is added to it is worked out.
  int summed_ = -1;
  /// The counters of the loops whose variables are never assigned, by local.
  std::map<int, std::string> counters_;
  /// The properties that the code may have written by now.
  std::set<int> written_;
  std::vector<Function> functions_;
};

}  // namespace biota::dsl::simulanka
