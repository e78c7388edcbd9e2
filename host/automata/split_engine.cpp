#include "host/automata/split_engine.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::automata {
namespace {

using system::bytes_of;
using system::Cluster;
using system::values_in;

struct Order {
  enum class Kind { advance, measure, survey, render, rows } kind;
  u64 step = 0;
  u64 count = 0;
  Box box;
  bool with_digest = false;
  Corner corner;
  kernels::Viewport viewport{};
  kernels::Backdrop backdrop{};
};

/// It passes each call on to the same part of every rank's band, and puts their answers together.
class SplitEngine final : public DenseStore, public Stepper, public Renderer, public Meter {
 public:
  SplitEngine(Shape shape, BandEngine band, std::shared_ptr<device::RankGroup> ranks)
      : shape_(std::move(shape)),
        band_(std::move(band)),
        ranks_(std::move(ranks)),
        cluster_(*ranks_->cluster),
        first_row_(band_.store->band()->first_row()) {
    ranks_->execute = [this](std::string_view order) { carry_out(values_in<Order>(order)[0]); };
  }

  const Shape& shape() const override { return shape_; }
  std::string description() const override {
    return fmt::format("{}, in {} bands", band_.stepper->description(), cluster_.size());
  }
  u64 stride() const override { return band_.stepper->stride(); }
  tuning::Tunable* tunable() override { return band_.stepper->tunable(); }

  u64 advance(u64 step, u64 most) override {
    non_finite_ = std::ranges::max(values_in<u64>(give({Order::Kind::advance, step, most})));
    return most;
  }

  std::optional<kernels::NonFinite> first_non_finite() const override {
    return non_finite_ != 0 ? std::optional(kernels::NonFinite::from_word(non_finite_)) : std::nullopt;
  }

  std::vector<Total> measure(u64 step) override {
    std::vector<PartialResults> all(band_.store->automaton().measures.size());
    const std::vector<u64> messages = values_in<u64>(give({Order::Kind::measure, step}));
    for (std::size_t next = 0, measure = 0; next < messages.size(); measure = (measure + 1) % all.size()) {
      const std::span<const u64> results = std::span(messages).subspan(next + 1, messages[next]);
      all[measure].insert(all[measure].end(), results.begin(), results.end());
      next += 1 + results.size();
    }
    return band_.meter->finish(all);
  }

  kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) override {
    kernels::Survey all;
    const Order order{.kind = Order::Kind::survey,
                      .box = within,
                      .with_digest = digest_from.has_value(),
                      .corner = digest_from.value_or(Corner{})};
    for (const kernels::Survey& part : values_in<kernels::Survey>(give(order))) all.add(part);
    return all;
  }

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override {
    io::Image image{viewport.width, viewport.height};
    for (const kernels::Samples& samples : values_in<kernels::Samples>(
             give({.kind = Order::Kind::render, .step = step, .viewport = viewport, .backdrop = backdrop})))
      image.pixels.push_back(samples.mean());
    return image;
  }

  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    const i64 row_bytes = RowFormat(shape_).bytes();
    const i64 batch = (i64{4} << 20) / (row_bytes + 1) + 1;
    for (i64 y = first; y < end; y += batch) {
      const std::vector<u8> rows =
          values_in<u8>(give({.kind = Order::Kind::rows, .box = {0, y, 1, std::min(y + batch, end)}}));
      for (i64 i = 0; i < std::min(batch, end - y); ++i)
        visit(y + i, std::span(rows).subspan(i * row_bytes, row_bytes));
    }
  }

  bool can_hold(int field, Value value) const override { return band_.store->can_hold(field, value); }
  void edit_row(i64 y, const RowEditor& edit) override {
    if (y >= first_row_ && y < first_row_ + band_.store->shape().y.size) band_.store->edit_row(y - first_row_, edit);
  }
  void finish_edits() override { band_.store->finish_edits(); }

 private:
  std::string give(const Order& order) {
    if (ranks_->is_broadcasting) cluster_.broadcast(bytes_of(std::vector{order}));
    return carry_out(order);
  }

  std::string everybodys(std::string_view own) {
    std::string all;
    for (const std::string& part : cluster_.share(own)) all += part;
    return all;
  }

  /// Every rank does its part. What rank 0 gives is the parts in order, or for a picture their sum.
  std::string carry_out(const Order& order) {
    const i64 rows = band_.store->shape().y.size;
    switch (order.kind) {
      case Order::Kind::advance: {
        band_.stepper->advance(order.step, order.count);
        const std::optional<kernels::NonFinite> found = band_.stepper->first_non_finite();
        return everybodys(bytes_of(std::vector{found ? found->word() : 0}));
      }
      case Order::Kind::measure: return everybodys(measure_band(order.step));
      case Order::Kind::survey: {
        const Corner corner{order.corner.x, order.corner.y + first_row_};
        kernels::Survey own = band_.store->survey(meet(order.box.moved(0, -first_row_), {0, 0, shape_.x.size, rows}),
                                                  order.with_digest ? std::optional(corner) : std::nullopt);
        own.y0 += first_row_;
        own.y1 += own.count > 0 ? first_row_ : 0;
        return everybodys(bytes_of(std::vector{own}));
      }
      case Order::Kind::render: return add_samples(order);
      case Order::Kind::rows: return gather_rows(order.box.y0, order.box.y1);
    }
    return "";
  }

  /// Each measure has a count of results, and then those.
  std::string measure_band(u64 step) {
    std::vector<u64> message;
    for (const PartialResults& own : band_.meter->measure_band(step)) {
      message.push_back(own.size());
      message.insert(message.end(), own.begin(), own.end());
    }
    return std::string(bytes_of(message));
  }

  /// The sum passes from the last rank down to the first.
  std::string add_samples(const Order& order) {
    kernels::Backdrop backdrop = order.backdrop;
    backdrop.corner_y += first_row_;
    backdrop.colour = 0;
    std::vector<kernels::Samples> own = band_.renderer->sample(order.viewport, backdrop, order.step);
    if (cluster_.rank() + 1 < cluster_.size()) {
      const auto above = values_in<kernels::Samples>(cluster_.receive(cluster_.rank() + 1));
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = {own[i].red_and_blue + above[i].red_and_blue, own[i].green + above[i].green, own[i].count};
    }
    if (cluster_.rank() > 0) cluster_.send(cluster_.rank() - 1, bytes_of(own));
    return std::string(bytes_of(own));
  }

  std::string gather_rows(i64 first, i64 end) {
    const auto part_of = [&](int rank) {
      const auto [first_own, end_own] = band_.store->band()->rows_of(rank);
      return std::pair(std::max(first, first_own), std::min(end, end_own));
    };
    std::string bytes;
    if (const auto [from, to] = part_of(cluster_.rank()); from < to) {
      band_.store->visit_rows(from - first_row_, to - first_row_,
                              [&](i64 /*y*/, std::span<const u8> row) { bytes += system::as_chars(row); });
      if (cluster_.rank() > 0) cluster_.send(0, bytes);
    }
    for (int rank = 1; rank < cluster_.size() && cluster_.rank() == 0; ++rank) {
      if (part_of(rank).first < part_of(rank).second) bytes += cluster_.receive(rank);
    }
    return bytes;
  }

  Shape shape_;
  BandEngine band_;
  std::shared_ptr<device::RankGroup> ranks_;
  Cluster& cluster_;
  i64 first_row_;
  /// As NonFinite::word.
  u64 non_finite_ = 0;
};

}  // namespace

std::vector<dsl::cell::Range> share_ranges(const std::vector<dsl::cell::Range>& own, Cluster& cluster) {
  using dsl::cell::Range;
  std::vector<Range> all;
  for (const Range& range : own) {
    // The bounds, and then any values that are listed.
    std::vector<Value> message{Value{static_cast<u64>(range.low())}, Value{static_cast<u64>(range.high())}};
    message.insert(message.end(), range.values().begin(), range.values().end());
    std::optional<Range> joined;
    for (const std::string& part : cluster.share(bytes_of(message))) {
      const std::vector<Value> values = values_in<Value>(part);
      const Range theirs = values.size() > 2 ? Range::of(range.type(), {values.begin() + 2, values.end()})
                           : range.type() == Type::real
                               ? Range::any(Type::real)
                               : Range::between(static_cast<i64>(values[0].bits), static_cast<i64>(values[1].bits));
      joined = joined ? join(*joined, theirs) : theirs;
    }
    all.push_back(*joined);
  }
  return all;
}

DenseEngine make_split_engine(const Shape& shape, BandEngine band, const device::Backend& backend) {
  // Bands can swap halos only if their rows are laid out alike.
  const DeviceStore& own = *band.store;
  const std::vector<std::string> storages =
      backend.ranks->cluster->share(fmt::format("{} {} {} {}", describe(own.plan()), own.plan().layout.phases,
                                                own.geometry().margin_x, own.geometry().row_bytes));
  if (std::count(storages.begin(), storages.end(), storages[0]) != std::ssize(storages))
    throw Error("the ranks would store the grid in different ways. Give them all the same --backend and --vector-bits");
  band.store->finish_edits();
  const auto engine = std::make_shared<SplitEngine>(shape, std::move(band), backend.ranks);
  return {{engine, engine, engine, nullptr}, engine.get(), engine};
}

}  // namespace biota::host::automata
