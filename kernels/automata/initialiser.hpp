// What a compiled initialiser runs on. Initialisers are serial, and run on the host for every back end.
#pragma once

#include "kernels/automata/host_field.hpp"
#include "kernels/maths.hpp"
#include "kernels/random_sequence.hpp"

namespace biota::kernels {

struct Place {
  i64 x;
  i64 y;
};

BIOTA_INLINE Place operator+(Place a, Place b) { return {a.x + b.x, a.y + b.y}; }

BIOTA_INLINE bool still_looping(i64 i, i64 to, i64 step) { return step > 0 ? i <= to : step < 0 && i >= to; }

template <i64 size, bool cyclic, i64 rim>
struct FixedAxis {
  static BIOTA_INLINE bool holds(i64 at) { return cyclic || u64(at + rim) < u64(size + 2 * rim); }
  static BIOTA_INLINE u64 index(i64 at) { return cyclic ? wrap(at, size) : at + rim; }
};

template <class X, class Y>
class InitialiserRun {
 public:
  BIOTA_INLINE InitialiserRun(const InitialiserParams& params, RandomSequence& random)
      : fields_(params.fields),
        numbers_(params.numbers),
        held_(params.held),
        random_(random),
        report_(*params.report),
        passes_left_(params.loop_budget) {}

  BIOTA_INLINE f64 number(i32 place) const { return numbers_[place]; }
  BIOTA_INLINE RandomBits draw() { return random_.next(); }

  /// Once the budget is spent this is always false, so every loop ends and the initialiser soon returns.
  BIOTA_INLINE bool count_pass(i32 site) {
    if (__builtin_expect(passes_left_ == 0, 0)) {
      if (report_.exhausted_loop == InitialiserReport::none) report_.exhausted_loop = site;
      return false;
    }
    --passes_left_;
    return true;
  }

  template <class Value>
  BIOTA_INLINE Value read(i32 field, Place place, Value initial) const {
    if (!X::holds(place.x) || !Y::holds(place.y)) return initial;
    const u8* row = row_at(field, place);
    const u64 x = X::index(place.x);
    if constexpr (sizeof(Value) == 1) return (row[x / 8] >> x % 8 & 1) != 0;
    if (sizeof(Value) == 4 && fields_[field].narrow) return Value(i8(row[x]));
    return reinterpret_cast<const Value*>(row)[x];
  }

  template <class Value>
  BIOTA_INLINE void write(i32 field, Place place, Value value, i32 site) {
    if (X::holds(place.x) && Y::holds(place.y)) {
      store(field, row_at(field, place), X::index(place.x), value);
    } else if (report_.dropped_write == InitialiserReport::none) {
      report_.dropped_write = site;
    }
  }

 private:
  BIOTA_INLINE u8* row_at(i32 field, Place place) const {
    return fields_[field].rows + held_.place_of(Y::index(place.y)) * fields_[field].row_bytes;
  }

  static BIOTA_INLINE void store(i32 /*field*/, u8* row, u64 x, bool value) {
    row[x / 8] = u8((row[x / 8] & ~(1U << x % 8)) | u32(value) << x % 8);
  }

  static BIOTA_INLINE void store(i32 /*field*/, u8* row, u64 x, f64 value) { reinterpret_cast<f64*>(row)[x] = value; }

  BIOTA_INLINE void store(i32 field, u8* row, u64 x, i32 value) {
    if (!fields_[field].narrow) {
      reinterpret_cast<i32*>(row)[x] = value;
    } else if (value == i8(value)) {
      row[x] = u8(value);
    } else {
      report_.overflowed_field = field;
      passes_left_ = 0;
    }
  }

  const HostField* fields_;
  const f64* numbers_;
  HeldRows held_;
  RandomSequence& random_;
  InitialiserReport& report_;
  u64 passes_left_;
};

template <class Run, void (*initialiser)(Run&, Place)>
BIOTA_INLINE void run_initialiser(const InitialiserParams& params, u64 /*index*/) {
  RandomSequence random(params.key);
  Run run(params, random);
  initialiser(run, {0, 0});
}

}  // namespace biota::kernels
