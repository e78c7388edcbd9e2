#include "host/automata/device_store.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"

namespace biota::host::automata {
namespace {

using kernels::ceil_divide;

constexpr i64 batch_bytes = 4 << 20;

u64 buffer_bytes(const kernels::Geometry& grid) {
  const double rows = static_cast<double>(grid.rows()) * static_cast<double>(grid.row_bytes);
  return static_cast<u64>(std::min(rows, 1e19)) + kernels::buffer_slack_bytes;
}

/// Calls `visit(y, rows, memory)` for runs of rows that fit in a few megabytes.
template <class Visit>
void in_batches(const kernels::Geometry& grid, i64 first, i64 end, const Visit& visit) {
  const i64 most = std::max<i64>(batch_bytes / std::max<i64>(grid.row_bytes, 1), 1);
  std::vector<u8> batch;
  for (i64 y = first; y < end; y += most) {
    const i64 rows = std::min(most, end - y);
    batch.assign(rows * grid.row_bytes, 0);
    visit(y, rows, std::span(batch));
  }
}

}  // namespace

double stored_bytes(const Shape& shape, const dsl::cell::Plan& plan) {
  return static_cast<double>(buffer_bytes(geometry_of(shape, plan)));
}

DeviceStore::DeviceStore(dsl::cell::Automaton automaton, dsl::cell::Plan plan, std::shared_ptr<device::Device> device,
                         std::optional<Band> band)
    : device_(std::move(device)), automaton_(std::move(automaton)), band_(std::move(band)), plan_(std::move(plan)) {
  const i32 reach = std::max(plan_.reach.y, plan_.measure_reach.y);
  if (band_ && reach > band_->least_rows())
    throw Error("the program looks {} rows away, so each rank needs that many, and some have {}. Use fewer ranks",
                reach, band_->least_rows());
}

/// Sets all that follows from the grid's size, once there is known to be room for that many buffers.
void DeviceStore::lay_out(Shape shape, int buffers) {
  const i64 whole_height = std::exchange(shape.y.size, band_ ? band_->rows() : shape.y.size);
  device_->require_memory(buffers * stored_bytes(shape, plan_), describe_grid(shape));
  shape_ = std::move(shape);
  geometry_ = geometry_of(shape_, plan_);
  geometry_.first_row = band_ ? band_->first_row() : 0;
  geometry_.whole_height = whole_height;
  codec_.emplace(shape_, plan_.layout, geometry_);
  disturbed_.clear();
  front_ = device_->allocate(buffer_bytes(geometry_));
}

void DeviceStore::write_rows(const RowFiller& read) {
  std::vector<u8> row(RowFormat(shape_).bytes());
  in_batches(geometry_, -shape_.y.rim, shape_.y.size + shape_.y.rim, [&](i64 y, i64 rows, std::span<u8> batch) {
    for (i64 i = 0; i < rows; ++i) {
      read(y + i, row);
      codec_->encode(row, batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes));
    }
    device_->upload(front() + geometry_.row_offset(y), batch.data(), batch.size());
  });
}

void DeviceStore::replace_rows(const RowFiller& read) {
  write_rows(read);
  disturbed_ = {{0, geometry_.height}};
  finish_edits();
}

RowFiller StoredForm::reader(const Shape& shape, const u8* bytes) const {
  return
      [codec = std::make_shared<RowCodec>(shape, layout, geometry), grid = geometry, bytes](i64 y, std::span<u8> row) {
        codec->decode({bytes + grid.row_offset(y), static_cast<std::size_t>(grid.row_bytes)}, row);
      };
}

system::Pages DeviceStore::copy_out(const model::Allocator& allocate) const {
  system::Pages copy = allocate(front_.bytes());
  device_->download(copy.data(), front(), front_.bytes());
  return copy;
}

bool DeviceStore::copy_in(const StoredForm& form, const u8* bytes) {
  const auto is_within = [](const dsl::cell::Range& theirs, const dsl::cell::Range& own) {
    return theirs == own || join(theirs, own) == own;
  };
  if (!std::ranges::equal(form.ranges, plan_.ranges, is_within)) return false;
  if (form.layout == plan_.layout && std::memcmp(&form.geometry, &geometry_, sizeof geometry_) == 0) {
    device_->upload(front(), bytes, front_.bytes());
    disturbed_ = {{0, geometry_.height}};
    note_change();
  } else {
    replace_rows(form.reader(shape_, bytes));
  }
  return true;
}

void DeviceStore::load(FirstCells cells, bool by_kernels) {
  lay_out(automaton_.shape, 1);
  if (FirstCells own = std::move(cells); by_kernels) {
    own.encode(device_, *codec_, geometry_.first_row, shape_.y.with_rim(),
               front() + geometry_.row_offset(-shape_.y.rim), geometry_.row_bytes);
  } else {
    write_rows([&](i64 y, std::span<u8> row) { own.on_host().read_row(geometry_.first_row + y, row); });
  }
  device_->require_memory(static_cast<double>(front_.bytes()), "the second copy of " + describe_grid(shape_));
  back_ = device_->allocate(front_.bytes());
  wrap_edges(front(), {});
  disturb(0, geometry_.height);
}

void DeviceStore::start_blank(const Shape& shape) {
  lay_out(shape, 2);
  back_ = device_->allocate(front_.bytes());
}

void DeviceStore::resize(const Shape& shape, const Box& kept, Corner shift) {
  // The old second buffer goes before the new one comes.
  device_->require_memory(2 * stored_bytes(shape, plan_) - static_cast<double>(back_.bytes()), describe_grid(shape));
  const kernels::Geometry old_grid = geometry_;
  back_ = {};
  const device::Buffer old_cells = std::exchange(front_, {});
  start_blank(shape);
  kernels(KernelGroup::survey)
      .launch(entry::move_rows, {kept.height() * device::team_size(*device_), static_cast<double>(kept.width()) / 32},
              {old_grid, old_cells.as(), geometry_, front(), kept.x0, kept.x1, kept.y0, shift.x, shift.y});
  if (!kept.is_empty()) disturb(kept.y0 + shift.y, kept.y1 + shift.y);
  finish_edits();
}

void DeviceStore::move_to(std::shared_ptr<device::Device> device, dsl::cell::Plan plan) {
  DeviceStore next(automaton_, std::move(plan), std::move(device), std::nullopt);
  next.kernels(KernelGroup::stepping);
  // On one device, the new buffers take the room of the old one at a time, so a move needs little more than a step.
  const bool stays = next.device_ == device_;
  if (stays)
    device_->require_memory(2 * (stored_bytes(shape_, next.plan_) - stored_bytes(shape_, plan_)),
                            describe_grid(shape_));
  if (stays) back_ = {};
  try {
    stays ? next.lay_out(shape_, 1) : next.start_blank(shape_);
    // Rows are fetched many at a time, since each fetch waits for the device.
    const i64 row_bytes = RowFormat(shape_).bytes();
    const i64 at_once = std::max<i64>(batch_bytes / std::max<i64>(row_bytes, 1), 1);
    std::vector<u8> rows;
    next.write_rows([&](i64 y, std::span<u8> row) {
      const i64 place = (y + shape_.y.rim) % at_once;
      if (place == 0) {
        rows.clear();
        visit_rows(y, std::min(y + at_once, shape_.y.size + shape_.y.rim),
                   [&](i64 /*y*/, std::span<const u8> each) { rows.insert(rows.end(), each.begin(), each.end()); });
      }
      std::copy_n(rows.data() + place * row_bytes, row_bytes, row.data());
    });
    next.wrap_edges(next.front(), {});
    next.device_->synchronise();
  } catch (const Error&) {
    next.front_ = {};
    if (stays) back_ = device_->allocate(front_.bytes());
    throw;
  }
  front_ = std::move(next.front_);
  scratch_ = {};
  kernels_ = std::move(next.kernels_);
  device_ = next.device_;
  plan_ = next.plan_;
  geometry_ = next.geometry_;
  codec_.emplace(shape_, plan_.layout, geometry_);
  back_ = stays ? device_->allocate(front_.bytes()) : std::move(next.back_);
  ++moves_;
  note_change();
}

device::Kernels& DeviceStore::kernels(KernelGroup group) {
  if (const auto found = kernels_.find(group); found != kernels_.end()) return found->second;
  return kernels_.try_emplace(group, *device_, emit_kernels(automaton_, plan_, {group}), plan_.tiling.block_threads)
      .first->second;
}

u8* DeviceStore::scratch(u64 bytes) {
  if (scratch_.bytes() < bytes) scratch_ = device_->allocate(bytes);
  return scratch_.as();
}

void DeviceStore::visit_rows(i64 first, i64 end, const RowVisitor& visit) {
  std::vector<u8> row(RowFormat(shape_).bytes());
  in_batches(geometry_, first, end, [&](i64 y, i64 rows, std::span<u8> batch) {
    device_->download(batch.data(), front() + geometry_.row_offset(y), batch.size());
    for (i64 i = 0; i < rows; ++i) {
      codec_->decode(batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes), row);
      visit(y + i, row);
    }
  });
}

void DeviceStore::edit_row(i64 y, const RowEditor& edit) {
  std::vector<u8> row(RowFormat(shape_).bytes());
  std::vector<u8> stored = device_->fetch(front() + geometry_.row_offset(y), geometry_.row_bytes);
  codec_->decode(stored, row);
  edit(row);
  std::ranges::fill(stored, 0);
  codec_->encode(row, stored);
  device_->upload(front() + geometry_.row_offset(y), stored.data(), stored.size());
  disturb(y, y + 1);
}

void DeviceStore::fill_border(const kernels::Seams& seams, bool clears) {
  const kernels::SeamParams params{geometry_, front(), seams, clears};
  kernels(KernelGroup::seams).launch(entry::fill_border, {params.indices(), 100}, params);
  disturb(0, geometry_.height);
  finish_edits();
}

void DeviceStore::disturb(i64 first, i64 end) {
  if (disturbed_.empty() || disturbed_.back().second != first) disturbed_.emplace_back(first, first);
  disturbed_.back().second = end;
}

void DeviceStore::finish_edits() {
  wrap_edges(front(), {});
  note_change();
}

void DeviceStore::swap_buffers() {
  std::swap(front_, back_);
  note_change();
}

/// What happens in a neighbour's band is not known here, so the rows next to it always count as disturbed.
void DeviceStore::note_change() {
  ++version_;
  if (!band_) return;
  band_->swap_halos(*device_, geometry_, front());
  disturb(0, 1);
  disturb(geometry_.height - 1, geometry_.height);
}

void DeviceStore::wrap_edges(u8* cells, const kernels::ActivePatches& active) {
  const i64 words_per_index = device_->target().is_cuda() ? 1 : 4096;
  const kernels::WrapParams params{geometry_, cells, words_per_index, active};
  device::Kernels& stepping = kernels(KernelGroup::stepping);
  if (shape_.x.cyclic && plan_.margins().x > 0)
    stepping.launch(entry::wrap_columns, {static_cast<u64>(geometry_.rows()), 60}, params);
  if (shape_.y.cyclic && !band_) {
    const i64 row_words = geometry_.row_bytes / 4;
    const i64 pieces = 2 * geometry_.margin_y * ceil_divide(row_words, words_per_index);
    stepping.launch(entry::wrap_rows,
                    {static_cast<u64>(pieces), static_cast<double>(std::min(row_words, words_per_index)) / 4}, params);
  }
}

kernels::Survey DeviceStore::survey(const Box& within, std::optional<Corner> digest_from) {
  kernels::Survey all;
  if (within.is_empty()) return all;
  const i64 parts = ceil_divide(within.height(), kernels::survey_rows);
  auto* results = reinterpret_cast<kernels::Survey*>(scratch(parts * sizeof all));
  const Corner corner = digest_from.value_or(Corner{});
  const double cost = static_cast<double>(within.width()) * (plan_.is_on_planes() ? 4 : 100);
  kernels(KernelGroup::survey)
      .launch(entry::survey, {parts * device::team_size(*device_), cost},
              {geometry_, front(), within.x0, within.x1, within.y0, within.y1, digest_from.has_value(), corner.x,
               corner.y, results});
  for (const kernels::Survey& part : device_->fetch(results, parts)) all.add(part);
  return all;
}

}  // namespace biota::host::automata
