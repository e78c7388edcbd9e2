#include "host/critters/reference_mutation.hpp"

#include <algorithm>
#include <limits>

namespace biota::host::critters {
namespace {

using dsl::critter::Kind;
using dsl::critter::Node;
using dsl::critter::Role;

struct Position {
  Node* node;
  Node* parent;
};

void list_places(Node& node, Node* parent, std::vector<Position>& places) {
  places.push_back({&node, parent});
  for (Node& child : node.children) list_places(child, &node, places);
}

int count_mates(const Node& node) {
  int count = node.kind == Kind::mate ? 1 : 0;
  for (const Node& child : node.children) count += count_mates(child);
  return count;
}

class TreeMutator {
 public:
  TreeMutator(Node& program, kernels::Draws& draws, dsl::critter::Dialect dialect) : draws_(draws), dialect_(dialect) {
    std::vector<Position> places;
    list_places(program, nullptr, places);
    const Position chosen = pick(places);
    node_ = chosen.node;
    parent_ = chosen.parent;
    role_ = role_of(node_->kind);
    for (const Position& place : places) {
      if (role_of(place.node->kind) == role_) peers_.push_back(place.node);
      const bool is_fair_game = place.parent == node_ || (role_ == Role::command && dialect.duplicates_any_update);
      const Kind listed = role_ == Role::program ? Kind::rule : Kind::update;
      if (is_fair_game && place.node->kind == listed) duplicable_.push_back(place.node);
    }
  }

  Mutation run() {
    std::vector<Mutation> possible;
    if (is_removable()) possible.push_back(Mutation::remove);
    if (role_ != Role::rule && interchangeable_children() >= 2) possible.push_back(Mutation::swap);
    if (peers_.size() >= 2) possible.push_back(Mutation::replace);
    if (node_->kind == Kind::number || !family_of(node_->kind).empty()) possible.push_back(Mutation::transform);
    if (role_ == Role::condition || role_ == Role::expression) possible.push_back(Mutation::insert);
    if (!duplicable_.empty()) possible.push_back(Mutation::duplicate);

    const i32 choice = draws_.below(static_cast<i32>(possible.size()));
    const Mutation mutation = possible.empty() ? Mutation::none : possible[choice];
    switch (mutation) {
      case Mutation::remove: remove(); break;
      case Mutation::swap: swap(); break;
      case Mutation::replace: replace(); break;
      case Mutation::transform: transform(); break;
      case Mutation::insert: insert(); break;
      case Mutation::duplicate: duplicate(); break;
      case Mutation::none: break;
    }
    return mutation;
  }

 private:
  template <class T>
  T pick(const std::vector<T>& options) {
    return options[draws_.below(static_cast<i32>(options.size()))];
  }

  /// All but a command's action.
  i32 interchangeable_children() const {
    const auto is_movable = [](const Node& child) { return role_of(child.kind) != Role::action; };
    return static_cast<i32>(std::count_if(node_->children.begin(), node_->children.end(), is_movable));
  }

  bool has_heir() const { return !node_->children.empty() && role_of(node_->children[0].kind) == role_; }

  bool is_removable() const {
    if (role_ == Role::rule && dialect_.allows_no_rules) return true;
    return role_ == Role::rule || role_ == Role::update || role_ == Role::action ? parent_->children.size() > 1
                                                                                 : has_heir();
  }

  /// The kinds that can take its place and keep its children, itself among them.
  std::vector<Kind> family_of(Kind kind) const {
    std::vector<std::vector<Kind>> families{
        {Kind::wait, Kind::forward, Kind::backward, Kind::left, Kind::right, Kind::eat, Kind::attack, Kind::grow,
         Kind::bud, Kind::mate},
        {Kind::tag, Kind::serve},
        {Kind::both, Kind::either},
        {Kind::less, Kind::less_equal, Kind::equal, Kind::greater_equal, Kind::greater, Kind::unequal},
        {Kind::add, Kind::subtract, Kind::multiply, Kind::divide, Kind::modulo},
        {Kind::memory, Kind::nearby, Kind::ahead, Kind::random}};
    if (!dialect_.has_mate && kind != Kind::mate) families[0].pop_back();
    if (!dialect_.has_tag) families[1].clear();
    if (dialect_.has_negation) families.back().push_back(Kind::negate);
    for (const std::vector<Kind>& family : families) {
      if (std::count(family.begin(), family.end(), kind) > 0) return family;
    }
    return {};
  }

  void remove() {
    if (has_heir()) {
      *node_ = pick(node_->children);
    } else {
      parent_->children.erase(parent_->children.begin() + (node_ - parent_->children.data()));
    }
  }

  void swap() {
    const i32 count = interchangeable_children();
    const i32 one = draws_.below(count);
    std::swap(node_->children[one], node_->children[(one + 1 + draws_.below(count - 1)) % count]);
  }

  void replace() {
    std::erase(peers_, node_);
    *node_ = Node(*pick(peers_));
  }

  void transform() {
    if (node_->kind != Kind::number) {
      std::vector<Kind> others = family_of(node_->kind);
      std::rotate(others.begin(), std::find(others.begin(), others.end(), node_->kind) + 1, others.end());
      others.pop_back();
      node_->kind = pick(others);
      return;
    }
    constexpr i64 largest = std::numeric_limits<i32>::max();
    const i64 divisor = draws_.any_int();
    const i64 change = divisor == 0 ? 0 : largest / divisor;
    for (const i64 value : {node_->value + change, node_->value - change}) {
      if (value < 0 || value > largest) continue;
      node_->value = static_cast<i32>(value);
      return;
    }
  }

  void insert() {
    std::vector<Kind> kinds = family_of(role_ == Role::condition ? Kind::both : Kind::add);
    const std::size_t binary = kinds.size();
    if (role_ == Role::expression) {
      for (const Kind kind : family_of(Kind::memory)) kinds.push_back(kind);
    }
    const std::size_t choice = draws_.below(static_cast<i32>(kinds.size()));
    Node inserted{kinds[choice], 0, {*node_}};
    if (choice < binary) {
      inserted.children.push_back(*pick(peers_));
      if (!draws_.coin()) std::swap(inserted.children[0], inserted.children[1]);
    }
    *node_ = std::move(inserted);
  }

  void duplicate() {
    node_->children.insert(node_->children.begin() + interchangeable_children(), Node(*pick(duplicable_)));
  }

  kernels::Draws& draws_;
  dsl::critter::Dialect dialect_;
  Node* node_ = nullptr;
  Node* parent_ = nullptr;
  Role role_ = Role::program;
  std::vector<Node*> peers_;
  std::vector<Node*> duplicable_;
};

}  // namespace

Mutation mutate(Node& program, kernels::Draws& draws, dsl::critter::Dialect dialect) {
  Node mutant = program;
  const Mutation mutation = TreeMutator(mutant, draws, dialect).run();
  const bool makes_mate = !dialect.has_mate && count_mates(mutant) > count_mates(program);
  if (is_within_limits(mutant) && !makes_mate) program = std::move(mutant);
  return mutation;
}

Node cross(const Node& own, const Node& mate, kernels::Draws draws) {
  Node child = draws.coin() ? mate : own;
  for (std::size_t i = 0; i < std::min(own.children.size(), mate.children.size()); ++i) {
    child.children[i] = (draws.coin() ? mate : own).children[i];
  }
  return is_within_limits(child) ? child : own;
}

}  // namespace biota::host::critters
