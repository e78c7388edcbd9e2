#include "dsl/simulanka/infer.hpp"

namespace biota::dsl::simulanka {
namespace {

/// Types only ever widen, so passes over the program reach a fixed point.
class TypeInference {
 public:
  explicit TypeInference(Program& program) : program_(program) {}

  void run() {
    do {
      changed_ = false;
      for (Block* block : program_.blocks()) {
        for (Variant& variant : block->variants) {
          Type ignored = Type::any;
          locals_ = &variant.locals;
          visit(variant.body, ignored);
        }
      }
    } while (changed_);
  }

 private:
  void widen(Type& type, Type by) {
    const Type before = type;
    if (by != Type::zero && by != type) type = type == Type::zero ? by : Type::any;
    const auto is_grid = [](Type one) { return one == Type::environment || one == Type::column; };
    const bool escapes = type == Type::any && (is_grid(before) || is_grid(by));
    changed_ = changed_ || type != before || (escapes && !program_.environment_escapes);
    program_.environment_escapes = program_.environment_escapes || escapes;
  }

  void store(int property, Type type) {
    if (!holds_ints(property)) widen(program_.properties[property].type, type);
  }

  /// `returned` is the type of the function that the node is in.
  void visit(Node& node, Type& returned) {
    for (Node& child : node.children) {
      const bool is_body = node.op == Op::inlined && &child == &node.children.back();
      visit(child, is_body ? node.type : returned);
    }
    if (node.op == Op::leave) widen(returned, node[0].type);
    note_stores(node);
    if (node.op != Op::constant && node.op != Op::inlined) node.type = type_of(node);
  }

  void note_stores(const Node& node) {
    std::vector<Type>& locals = *locals_;
    switch (node.op) {
      case Op::assign:
        if (node[0].op == Op::field) return store(node[0].property, node[1].type);
        return widen(node[0].op == Op::local ? locals[node[0].local] : program_.item_type, node[1].type);
      case Op::push: return widen(program_.item_type, node[1].type);
      case Op::list:
        for (const Node& item : node.children) widen(program_.item_type, item.type);
        return;
      case Op::each:
        if (node[1].type == Type::list || node[1].type == Type::any) widen(locals[node[0].local], program_.item_type);
        if (may_be_grid(program_, node[1].type)) widen(locals[node[0].local], Type::individual);
        return;
      case Op::inlined:
        for (std::size_t i = 0; i + 1 < node.children.size(); ++i) widen(locals[node.local + i], node[i].type);
        return;
      case Op::spawn:
        for (std::size_t i = 2; i < node.children.size(); ++i)
          store(program_.species[node.species].properties[i - 2], node[i][1].type);
        return;
      default: return;
    }
  }

  Type type_of(const Node& node) const {
    if (is_condition(node.op)) return Type::boolean;
    switch (node.op) {
      case Op::local: return (*locals_)[node.local];
      case Op::self:
      case Op::get_at: return Type::individual;
      case Op::list: return Type::list;
      case Op::field: return program_.properties[node.property].type;
      case Op::pop: return program_.item_type;
      case Op::index:
        if (node[0].type == Type::zero) return Type::zero;
        if (node[0].type == Type::environment) return Type::column;
        if (node[0].type == Type::column) return Type::individual;
        return may_be_grid(program_, node[0].type) ? Type::any : program_.item_type;
      default: return node.op == Op::push || node.op >= Op::print ? Type::zero : Type::integer;
    }
  }

  Program& program_;
  std::vector<Type>* locals_ = nullptr;
  bool changed_ = false;
};

}  // namespace

bool may_be_grid(const Program& program, Type type) {
  return type == Type::environment || type == Type::column || (type == Type::any && program.environment_escapes);
}

void infer_types(Program& program) { TypeInference(program).run(); }

}  // namespace biota::dsl::simulanka
