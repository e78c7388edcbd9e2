#include "host/simulanka/world_files.hpp"

#include "base/error.hpp"
#include "host/io/json.hpp"
#include "host/simulanka/printing.hpp"

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Type;

bool is_sound(const Program& program, const World& world, Value value, Type type) {
  if (value.bits == 0 && value.kind == Kind::integer) return true;
  if (type != Type::any && (type == Type::zero || static_cast<Kind>(type) != value.kind)) return false;
  const auto counts_to = [&](i64 most) { return value.bits >= 1 && value.bits <= most; };
  switch (value.kind) {
    case Kind::integer: return true;
    case Kind::boolean: return counts_to(2);
    case Kind::string: return counts_to(std::ssize(program.strings));
    case Kind::list: return counts_to(std::ssize(world.lists) - 1);
    case Kind::individual: return counts_to(world.count);
    case Kind::environment: return counts_to(1);
    case Kind::column: return value.bits >= 1;
    default: return false;
  }
}

bool is_sound(const Program& program, const World& world) {
  for (i32 slot = 1; slot <= world.count; ++slot) {
    if (static_cast<u32>(world.at(slot, k::birth_property).bits) >= program.species.size()) return false;
    for (int property = 0; property < std::ssize(program.properties); ++property) {
      if (!is_sound(program, world, world.at(slot, property), program.properties[property].type)) return false;
    }
  }
  return std::ranges::all_of(world.lists, [&](const List& list) {
    return std::ranges::all_of(list, [&](Value item) { return is_sound(program, world, item, program.item_type); });
  });
}

/// `open` holds the lists that the value is inside.
void write_nested_json(const Program& program, const World& world, Value value, std::vector<i32>& open,
                       const TextSink& write) {
  constexpr std::size_t deepest = 500;
  if (value.kind == Kind::integer || value.kind == Kind::boolean) return write(text_of(program, value));
  if (value.kind == Kind::individual) return write(fmt::format("{{\"individual\": {}}}", value.bits - 1));
  if (value.kind != Kind::list) return write(io::json_text(text_of(program, value)));
  if (open.size() == deepest || std::ranges::count(open, value.bits) > 0) return write("\"[...]\"");
  open.push_back(value.bits);
  write("[");
  for (const Value& item : world.lists[value.bits]) {
    if (&item != world.lists[value.bits].data()) write(", ");
    write_nested_json(program, world, item, open, write);
  }
  write("]");
  open.pop_back();
}

}  // namespace

std::string world_bytes(const World& world) {
  std::string bytes;
  const auto put_number = [&](u64 number) { bytes += system::as_chars(std::span(&number, 1)); };
  put_number(static_cast<u32>(world.fitness));
  put_number(world.count);
  bytes += system::as_chars(std::span(world.cells).subspan(world.properties));
  put_number(world.lists.size() - 1);
  for (const List& list : std::span(world.lists).subspan(1)) {
    put_number(list.size());
    bytes += system::as_chars(std::span(list));
  }
  return bytes;
}

World read_world(const Program& program, io::CheckpointReader& checkpoint) {
  World world(program);
  world.fitness = static_cast<i32>(checkpoint.get_number());
  world.count = static_cast<i32>(checkpoint.get_count(k::max_individuals));
  world.set_slots(world.count);
  checkpoint.get_values<Value>(std::span(world.cells).subspan(world.properties));
  for (u64 lists = checkpoint.get_count(u64{1} << 28); lists > 0; --lists)
    checkpoint.get_values<Value>(world.lists.emplace_back(checkpoint.get_count(k::max_list_length)));
  if (!is_sound(program, world)) checkpoint.damaged("a world holds a value that its program cannot make");
  return world;
}

void write_origin(const Origin& origin, io::CheckpointWriter& checkpoint) {
  for (const u64 number : {origin.seed, origin.generation, origin.index, origin.parents.size()})
    checkpoint.put_number(number);
  for (const World& parent : origin.parents) checkpoint.put_bytes(world_bytes(parent));
}

Origin read_origin(const Program& program, io::CheckpointReader& checkpoint) {
  Origin origin{checkpoint.get_number(), checkpoint.get_number(), checkpoint.get_number()};
  for (u64 parents = checkpoint.get_count(2); parents > 0; --parents)
    origin.parents.push_back(read_world(program, checkpoint));
  return origin;
}

std::vector<int> shown_properties(const Program& program, const World& world, i32 slot) {
  std::vector<int> shown{k::species_property};
  const dsl::simulanka::Species& species = program.species[world.at(slot, k::birth_property).bits];
  for (int property = k::x_property; property < std::ssize(program.properties); ++property) {
    const bool has =
        property == k::fitness_property || is_inherited(species, property) || world.at(slot, property).bits != 0;
    if (has && property != k::species_property) shown.push_back(property);
  }
  return shown;
}

void write_value_json(const Program& program, const World& world, Value value, const TextSink& write) {
  std::vector<i32> open;
  write_nested_json(program, world, value, open, write);
}

void write_world_json(const Program& program, const World& world, io::OutputFile& file) {
  std::vector<std::string> labels;
  for (const dsl::simulanka::Property& property : program.properties)
    labels.push_back(io::json_text(property.name) + ": ");
  file.write(fmt::format("{{\"fitness\": {}, \"individuals\": [", world.fitness));
  for (i32 slot = 1; slot <= world.count; ++slot) {
    std::string_view before = slot == 1 ? "\n{" : ",\n{";
    for (const int property : shown_properties(program, world, slot)) {
      file.write(std::exchange(before, ", "));
      file.write(labels[property]);
      write_value_json(program, world, world.at(slot, property), [&](std::string_view text) { file.write(text); });
    }
    file.write("}");
  }
  file.write("]}");
}

}  // namespace biota::host::simulanka
