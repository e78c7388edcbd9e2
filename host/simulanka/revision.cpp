#include "host/simulanka/revision.hpp"

#include <limits>

#include "base/error.hpp"
#include "dsl/simulanka/tree.hpp"

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Type;
using model::Json;

class Reviser {
 public:
  Reviser(const Program& program, World& world, const Revision& revision)
      : program_(program), world_(world), revision_(revision) {}

  void apply() {
    const auto found = program_.property_numbers.find(revision_.property);
    if (found == program_.property_numbers.end()) refuse("the program has no such property");
    if (revision_.individual >= static_cast<u64>(world_.count)) refuse("the world has no such individual");
    const Value value = value_of(revision_.value, program_.properties[found->second].type, 0);
    world_.at(static_cast<i32>(revision_.individual) + 1, found->second) = value;
  }

 private:
  [[noreturn]] void refuse(std::string_view cause) const {
    throw UsageError("'{}' of individual {} in world {}: {}", revision_.property, revision_.individual, revision_.rank,
                     cause);
  }

  Value value_of(const Json& given, Type type, int depth) {
    // An array of ints is how a column of bools comes back.
    if (type == Type::boolean && (given == 0 || given == 1)) return {given.get<i32>() + 1, Kind::boolean};
    const Value value = given.is_array() ? list_of(given, depth) : scalar_of(given);
    if (value.bits == 0 || type == Type::any || type == static_cast<Type>(value.kind)) return value;
    refuse(fmt::format("the program stores only {} {}, and this is of type {}",
                       type == Type::zero ? "0" : fmt::format("values of type {}", type_name(type)),
                       depth == 0 ? "there" : "in its lists", type_name(static_cast<Type>(value.kind))));
  }

  Value list_of(const Json& given, int depth) {
    constexpr int deepest = 200;
    if (depth == deepest) refuse(fmt::format("lists may be nested {} deep", deepest));
    if (given.size() > k::max_list_length) refuse(fmt::format("a list may have {} items", k::max_list_length));
    List items;
    for (const Json& item : given) items.push_back(value_of(item, program_.item_type, depth + 1));
    return world_.add_list(std::move(items));
  }

  Value scalar_of(const Json& given) const {
    const auto is_between = [](const Json& number, f64 least, f64 most) {
      return number.is_number_integer() && number.get<f64>() >= least && number.get<f64>() <= most;
    };
    if (given.is_boolean()) return {given.get<bool>() ? 2 : 1, Kind::boolean};
    if (is_between(given, std::numeric_limits<i32>::min(), std::numeric_limits<i32>::max()))
      return {given.get<i32>(), Kind::integer};
    if (given.is_string()) {
      const auto found = std::ranges::find(program_.strings, given.get<std::string>());
      if (found == program_.strings.end()) refuse("a string must be one that is in the program");
      return {static_cast<i32>(found - program_.strings.begin()) + 1, Kind::string};
    }
    if (!given.contains("individual"))
      refuse("a value must be a 32-bit int, a bool, a string, a list or an individual");
    if (!is_between(given["individual"], 0, world_.count - 1)) refuse("it names an individual that the world lacks");
    return {given["individual"].get<i32>() + 1, Kind::individual};
  }

  const Program& program_;
  World& world_;
  const Revision& revision_;
};

}  // namespace

void revise(const Program& program, std::vector<World>& worlds, const std::vector<Revision>& revisions) {
  for (const Revision& revision : revisions) {
    if (revision.rank >= worlds.size()) throw UsageError("there is no world {}", revision.rank);
    Reviser(program, worlds[revision.rank], revision).apply();
  }
  for (World& world : worlds) world.drop_unused_lists();
}

}  // namespace biota::host::simulanka
