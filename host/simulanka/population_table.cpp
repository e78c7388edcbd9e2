// The individuals of every world as one table, with their values as a dump shows them.
#include "host/model/population.hpp"
#include "host/simulanka/evolution.hpp"
#include "host/simulanka/world_files.hpp"

namespace biota::host::simulanka {
namespace {

using model::Json;

/// No property can have this name.
constexpr std::string_view world_column = "world#";

/// A table may have turned booleans into ints.
bool is_unchanged(const Json& given, const Json& before) {
  const auto as_number = [](const Json& value) { return value.is_boolean() ? Json(value.get<bool>() ? 1 : 0) : value; };
  return given.is_array() && before.is_array() ? std::ranges::equal(given, before, is_unchanged)
                                               : as_number(given) == as_number(before);
}

Json& padded(Json& column, std::size_t rows) {
  while (column.size() < rows) column.push_back(0);
  return column;
}

class IndividualTable final : public model::Population {
 public:
  explicit IndividualTable(Evolution& evolution) : evolution_(evolution) {}

  /// It has a column for each property that anyone shows. Those who lack one have 0.
  model::Columns read() override {
    const Program& program = evolution_.program();
    std::vector<int> order;
    std::vector<Json> values(program.properties.size(), Json::array());
    Json worlds = Json::array();
    for (i32 rank = 0; rank < program.instances; ++rank) {
      const World world = evolution_.world(rank);
      for (i32 slot = 1; slot <= world.count; ++slot) {
        for (const int property : shown_properties(program, world, slot)) {
          if (values[property].empty()) order.push_back(property);
          std::string text;
          write_value_json(program, world, world.at(slot, property), [&](std::string_view piece) { text += piece; });
          padded(values[property], worlds.size()).push_back(Json::parse(text));
        }
        worlds.push_back(rank);
      }
    }
    model::Columns columns;
    if (!worlds.empty()) columns.emplace_back(world_column, worlds);
    for (const int property : order)
      columns.emplace_back(program.properties[property].name, std::move(padded(values[property], worlds.size())));
    return columns;
  }

  /// Only what differs is written, since a table does not show which lists are shared.
  void write(const model::Columns& columns) override {
    Json table = {{world_column, Json::array()}};
    for (auto& [name, column] : read()) table[name] = std::move(std::get<Json>(column));
    const Json& worlds = table[world_column];
    const auto is_moved = [&](const auto& column) {
      return column.first == world_column && !is_unchanged(std::get<Json>(column.second), worlds);
    };
    if (std::ranges::any_of(columns, is_moved))
      throw UsageError("individuals cannot be added, removed or moved to another world");
    std::vector<Revision> revisions;
    for (const auto& [name, column] : columns) {
      const Json& values = std::get<Json>(column);
      if (!values.is_array() || values.size() != worlds.size())
        throw UsageError("'{}' must have a value for each of the {} individuals", name, worlds.size());
      for (u64 row = 0, place = 0; row < worlds.size(); ++row) {
        place = row > 0 && worlds[row] == worlds[row - 1] ? place + 1 : 0;
        if (!is_unchanged(values[row], table.contains(name) ? table[name][row] : Json(0)))
          revisions.push_back({worlds[row].get<u64>(), place, name, values[row]});
      }
    }
    evolution_.revise(revisions);
  }

 private:
  Evolution& evolution_;
};

}  // namespace

std::unique_ptr<model::Population> Evolution::population() { return std::make_unique<IndividualTable>(*this); }

}  // namespace biota::host::simulanka
