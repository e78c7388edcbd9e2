#include "host/patterns/plane_files.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "dsl/rules/macrocell.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/dump.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/rle.hpp"
#include "host/automata/window.hpp"
#include "host/io/json.hpp"
#include "host/patterns/first_cells.hpp"
#include "host/patterns/growing_grid.hpp"
#include "host/sparse/tree_files.hpp"
#include "host/sparse/tree_hash.hpp"

namespace biota::host::patterns {
namespace {

using Sink = std::function<void(std::string_view)>;

/// The bounds of the live cells, if their rows take no more bytes than that.
std::optional<Box> bounds_within(Engines& engines, f64 most_bytes) {
  const std::optional<Box> bounds = engines.extent().near();
  if (!bounds || bounds->width() > i64{1} << 40) return std::nullopt;
  const i64 row_bytes = automata::RowFormat::field_bytes(field_of(*engines.universe().rule).type, bounds->width());
  return static_cast<f64>(row_bytes) * static_cast<f64>(bounds->height()) <= most_bytes ? bounds : std::nullopt;
}

void describe_bounds(const Box& bounds, const Sink& put) {
  const Box box = bounds.is_empty() ? Box{} : automata::upright(bounds);
  const std::array numbers{box.x0, box.y0, box.width(), box.height()};
  put(system::as_chars(std::span<const i64>(numbers)));
}

void write_tree(Engines& engines, const BigInt& step, const Sink& put) {
  const Universe& universe = engines.universe();
  write_macrocell(quadtree_of(engines.tree(), universe.has_two_states()), universe.standard_text(), step, put);
}

void write_runs(Engines& engines, const BigInt& step, io::OutputFile& file) {
  // A file of more would take hours to write and a terabyte to hold.
  constexpr i64 most_cells = i64{1} << 38;
  const std::optional<Box> near = engines.extent().near();
  if (!near || !Box{}.grown(dsl::rules::farthest, dsl::rules::farthest).holds(*near) ||
      engines.population() > most_cells)
    file.fail("the pattern is too large, or too far from the origin, for RLE. Use .mc");
  const Box& bounds = *near;
  const automata::Corner top_left{bounds.x0, automata::upright(bounds).y0};
  const std::string rule = engines.universe().standard_text();
  automata::CellStore& store = *engines.parts().store;
  if (engines.sparse() == nullptr) return automata::write_rle(*store.window(bounds, false), step, file, top_left, rule);

  automata::RleWriter runs(file, automata::shape_of(bounds, store.shape().fields), step, top_left, rule);
  automata::Corner next{bounds.x0, bounds.y1 - 1};
  visit_runs(engines.tree(), bounds, true, [&](const automata::Stroke& run) {
    if (run.y != next.y) runs.end_rows(next.y - run.y);
    runs.add(0, run.x0 - (run.y == next.y ? next.x : bounds.x0));
    runs.add(run.value.as_int(), run.x1 - run.x0);
    next = {run.x1, run.y};
  });
  runs.end_rows();
  runs.finish();
}

void load_rows(io::CheckpointReader& checkpoint, int states, Engines& engines) {
  const auto place = [&] {
    return std::clamp(static_cast<i64>(checkpoint.get_number()), -(i64{1} << 61), i64{1} << 61);
  };
  Box box{place(), place()};
  box.x1 = box.x0 + static_cast<i64>(checkpoint.get_count(longest_grid_side));
  box.y1 = box.y0 + static_cast<i64>(checkpoint.get_count(longest_grid_side));
  box = automata::upright(box);
  if (!engines.universe().limits().holds(box))
    throw Error("the cells of {} do not fit in {}", checkpoint.path().string(), engines.universe().written.text());
  const automata::RowFormat format(automata::shape_of(box, {field_of(*engines.universe().rule)}));
  start_from_rows(engines, box, [&](i64 /*y*/, std::span<u8> row) {
    checkpoint.get_values(row);
    const std::span<const u32> values = automata::as_values<const u32>(row);
    if (states > 2 && std::ranges::any_of(values, [&](u32 state) { return state >= static_cast<u32>(states); }))
      checkpoint.damaged("a cell is in a state that its rule lacks");
    format.normalise(row);
  });
}

dsl::rules::Pattern read_tree(io::CheckpointReader& checkpoint, int states) {
  std::string text;
  for (std::string part; !(part = checkpoint.get_text()).empty(); text += part) {
    if (text.size() > dsl::rules::largest_pattern_file) checkpoint.damaged("its tree is larger than any that is saved");
  }
  const Source source(checkpoint.path().string(), std::move(text));
  TextLines lines(source);
  dsl::rules::Pattern pattern = dsl::rules::read_macrocell(lines);
  if (pattern.highest_state() >= states) checkpoint.damaged("a cell is in a state that its rule lacks");
  return pattern;
}

}  // namespace

automata::LiveCells live_cells_of(automata::Rows& rows) {
  kernels::Survey found;
  const bool two_states = rows.shape().fields[0].type == automata::Type::boolean;
  rows.visit_rows(0, rows.shape().y.size, [&](i64 y, std::span<const u8> row) {
    const std::span<const u32> words = automata::as_values<const u32>(row);
    for (i64 i = 0; i < std::ssize(words); ++i) {
      if (words[i] == 0) continue;
      found.count += two_states ? std::popcount(words[i]) : 1;
      found.include(two_states ? 32 * i + std::countr_zero(words[i]) : i,
                    two_states ? 32 * i + std::bit_width(words[i]) : i + 1, y);
    }
  });
  return automata::live_cells_of(found);
}

void describe_cells(const Box& bounds, automata::Rows& within, const Sink& put) {
  describe_bounds(bounds, put);
  within.visit_rows(0, bounds.height(), [&](i64 /*y*/, std::span<const u8> row) { put(system::as_chars(row)); });
}

u64 hash_of_cells(Engines& engines) {
  constexpr f64 most_hashed_as_rows = 0x1p33;
  io::Hasher hasher;
  const auto put = [&](std::string_view bytes) { hasher.add(bytes); };
  const std::optional<Box> bounds = bounds_within(engines, most_hashed_as_rows);
  if (!bounds) return tree_digest(engines.tree())[0];
  if (engines.sparse() == nullptr) {
    describe_cells(*bounds, *engines.parts().store->window(*bounds, false), put);
  } else {
    describe_bounds(*bounds, put);
    add_rows(engines.tree(), *bounds, engines.universe().has_two_states(), hasher);
  }
  return hasher.digest();
}

std::pair<std::unique_ptr<automata::Rows>, automata::Corner> list_cells(Engines& engines) {
  const Universe& universe = engines.universe();
  const std::optional<Box> box = universe.is_unbounded() ? engines.extent().near() : universe.limits();
  constexpr f64 most_listed = 0x1p38;
  if (!box || (engines.sparse() != nullptr && box->area() > most_listed))
    throw Error("the pattern spans too many cells for an array. Save it as .mc or .rle");
  return {engines.parts().store->window(*box, true), automata::Corner{box->x0, automata::upright(*box).y0}};
}

void check_pattern_dump(const automata::Shape& shape, const std::filesystem::path& path) {
  const std::string extension = io::extension_of(path);
  if (extension == ".mc") return;
  if (extension != ".rle" && extension != ".json" && extension != ".npz" && extension != ".npy")
    throw Error("cannot write {}: a pattern's dump must end in .rle, .mc, .json, .npz or .npy", path.string());
  automata::check_dump_format(shape, path);
}

void dump_cells(Engines& engines, const BigInt& step, const std::filesystem::path& path, io::OutputFile& file) {
  const std::string extension = io::extension_of(path);
  if (extension == ".mc") return write_tree(engines, step, [&](std::string_view text) { file.write(text); });
  if (extension == ".rle") {
    write_runs(engines, step, file);
    return file.write(engines.universe().rule_to_carry(path.parent_path()));
  }
  auto [window, first] = list_cells(engines);
  automata::DumpMembers members{{"left", std::to_string(first.x)}, {"top", std::to_string(first.y)}};
  if (const std::string rule = engines.universe().standard_text(); rule != default_rule)
    members.emplace_back("rule", io::json_text(rule));
  automata::write_dump(*window, path, 0, members, file);
}

u32 checkpoint_version_for(Engines& engines, const BigInt& step) {
  // Rows of no more are as quick to save as a tree, and earlier releases open them.
  constexpr f64 few_bytes = 0x1p20;
  const bool suits_rows = engines.sparse() == nullptr || bounds_within(engines, few_bytes);
  return suits_rows && step <= model::most_plain_steps ? 1 : tree_checkpoint_version;
}

void save_cells(Engines& engines, const BigInt& step, io::CheckpointWriter& checkpoint) {
  if (checkpoint_version_for(engines, step) == 1) {
    const Box bounds = engines.extent().near().value();
    return describe_cells(bounds, *engines.parts().store->window(bounds, false),
                          [&](std::string_view bytes) { checkpoint.put_bytes(bytes); });
  }
  constexpr std::size_t part_bytes = 1 << 16;
  std::string part;
  std::size_t total = 0;
  write_tree(engines, step, [&](std::string_view text) {
    if (part.size() >= part_bytes) checkpoint.put_text(std::exchange(part, ""));
    part += text;
    if ((total += text.size()) > dsl::rules::largest_pattern_file)
      throw Error("the pattern's tree takes over 1 GiB as text, which a checkpoint cannot hold. Dump it as .rle");
  });
  checkpoint.put_text(part);
  checkpoint.put_text("");
}

BigInt load_cells(io::CheckpointReader& checkpoint, u64 step, int states, Engines& engines) {
  if (checkpoint.version() < tree_checkpoint_version) {
    load_rows(checkpoint, states, engines);
    checkpoint.expect_end();
    return step;
  }
  const dsl::rules::Pattern pattern = read_tree(checkpoint, states);
  checkpoint.expect_end();
  require_tree_to_fit(*pattern.tree, engines.universe(), checkpoint.path().string());
  start_from_tree(engines, *pattern.tree);
  return pattern.generation;
}

}  // namespace biota::host::patterns
