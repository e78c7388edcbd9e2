#include "dsl/cell/layout.hpp"

#include <algorithm>
#include <bit>

#include "kernels/automata/encoding.hpp"

namespace biota::dsl::cell {

std::optional<u64> Encoding::encode(Value value) const {
  if (codebook.empty()) return bits == 64 ? value.bits : value.bits & ((u64{1} << bits) - 1);
  const auto found = std::find(codebook.begin(), codebook.end(), value);
  return found == codebook.end() ? std::nullopt : std::optional<u64>(found - codebook.begin());
}

std::optional<Value> Encoding::decode(u64 code) const {
  if (!codebook.empty()) return code < codebook.size() ? std::optional(codebook[code]) : std::nullopt;
  return is_signed ? Value::of(static_cast<i32>(code << (32 - bits)) >> (32 - bits)) : Value{code};
}

Encoding binary_encoding(const Range& range, int first_bit) {
  return {first_bit, std::max(range.width(), 1), range.low() < 0};
}

std::optional<Layout> plane_layout(const std::vector<Range>& fields) {
  Layout layout{Layout::Kind::planes};
  for (const Range& range : fields) {
    const std::size_t count = range.values().size();
    const bool few = range.is_listed() && count <= kernels::largest_codebook;
    if (range.type() == Type::real && !(few && range.bounds())) return std::nullopt;
    Encoding encoding = binary_encoding(range, layout.cell_bits);
    const int index_bits = few ? std::max(static_cast<int>(std::bit_width(count - 1)), 1) : 32;
    if (index_bits < encoding.bits) encoding = {layout.cell_bits, index_bits, false, range.values()};
    layout.cell_bits += encoding.bits;
    layout.fields.push_back(std::move(encoding));
  }
  return layout;
}

Layout array_layout(const std::vector<Range>& fields, Precision precision) {
  const int float_bits = precision == Precision::single_precision ? 32 : 64;
  Layout layout{Layout::Kind::arrays};
  for (const Range& range : fields) {
    const int bits = range.type() == Type::real ? float_bits : range.width() <= 8 ? 8 : range.width() <= 16 ? 16 : 32;
    layout.fields.push_back({0, bits, range.type() == Type::integer && (range.low() < 0 || bits == 32)});
  }
  // The widest come first, which aligns every array for any number of columns.
  for (const int bits : {64, 32, 16, 8}) {
    for (Encoding& field : layout.fields) {
      if (field.bits != bits) continue;
      field.first_bit = layout.cell_bits;
      layout.cell_bits += bits;
    }
  }
  return layout;
}

}  // namespace biota::dsl::cell
