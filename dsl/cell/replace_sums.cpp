#include "dsl/cell/replace_sums.hpp"

#include <cmath>

namespace biota::dsl::cell {
namespace {

NodeId summand_at(Builder& builder, const NeighbourhoodSum& sum, const Shape& shape, Offset at) {
  const NodeId value = rebuild(builder, sum.summand, [&](NodeId id, std::span<const NodeId> /*earlier*/) {
    const Node& node = sum.summand.nodes[id];
    return node.kind == Node::Kind::read ? std::optional(builder.read(node.field, node.type, at)) : std::nullopt;
  })[0];
  if (sum.reads_blank_margins) return value;
  const NodeId exists = builder.is_within(at, shape, {static_cast<i32>(shape.x.rim), static_cast<i32>(shape.y.rim)});
  return builder.apply(Op::select, {exists, value, builder.constant(sum.type(), sum.past_rim)});
}

NodeId written_out(Builder& builder, const NeighbourhoodSum& sum, const Shape& shape) {
  NodeId total = builder.constant(sum.type(), {});
  for (const RowRun& run : *sum.weights) {
    NodeId along_row = builder.constant(0);
    for (i32 x = run.first_x; x <= run.last_x; ++x) {
      const NodeId value = summand_at(builder, sum, shape, {x, run.y});
      if (sum.type() == Type::integer) {
        along_row = builder.apply(Op::add, {along_row, value});
        continue;
      }
      const NodeId weight = builder.constant(Type::real, rounded(Type::real, Value::of(run.weight), shape.precision));
      const NodeId term = builder.apply(in_precision(Op::float_multiply, shape.precision), {value, weight});
      total = builder.apply(in_precision(Op::float_add, shape.precision), {total, term});
    }
    if (sum.type() == Type::integer)
      total = builder.apply(Op::add,
                            {total, builder.apply(Op::multiply, {along_row, builder.constant(run.whole_weight())})});
  }
  return total;
}

f64 norm_of(const Weights& weights) {
  f64 squares = 0;
  for (const RowRun& run : weights) squares += run.weight * run.weight * run.cells();
  return std::sqrt(squares);
}

Weights byte_of(const Weights& weights, int first_bit) {
  Weights part = weights;
  for (RowRun& run : part) run.weight = static_cast<u32>(run.whole_weight()) >> first_bit & 0xFF;
  std::erase_if(part, [](const RowRun& run) { return run.weight == 0; });
  return part;
}

Graph bits_of_summand(const Graph& summand, int first_bit, int bits) {
  Builder builder;
  const NodeId shifted = builder.apply(Op::shift_right, {rebuild(builder, summand)[0], builder.constant(first_bit)});
  return builder.finish({builder.apply(Op::bit_and, {shifted, builder.constant((1 << bits) - 1)})});
}

}  // namespace

Graph replace_sums(const Graph& graph, const Shape& shape, const SumMaker& make) {
  if (graph.sums.empty()) return graph;
  Builder builder;
  return builder.finish(
      rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> /*earlier*/) -> std::optional<NodeId> {
        if (graph.nodes[id].kind != Node::Kind::sum) return std::nullopt;
        const NeighbourhoodSum& sum = graph.sums[graph.nodes[id].field];
        const std::optional<NodeId> made = make(builder, sum);
        return made ? made : written_out(builder, sum, shape);
      }));
}

Graph expand_sums(const Graph& graph, const Shape& shape) {
  return replace_sums(graph, shape, [](Builder& /*builder*/, const NeighbourhoodSum& /*sum*/) { return std::nullopt; });
}

NodeId in_exact_parts(Builder& builder, const NeighbourhoodSum& sum, i64 largest_summand, const SumMaker& make) {
  // By Percival's bound, a convolution's error is under 2^-45 of the product of its two arrays' Euclidean norms. That
  // of the largest pair of tiles is under 2^13 times the summand. So with this much, the error is under a half.
  constexpr f64 most = 0x1p31;
  // Weights are split only if they would leave a summand fewer than 11 bits. No kernel's bytes have a greater norm.
  constexpr f64 largest_norm = 0x1p20;
  const f64 norm = norm_of(*sum.weights);
  if (norm * static_cast<f64>(largest_summand) <= most) return make(builder, sum).value();

  NodeId total = builder.constant(0);
  const auto add = [&](NodeId part, int first_bit) {
    total = builder.apply(Op::add, {total, builder.apply(Op::shift_left, {part, builder.constant(first_bit)})});
  };
  NeighbourhoodSum part = sum;
  if (norm > largest_norm) {
    for (int first_bit = 0; first_bit < 32; first_bit += 8) {
      part.weights = std::make_shared<const Weights>(byte_of(*sum.weights, first_bit));
      if (!part.weights->empty()) add(in_exact_parts(builder, part, largest_summand, make), first_bit);
    }
    return total;
  }
  const int bits = std::min(std::ilogb(most / norm), 16);
  for (int first_bit = 0; first_bit < 32; first_bit += bits) {
    part.summand = bits_of_summand(sum.summand, first_bit, bits);
    part.past_rim = Value{sum.past_rim.bits >> first_bit & ((1U << bits) - 1)};
    add(make(builder, part).value(), first_bit);
  }
  return total;
}

}  // namespace biota::dsl::cell
