// Worlds on their way between the host and a device, packed so that one copy takes them however the device stores them.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/simulanka/store.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels::simulanka {

/// A packed world is its Header, its columns, and the half of its arena that is in use.
struct PackedShape {
  i64 words;
  i64 pairs;

  /// A team of threads copies this many words and as many pairs.
  static constexpr i64 piece = 4096;

  static BIOTA_INLINE PackedShape of(const Store& store) {
    return {i64(store.stride) * store.columns, store.half_arena};
  }
  BIOTA_INLINE i64 pairs_offset() const { return i64(sizeof(Header)) + round_up(words, 2) * i64(sizeof(i32)); }
  BIOTA_INLINE i64 bytes() const { return pairs_offset() + pairs * i64(sizeof(Pair)); }
  BIOTA_INLINE i64 pieces() const { return ceil_divide(max(words, pairs), piece); }
};

struct Transfer {
  Store store;
  /// The worlds' indices, from the rank `first`. Unpacking makes each the same as its rank.
  u32* ranks;
  u32 first;
  u8* packed;
};

template <bool packs>
BIOTA_INLINE void transfer_worlds(const Transfer& transfer, u64 index) {
  const Store& store = transfer.store;
  const PackedShape shape = PackedShape::of(store);
  const u64 number = index / team_size / shape.pieces();
  const u32 rank = transfer.first + u32(number);
  const u32 world = packs ? transfer.ranks[rank] : rank;
  u8* const packed = transfer.packed + number * shape.bytes();
  const auto copy = [](auto& stored, auto& in_packed) { packs ? in_packed = stored : stored = in_packed; };

  Header& packed_header = *reinterpret_cast<Header*>(packed);
  const Header header = packs ? store.headers[world] : packed_header;
  const i64 first = i64(index / team_size % shape.pieces()) * PackedShape::piece + i64(index % team_size);
  const i64 end = first - i64(index % team_size) + PackedShape::piece;
  if (first == 0) copy(store.headers[world], packed_header);
  if (first == 0 && !packs) transfer.ranks[rank] = rank;

  const WorldArray<i32> words = store.words_of(world);
  for (i64 i = first; i < min(end, shape.words); i += team_size)
    copy(words[i], reinterpret_cast<i32*>(packed + sizeof(Header))[i]);
  const WorldArray<Pair> pairs = store.arena_of(world) + header.base;
  for (i64 i = first; i < min<i64>(end, header.top - header.base); i += team_size)
    copy(pairs[i], reinterpret_cast<Pair*>(packed + shape.pairs_offset())[i]);
}

BIOTA_INLINE void pack_worlds(const Transfer& transfer, u64 index) { transfer_worlds<true>(transfer, index); }
BIOTA_INLINE void unpack_worlds(const Transfer& transfer, u64 index) { transfer_worlds<false>(transfer, index); }

/// Where a world's output is among that of all.
struct PrintedRun {
  u64 first;
  u64 count;
};

struct OutputGathering {
  Store store;
  /// It starts at 0.
  u64* gathered;
  PrintedRun* runs;
  Value* values;
};

BIOTA_INLINE void gather_output(const OutputGathering& gathering, u64 world) {
  const Store& store = gathering.store;
  const u64 count = store.headers[world].printed;
  const u64 first = count > 0 ? atomic_add(gathering.gathered, count) : 0;
  gathering.runs[world] = {first, count};
  for (u64 i = 0; i < count; ++i) gathering.values[first + i] = store.output[world * store.output_size + i];
}

}  // namespace biota::kernels::simulanka
