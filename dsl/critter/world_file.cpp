#include "dsl/critter/world_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace biota::dsl::critter {
namespace {

using Thing = WorldFile::Placement::Thing;

const std::vector<std::string>& line_kinds() {
  static const std::vector<std::string> kinds{"name",    "size",     "rock",    "food",
                                              "critter", "populate", "scatter", "constant"};
  return kinds;
}

class WorldReader {
 public:
  WorldReader(Diagnostics& diagnostics, Laws& laws)
      : diagnostics_(diagnostics), laws_(laws), settings_(laws, diagnostics) {}

  WorldFile run() {
    const Source& source = diagnostics_.source();
    world_.placements.reserve(source.text().size() / 30);
    for (int number = 1; number <= source.line_count() && !diagnostics_.saturated(); ++number) {
      if (Line line(source, number); !line.empty()) read_line(line);
    }
    return std::move(world_);
  }

 private:
  void read_line(Line& line) {
    const Span span = line.span_of(line.rest());
    const std::string_view first = line.take_word();
    const std::string kind = lower_case(first);
    const int errors_before = diagnostics_.error_count();
    if (kind == "name") {
      world_.name = line.rest();
      settings_.note_setting("the name", span);
      return;
    }
    if (kind == "critter") return read_critter(line, span);
    if (kind == "size") {
      laws_.columns =
          take_int(line, laws_.dialect.doubles_rows ? "the width" : "the number of columns").value_or(laws_.columns);
      laws_.rows =
          take_int(line, laws_.dialect.doubles_rows ? "the height" : "the number of rows").value_or(laws_.rows);
      world_.size_line = span;
      for (const std::string_view side : side_names(laws_.dialect)) settings_.note_setting(side, span);
    } else if (kind == "rock" || kind == "food") {
      const std::string_view one = line.take_word();
      const Place place = read_place(line, one, line.take_word());
      const i32 amount = kind == "food" && diagnostics_.error_count() == errors_before
                             ? take_int(line, "the amount of food").value_or(0)
                             : 0;
      world_.placements.push_back({kind == "rock" ? Thing::rock : Thing::food, place, amount, 0, span});
    } else if (std::count(line_kinds().begin(), line_kinds().end(), kind) > 0) {
      return read_extension(kind, line, span);
    } else {
      const std::string hint = suggestion(first, line_kinds());
      diagnostics_.error(line.span_of(first), fmt::format("a world has no '{}' lines", first))
          .help(hint.empty() ? "a line starts with one of: " + list_words(line_kinds()) : hint);
    }
    if (!line.empty() && diagnostics_.error_count() == errors_before) {
      diagnostics_.error(line.span_of(line.rest()), fmt::format("a '{}' line ends before this", kind));
    }
  }

  std::optional<i32> take_int(Line& line, std::string_view what) {
    return read_int(line, line.take_word(), what, diagnostics_);
  }

  Place read_place(const Line& line, std::string_view first, std::string_view second) {
    const std::optional<i32> one =
        read_int(line, first, laws_.dialect.gives_row_first ? "a row" : "a column", diagnostics_);
    const std::optional<i32> other =
        one ? read_int(line, second, laws_.dialect.gives_row_first ? "a column" : "a row", diagnostics_) : one;
    return laws_.dialect.gives_row_first ? Place{other.value_or(0), one.value_or(0)}
                                         : Place{one.value_or(0), other.value_or(0)};
  }

  /// Numbers are taken from the end, so that a file's name may have spaces.
  void read_critter(Line& line, Span span) {
    const std::string_view direction = line.take_last_word();
    const std::string_view second = line.take_last_word();
    const std::string_view first = line.take_last_word();
    if (line.empty()) {
      diagnostics_.error(span, fmt::format("a critter line reads: critter FILE {} DIRECTION",
                                           laws_.dialect.gives_row_first ? "ROW COLUMN" : "COLUMN ROW"));
      return;
    }
    const Place place = read_place(line, first, second);
    const i32 given = read_int(line, direction, "a direction", diagnostics_).value_or(0);
    const auto facing = static_cast<i32>(kernels::wrap(given, 6));
    if (facing != given)
      diagnostics_.warning(line.span_of(direction),
                           fmt::format("a direction is from 0 to 5, so this is taken as {}", facing));
    world_.placements.push_back({Thing::critter, place, facing, file_named(line), span});
  }

  u32 file_named(const Line& line) {
    std::string_view name = line.rest();
    if (name.size() > 2 && name.front() == '"' && name.back() == '"') name = name.substr(1, name.size() - 2);
    const auto [entry, added] = files_.emplace(name, world_.files.size());
    if (added) world_.files.push_back({std::string(name), line.span_of(name)});
    return entry->second;
  }

  void read_extension(const std::string& kind, Line& line, Span span) {
    if (kind == "constant") return settings_.read_setting(line);
    const std::string_view last = line.take_last_word();
    if (kind == "populate") {
      const std::optional<i32> count = parse_number<i32>(last);
      if (count && *count >= 0 && !line.empty()) return world_.crowds.push_back({file_named(line), *count});
      diagnostics_.error(span, "this line reads: populate FILE COUNT");
      return;
    }
    const std::string thing = lower_case(line.rest());
    const std::optional<f64> density = parse_density(last);
    if (density && (thing == "rock" || thing == "food")) {
      (thing == "rock" ? world_.rock_density : world_.food_density) = *density;
      settings_.note_setting("the density of " + thing, span);
    } else {
      diagnostics_.error(span, "this line reads: scatter rock|food DENSITY, with a density from 0 to 1");
    }
  }

  Diagnostics& diagnostics_;
  Laws& laws_;
  ConstantReader settings_;
  WorldFile world_;
  std::map<std::string_view, u32> files_;
};

}  // namespace

WorldFile read_world(Diagnostics& diagnostics, Laws& laws) { return WorldReader(diagnostics, laws).run(); }

bool looks_like_world(const Source& source) {
  for (int number = 1; number <= source.line_count(); ++number) {
    Line line(source, number);
    if (line.empty()) continue;
    const std::string first = lower_case(line.take_word());
    return std::count(line_kinds().begin(), line_kinds().end(), first) > 0 && !line.rest().starts_with(':') &&
           !line.rest().starts_with('=') && (first == "name" || line.rest().find("-->") == std::string_view::npos);
  }
  return false;
}

std::optional<f64> parse_density(std::string_view text) {
  const std::optional<f64> density = parse_number<f64>(text);
  return density && *density >= 0 && *density <= 1 ? density : std::nullopt;
}

}  // namespace biota::dsl::critter
