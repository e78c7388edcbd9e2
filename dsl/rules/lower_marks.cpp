#include "dsl/rules/lower_marks.hpp"

#include "dsl/rules/marked_rules.hpp"

namespace biota::dsl::rules {
namespace {

using cell::NodeId;
using cell::Op;

class MarkLowering {
 public:
  MarkLowering(cell::Builder& builder, NodeId own, const std::vector<NodeId>& neighbours)
      : builder_(builder), own_(own), neighbours_(neighbours) {}

  /// History alone is kept to comparisons, which slice into few gates.
  NodeId history(NodeId lives) {
    NodeId is_by_wall = builder_.constant(false);
    for (const NodeId state : neighbours_) is_by_wall = either(is_by_wall, equals(state, marks::wall));
    const NodeId if_alive =
        choose(both(lives, negated(is_by_wall)), own_, choose(equals(own_, 1), number(2), number(4)));
    const NodeId if_dead =
        choose(both(lives, negated(equals(own_, marks::wall))), choose(equals(own_, 4), number(3), number(1)), own_);
    return choose(has_any(own_, 1), if_alive, if_dead);
  }

  NodeId super(NodeId lives) {
    NodeId seen = number(0);
    for (const NodeId state : neighbours_) seen = apply(Op::bit_or, seen, set_of(state));
    const NodeId is_by_wall = has_any(seen, marks::of({marks::wall}));
    const NodeId has_trail = apply(Op::less, own_, number(marks::first_without_trail));
    const NodeId remains = choose(equals(own_, 5), number(4), apply(Op::add, own_, number(1)));
    const NodeId if_alive = choose(both(lives, negated(is_by_wall)), own_, choose(has_trail, remains, number(0)));

    NodeId label = choose(equals(own_, marks::vanishing_label), number(0), own_);
    for (const marks::LabelChange& change : marks::label_changes)
      label = choose(both(equals(own_, change.from), has_any(seen, change.beside)), number(change.to), label);
    const NodeId if_dead = choose(both(lives, negated(equals(own_, marks::wall))), newborn(seen), label);

    const NodeId is_erased = both(is_by_wall, either(negated(has_trail), has_any(set_of(own_), marks::of({7, 8}))));
    return choose(is_erased, number(0), choose(has_any(own_, 1), if_alive, if_dead));
  }

 private:
  NodeId number(i32 value) { return builder_.constant(value); }
  NodeId apply(Op op, NodeId a, NodeId b) { return builder_.apply(op, {a, b}); }
  NodeId negated(NodeId condition) { return builder_.apply(Op::logical_not, {condition}); }
  NodeId both(NodeId a, NodeId b) { return apply(Op::logical_and, a, b); }
  NodeId either(NodeId a, NodeId b) { return apply(Op::logical_or, a, b); }
  NodeId choose(NodeId condition, NodeId yes, NodeId no) { return builder_.apply(Op::select, {condition, yes, no}); }
  NodeId equals(NodeId value, i32 wanted) { return apply(Op::equal, value, number(wanted)); }
  NodeId has_any(NodeId bits, i32 mask) { return negated(equals(apply(Op::bit_and, bits, number(mask)), 0)); }
  NodeId set_of(NodeId state) { return apply(Op::shift_left, number(1), state); }

  NodeId newborn(NodeId seen) {
    // The highest live neighbour has the colour, if there is just one colour to inherit.
    NodeId highest = number(0);
    for (const NodeId state : neighbours_)
      highest = apply(Op::max, highest, choose(has_any(state, 1), state, number(0)));
    const NodeId is_alone = apply(Op::equal, apply(Op::bit_and, seen, number(marks::colours)), set_of(highest));
    const NodeId is_spoilt = choose(has_any(seen, marks::with_own_trail), has_any(seen, marks::of({1, 3, 5})),
                                    has_any(seen, marks::of({1, 5, 7})));
    const NodeId lacks_trail =
        both(has_any(seen, marks::alive), negated(has_any(seen, marks::of({1, 3, 5}) | marks::with_own_trail)));
    const NodeId inherited = choose(both(is_alone, negated(is_spoilt)), highest,
                                    choose(lacks_trail, number(marks::first_without_trail), number(1)));
    return choose(equals(own_, 4), number(3), choose(equals(own_, 8), number(7), inherited));
  }

  cell::Builder& builder_;
  NodeId own_;
  const std::vector<NodeId>& neighbours_;
};

}  // namespace

NodeId next_marked_state(cell::Builder& builder, int states, NodeId own, const std::vector<NodeId>& neighbours,
                         NodeId lives) {
  MarkLowering lowering(builder, own, neighbours);
  return states == MarkedRule::history_states ? lowering.history(lives) : lowering.super(lives);
}

}  // namespace biota::dsl::rules
