// What a compiled initialiser runs on. It runs on the host for every back end, and hands its nests to the device.
#pragma once

#include "kernels/automata/initialiser.hpp"
#include "kernels/random_sequence.hpp"

namespace biota::kernels {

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
        host_(params.host),
        random_(random),
        report_(*params.report),
        passes_left_(params.loop_budget) {}

  const Maths maths{};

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

  /// False if it is left to run in turn.
  BIOTA_INLINE bool run_in_parallel(const NestCall& call) {
    const i64 most = i64(1) << 31;
    if (min(call.outer.passes(), most) * min(call.inner.passes(), most) < host_.least_passes) return false;
    InitialiserProgress progress{random_.drawn(), passes_left_};
    if (!host_.run_nest(host_.context, call, progress)) return false;
    random_.skip_to(progress.drawn);
    passes_left_ = progress.passes_left;
    has_cells_ = false;
    return true;
  }

  template <class Value>
  BIOTA_INLINE Value read(i32 field, Place place, Value initial) {
    if (!claim_cells() || !X::holds(place.x) || !Y::holds(place.y)) return initial;
    const u8* row = row_at(field, place);
    const u64 x = X::index(place.x);
    if constexpr (sizeof(Value) == 1) return (row[x / 8] >> x % 8 & 1) != 0;
    if (sizeof(Value) == 4 && fields_[field].narrow) return Value(i8(row[x]));
    return reinterpret_cast<const Value*>(row)[x];
  }

  template <class Value>
  BIOTA_INLINE void write(i32 field, Place place, Value value, i32 site) {
    if (!claim_cells()) return;
    if (X::holds(place.x) && Y::holds(place.y)) {
      store(field, row_at(field, place), X::index(place.x), value);
    } else if (report_.dropped_write == InitialiserReport::none) {
      report_.dropped_write = site;
    }
  }

 private:
  /// If that fails the run is void, and the host knows why.
  BIOTA_INLINE bool claim_cells() {
    if (__builtin_expect(!has_cells_, 0)) {
      has_cells_ = host_.claim_cells(host_.context);
      passes_left_ = has_cells_ ? passes_left_ : 0;
    }
    return has_cells_;
  }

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
  InitialiserHost host_;
  RandomSequence& random_;
  InitialiserReport& report_;
  u64 passes_left_;
  bool has_cells_ = false;
};

template <class Run, void (*initialiser)(Run&, Place)>
BIOTA_INLINE void run_initialiser(const InitialiserParams& params, u64 /*index*/) {
  RandomSequence random(params.key);
  Run run(params, random);
  initialiser(run, {0, 0});
}

}  // namespace biota::kernels
