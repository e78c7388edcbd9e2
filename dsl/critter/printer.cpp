#include "dsl/critter/printer.hpp"

#include <fmt/format.h>

namespace biota::dsl::critter {
namespace {

/// Higher binds tighter.
int precedence(Kind kind) {
  if (kind == Kind::either) return 1;
  if (kind == Kind::both) return 2;
  if (is_between(kind, Kind::less, Kind::unequal)) return 3;
  if (kind == Kind::add || kind == Kind::subtract) return 4;
  return is_between(kind, Kind::multiply, Kind::modulo) ? 5 : 6;
}

std::string operand(const Node& node, int least_precedence, Dialect dialect) {
  if (precedence(node.kind) >= least_precedence) return to_text(node, dialect);
  return role_of(node.kind) == Role::condition ? "{" + to_text(node, dialect) + "}"
                                               : "(" + to_text(node, dialect) + ")";
}

std::string memory_entry(const Node& index, Dialect dialect) {
  const std::string_view sugar = index.kind == Kind::number ? sugar_for(index.value, dialect) : "";
  return sugar.empty() ? fmt::format("mem[{}]", to_text(index, dialect)) : std::string(sugar);
}

}  // namespace

std::string to_text(const Node& node, Dialect dialect) {
  const std::vector<Node>& children = node.children;
  std::string text;
  switch (node.kind) {
    case Kind::program:
      for (const Node& rule : children) text += to_text(rule, dialect) + '\n';
      return text;
    case Kind::command:
      for (const Node& part : children) text += ' ' + to_text(part, dialect);
      return text.substr(1);
    case Kind::rule: return fmt::format("{} --> {};", to_text(children[0], dialect), to_text(children[1], dialect));
    case Kind::update:
      return fmt::format("{} := {}", memory_entry(children[0], dialect), to_text(children[1], dialect));
    case Kind::memory: return memory_entry(children[0], dialect);
    case Kind::number: return std::to_string(node.value);
    case Kind::negate: return '-' + operand(children[0], precedence(node.kind), dialect);
    default: break;
  }
  if (children.empty()) return std::string(spelling(node.kind));
  if (children.size() == 1) return fmt::format("{}[{}]", spelling(node.kind), to_text(children[0], dialect));
  const int own = precedence(node.kind);
  return fmt::format("{} {} {}", operand(children[0], own, dialect), spelling(node.kind),
                     operand(children[1], own + 1, dialect));
}

}  // namespace biota::dsl::critter
