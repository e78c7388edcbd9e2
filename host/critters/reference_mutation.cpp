#include "host/critters/reference_mutation.hpp"

#include <algorithm>
#include <limits>

namespace biota::host::critters {
namespace {

using dsl::critter::Kind;
using dsl::critter::Node;
using dsl::critter::Role;

struct Place {
  Node* node;
  Node* parent;
};

void list_places(Node& node, Node* parent, std::vector<Place>& places) {
  places.push_back({&node, parent});
  for (Node& child : node.children) list_places(child, &node, places);
}

class TreeMutator {
 public:
  TreeMutator(Node& program, kernels::Draws& draws, dsl::critter::Dialect dialect) : draws_(draws), dialect_(dialect) {
    std::vector<Place> places;
    list_places(program, nullptr, places);
    const Place chosen = pick(places);
    node_ = chosen.node;
    parent_ = chosen.parent;
    role_ = role_of(node_->kind);
    for (const Place& place : places) {
      if (role_of(place.node->kind) == role_) peers_.push_back(place.node);
    }
  }

  Mutation run() {
    const bool is_list = role_ == Role::program || role_ == Role::command;
    std::vector<Mutation> possible;
    if (is_removable()) possible.push_back(Mutation::remove);
    if (role_ != Role::rule && interchangeable_children() >= 2) possible.push_back(Mutation::swap);
    if (peers_.size() >= 2) possible.push_back(Mutation::replace);
    if (node_->kind == Kind::number || !family_of(node_->kind).empty()) possible.push_back(Mutation::transform);
    if (role_ == Role::condition || role_ == Role::expression) possible.push_back(Mutation::insert);
    if (is_list && interchangeable_children() >= 1) possible.push_back(Mutation::duplicate);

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
    const i32 count = interchangeable_children();
    node_->children.insert(node_->children.begin() + count, Node(node_->children[draws_.below(count)]));
  }

  kernels::Draws& draws_;
  dsl::critter::Dialect dialect_;
  Node* node_ = nullptr;
  Node* parent_ = nullptr;
  Role role_ = Role::program;
  std::vector<Node*> peers_;
};

}  // namespace

Mutation mutate(Node& program, kernels::Draws& draws, dsl::critter::Dialect dialect) {
  Node mutant = program;
  const Mutation mutation = TreeMutator(mutant, draws, dialect).run();
  if (is_within_limits(mutant)) program = std::move(mutant);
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
