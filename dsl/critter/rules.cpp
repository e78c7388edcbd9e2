#include "dsl/critter/rules.hpp"

#include <algorithm>

namespace biota::dsl::critter {
namespace {

void append(const Node& node, std::vector<Gene>& genes) {
  const std::size_t start = genes.size();
  genes.push_back({node.kind, 0, node.value});
  for (const Node& child : node.children) append(child, genes);
  genes[start].size = static_cast<u16>(genes.size() - start);
}

}  // namespace

int size_of(const Node& node) {
  int size = 1;
  for (const Node& child : node.children) size += size_of(child);
  return size;
}

int depth_of(const Node& node) {
  int below = 0;
  for (const Node& child : node.children) below = std::max(below, depth_of(child));
  return below + 1;
}

bool is_within_limits(const Node& program) {
  return size_of(program) <= kernels::critters::max_nodes && depth_of(program) <= kernels::critters::max_depth;
}

std::vector<Gene> flatten(const Node& program) {
  std::vector<Gene> genes;
  append(program, genes);
  return genes;
}

Node unflatten(const Gene* genes) {
  Node node{genes->kind, genes->value, {}};
  for (const Gene* child = genes + 1; child < genes + genes->size; child += child->size)
    node.children.push_back(unflatten(child));
  return node;
}

SharedRules share(Node program) {
  const u64 digest = digest_of(flatten(program).data());
  return std::make_shared<const Rules>(Rules{std::move(program), digest});
}

std::string_view spelling(Kind kind) {
  // clang-format off
  constexpr std::string_view spellings[] = {
      "", "", "", "",
      "wait", "forward", "backward", "left", "right", "eat", "attack", "grow", "bud", "mate", "tag", "serve",
      "and", "or", "<", "<=", "=", ">=", ">", "!=",
      "+", "-", "*", "/", "mod", "mem", "nearby", "ahead", "random", "-", "", "smell"};
  // clang-format on
  static_assert(std::size(spellings) == static_cast<std::size_t>(Kind::smell) + 1);
  return spellings[static_cast<int>(kind)];
}

std::string_view sugar_for(i32 entry, Dialect dialect) {
  constexpr std::string_view names[] = {"MEMSIZE", "DEFENSE", "OFFENSE", "SIZE", "ENERGY", "PASS", "TAG", "POSTURE"};
  return entry >= 0 && entry < dialect.first_free_entry() ? names[dialect.attribute_at(entry)] : "";
}

}  // namespace biota::dsl::critter
