#include "host/io/array.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace biota::host::io {
namespace {

/// IEEE 754 binary16: a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction.
f64 from_half_precision(u64 bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<f64>(bits & 1023);
  const f64 special = fraction == 0 ? std::numeric_limits<f64>::infinity() : std::numeric_limits<f64>::quiet_NaN();
  const f64 size =
      exponent == 31 ? special : std::ldexp(fraction + (exponent == 0 ? 0 : 1024), std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

}  // namespace

f64 Array::number(i64 row, i64 column) const {
  const char* first = bytes.data() + (is_column_major ? column * rows + row : row * columns + column) * element.size;
  u64 bits = 0;
  for (int i = 0; i < element.size; ++i)
    bits = bits << 8 | static_cast<u8>(first[element.is_big_endian ? i : element.size - 1 - i]);
  const int unused_bits = 64 - 8 * element.size;
  switch (element.kind) {
    case 'b': return bits != 0 ? 1 : 0;
    case 'i': return static_cast<f64>(static_cast<i64>(bits << unused_bits) >> unused_bits);
    case 'u': return static_cast<f64>(bits);
    default:
      return element.size == 8   ? std::bit_cast<f64>(bits)
             : element.size == 4 ? std::bit_cast<float>(static_cast<u32>(bits))
                                 : from_half_precision(bits);
  }
}

std::string_view Array::text(i64 row, i64 column) const {
  const i64 place = row * columns + column;
  return place < std::ssize(texts) ? texts[place] : std::string_view();
}

void Array::append(f64 number) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }

void Array::append(std::string text) {
  texts.resize(bytes.size() / sizeof(f64));
  texts.push_back(std::move(text));
  append(0.0);
}

}  // namespace biota::host::io
