#include "host/lenia/catalogue.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/hipster/limits.hpp"
#include "dsl/rules/run_reader.hpp"
#include "host/model/json_reading.hpp"

namespace biota::host::lenia {
namespace {

using model::Arguments;
using model::Json;

constexpr std::size_t most_peaks = 64;
constexpr i64 longest_side = 4096;

/// "0.5" or "1/2".
std::optional<f64> read_fraction(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  const std::optional<f64> above = parse_number<f64>(trim(parts.front()));
  const std::optional<f64> below = parts.size() == 1 ? 1.0 : parse_number<f64>(trim(parts.back()));
  return above && below && parts.size() <= 2 ? std::optional(*above / *below) : std::nullopt;
}

std::vector<f64> read_peaks(const Json& params) {
  const Json given = params.value("b", Json("1"));
  std::string text;
  for (const Json& each : given.is_array() ? given : Json::array({given}))
    text += (text.empty() ? "" : ",") + (each.is_string() ? each.get<std::string>() : model::to_text(each));
  std::vector<f64> peaks;
  for (const std::string_view part : split(text, ',')) {
    const std::optional<f64> peak = read_fraction(part);
    if (!peak || !(*peak >= 0 && *peak <= 1e6))
      throw UsageError("'b' must be fractions such as \"1,1/2\", and has '{}'", part);
    peaks.push_back(*peak);
  }
  if (peaks.size() > most_peaks) throw UsageError("'b' has more than {} peaks", most_peaks);
  return peaks;
}

Rule read_rule(const Json& params) {
  const Arguments given(params);
  return {static_cast<i32>(given.integer("R", 1, dsl::hipster::limits::reach)),
          given.real("T", 1e-6, 1e9),
          read_peaks(params),
          given.real("m", -1e6, 1e6),
          given.real("s", 1e-9, 1e6),
          static_cast<int>(given.integer("kn", 1, 4, 1)),
          static_cast<int>(given.integer("gn", 1, 3, 1))};
}

/// The first member that is none of those.
std::optional<std::string> stranger_in(const Json& object, std::initializer_list<std::string_view> known) {
  for (const auto& member : object.items()) {
    if (std::ranges::count(known, member.key()) == 0) return member.key();
  }
  return std::nullopt;
}

}  // namespace

Catalogue::Catalogue(const Source& source, const WarningSink& warn) : file_(source.name()) {
  constexpr std::size_t deepest = 16;
  Json file = model::read_json_file(source, deepest);
  if (!file.is_array()) file = Json::array({std::move(file)});
  std::optional<std::string> ignored;
  for (const Json& given : file) {
    Entry& entry = entries_.emplace_back();
    try {
      if (!given.is_object()) throw UsageError("it is not an object");
      const Arguments members(given);
      entry.code = members.text("code", "");
      entry.name = members.text("name", "");
      if (!members.has("params") && members.has("cells")) throw UsageError("it has 'cells' but no 'params'");
      if (!members.has("params")) continue;
      if (given["params"].is_array())
        throw UsageError("it has several kernels. Write such a model in Hipster, as in the example lenia_channels.hip");
      const Json& params = members.object("params");
      if (const auto other = stranger_in(params, {"R", "T", "b", "m", "s", "kn", "gn"}))
        throw UsageError("its 'params' has '{}', and the known ones are R, T, b, m, s, kn and gn", *other);
      entry.rule = read_rule(params);
      entry.cells = members.text("cells");
      if (!ignored) ignored = stranger_in(given, {"code", "name", "cname", "params", "cells"});
    } catch (const UsageError& error) {
      throw Error("{}: {}", title(entries_.size() - 1), error.what());
    }
  }
  if (ignored) warn_of(warn, fmt::format("a creature's member \"{}\" is ignored", *ignored), file_);
  if (std::ranges::none_of(entries_, [](const Entry& entry) { return entry.rule.has_value(); }))
    throw Error("{} has no creature, which is an entry with 'params' and 'cells'", file_);
}

std::string Catalogue::title(std::size_t place) const {
  const std::string& name = entries_[place].name;
  return fmt::format("{}, entry #{}{}", file_, place, name.empty() ? "" : " (" + name + ")");
}

std::size_t Catalogue::find(const std::optional<std::string>& wanted, const WarningSink& warn) const {
  std::vector<std::string> names;
  std::vector<std::size_t> found;
  for (std::size_t place = 0; place < entries_.size(); ++place) {
    const Entry& entry = entries_[place];
    if (!entry.rule) continue;
    if (!wanted || *wanted == fmt::format("#{}", place)) return place;
    if (entry.code == *wanted || equal_in_any_case(entry.name, *wanted)) found.push_back(place);
    names.insert(names.end(), {entry.name, entry.code});
  }
  if (found.empty()) {
    const std::string advice = suggestion(wanted.value_or(""), names);
    throw UsageError("--creature {}: {} has no creature with that code or name{}", wanted.value_or(""), file_,
                     advice.empty() ? "" : "; " + advice);
  }
  std::vector<std::string> others;
  for (const std::size_t place : std::span(found).subspan(1)) others.push_back(fmt::format("'#{}'", place));
  if (!others.empty())
    warn_of(warn,
            fmt::format("several creatures are '{}', and the first is taken. --creature also takes {}",
                        wanted.value_or(""), list_words(others)),
            file_);
  return found[0];
}

Body Catalogue::body(std::size_t place) const {
  // Here a plain live cell is the highest state.
  std::string runs;
  for (const char symbol : entries_[place].cells) runs += symbol == 'o' ? "yO" : std::string(1, symbol);
  const Source source(title(place) + ", 'cells'", std::move(runs));
  TextLines lines(source);
  dsl::rules::Pattern pattern;
  dsl::rules::RunReader reader(lines, pattern, 'p');
  for (std::optional<std::string_view> line; (line = lines.next());) {
    const std::optional<std::string_view> rest = reader.read(*line);
    if (rest && (!trim(*rest).empty() || lines.next()))
      lines.fail(*rest, "there is more after the '!' that ends the cells");
  }
  reader.finish();

  const dsl::cell::Box box = pattern.bounds();
  if (std::max(box.width(), box.height()) > longest_side)
    throw Error("{}: it is {} x {} cells, and the limit is {} a side", title(place), box.width(), box.height(),
                longest_side);
  Body body{box.width(), box.height(), std::vector<f64>(box.width() * box.height())};
  for (const dsl::rules::Pattern::Run& run : pattern.runs)
    std::fill_n(&body.cells[(run.y - box.y0) * body.width + run.x - box.x0], run.length, run.state / 255.0);
  return body;
}

bool looks_like_catalogue(const Source& source) {
  const std::string_view text = trim(source.text());
  const auto has = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  return (text.starts_with('{') || text.starts_with('[')) && has("\"params\"") && !has("\"fields\"");
}

}  // namespace biota::host::lenia
