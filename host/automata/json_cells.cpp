#include "host/automata/json_cells.hpp"

#include "host/model/json_reading.hpp"
#include "host/system/memory.hpp"

namespace biota::host::automata {
namespace {

/// A dump is an object of an object of lists of lists. The rest is room for members that others add.
constexpr std::size_t deepest_json_dump = 32;

io::Array array_from(const model::Json& given, const std::string& name, const std::string& file) {
  const std::string subject = name.empty() ? file : fmt::format("{}: the field '{}'", file, name);
  if (!given.is_array()) throw Error("{} is not a list of rows", subject);
  io::Array array{name};
  const auto add_row = [&](const model::Json& row) {
    if (array.rows == 0) array.columns = std::ssize(row);
    if (!row.is_array() || std::ssize(row) != array.columns)
      throw Error("{} has a first row of {}, and its row {} is not like that", subject,
                  count_of(array.columns, "value"), array.rows);
    for (const model::Json& value : row) {
      if (value.is_number() || value.is_boolean()) {
        array.append(value.is_number() ? value.get<f64>() : value.get<bool>() ? 1.0 : 0.0);
      } else if (value.is_string() && !value.get<std::string>().empty()) {
        array.append(value.get<std::string>());
      } else {
        throw Error("{} has {} in its row {}, which is no cell's value", subject, model::to_text(value), array.rows);
      }
    }
    ++array.rows;
  };
  if (given.empty() || given[0].is_array()) {
    std::for_each(given.begin(), given.end(), add_row);
  } else {
    add_row(given);
  }
  return array;
}

void take_setting(const model::Json& object, CellFile& file) {
  const model::Arguments members(object);
  try {
    if (members.has("rule")) file.pattern.rule = members.text("rule");
    if (!members.has("left") && !members.has("top")) return;
    file.pattern.move(members.integer("left", -dsl::rules::farthest, dsl::rules::farthest),
                      members.integer("top", -dsl::rules::farthest, dsl::rules::farthest));
  } catch (const UsageError& error) {
    throw Error("{}: {}", file.name, error.what());
  }
  // Only a pattern's dump has a place, and its rows run downward.
  file.pattern.is_placed = file.is_top_first = true;
}

}  // namespace

bool looks_like_json_cells(const Source& source) {
  const std::string_view text = trim(source.text());
  if (text.starts_with('{')) return text.find("\"fields\"") != std::string_view::npos;
  // A TOML file may start with [[name]].
  const std::string_view first = text.substr(std::min(text.find_first_not_of("[ \t\n"), text.size()));
  const std::string_view word = first.substr(0, first.find_first_of(",] \t\n"));
  return text.starts_with('[') && (word == "true" || word == "false" || parse_number<f64>(word));
}

void read_json_cells(const Source& source, const WarningSink& warn, CellFile& file) {
  // Two characters of a row become a JSON value of 16 bytes, and then a float of 8.
  system::require_memory(12 * static_cast<f64>(source.text().size()), source.name());
  file.is_top_first = false;
  const model::Json dump = model::read_json_file(source, deepest_json_dump);
  if (dump.is_array()) return file.arrays.push_back(array_from(dump, "", source.name()));
  if (!dump.contains("fields") || !dump["fields"].is_object() || dump["fields"].empty())
    throw Error("{} has no \"fields\" of cells. Only an automaton's dump can be read back; --save keeps any model",
                source.name());
  for (const auto& field : dump["fields"].items())
    file.arrays.push_back(array_from(field.value(), field.key(), source.name()));
  take_setting(dump, file);
  for (const auto& member : dump.items()) {
    const std::string& key = member.key();
    if (warn && key != "fields" && key != "left" && key != "top" && key != "rule")
      warn_of(warn, fmt::format("its member \"{}\" is ignored", key), source.name());
  }
}

void read_json_setting(const std::string& comment, CellFile& file) {
  const model::Json setting = model::read_json(comment, deepest_json_dump).value;
  if (setting.is_object()) take_setting(setting, file);
}

}  // namespace biota::host::automata
