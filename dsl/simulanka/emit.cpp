#include "dsl/simulanka/emit.hpp"

#include "dsl/simulanka/deadlines.hpp"
#include "dsl/simulanka/entry_points.hpp"
#include "dsl/simulanka/flat_loops.hpp"
#include "dsl/simulanka/if_convert.hpp"
#include "dsl/simulanka/lower.hpp"
#include "dsl/simulanka/print.hpp"
#include "dsl/simulanka/vectorise.hpp"

namespace biota::dsl::simulanka {
namespace {

bool holds_references(Type type) { return type == Type::list || type == Type::individual || type == Type::any; }

/// It serves for a scalar `birth` and for a vector.
std::string is_one_of(const std::vector<int>& species) {
  std::string text;
  for (const int one : species) text += fmt::format("{}(birth == {})", text.empty() ? "" : " | ", one);
  return text.empty() ? "false" : text;
}

std::string load_column(int column, Type type, std::string_view slot, std::string_view world = "world") {
  return fmt::format("{}.{}({}, {})", world, type == Type::any ? "value_at" : "at", column, slot);
}

std::string store_column(int column, Type type, const std::string& value) {
  return fmt::format(fmt::runtime(type == Type::any ? "world.set_value({}, slot, {});" : "world.at({}, slot) = {};"),
                     column, value);
}

/// Passes a property's contents through `call`, which has {} for a `Value` and gives one.
std::string through(std::string_view call, const std::string& contents, Type type) {
  if (type == Type::any) return fmt::format(fmt::runtime(call), contents);
  return fmt::format(fmt::runtime(call), fmt::format("box({}, Kind::{})", contents, type_name(type))) + ".bits";
}

std::vector<std::pair<std::string_view, const Block*>> named_blocks(const Program& program) {
  return {{"spawn", &program.spawn},
          {"routine", &program.routine},
          {"fitness", &program.fitness},
          {"crossover", &program.crossover},
          {"mutation", &program.mutation}};
}

class ModelEmitter {
 public:
  ModelEmitter(const Program& program, const Layout& layout, KernelOptions options)
      : program_(program), layout_(layout), options_(options) {}

  std::string run() {
    if (options_.world_lanes > 1) out_.line("#define BIOTA_WORLD_LANES {}", options_.world_lanes);
    if (options_.simd_width > 1) {
      out_.line("#define BIOTA_VECTOR_BITS {}", 32 * options_.simd_width);
      out_.include("simulanka/simd_group.hpp");
    }
    out_.include("simulanka/phases.hpp");
    out_.include("simulanka/transfer.hpp");
    out_.open("namespace biota::kernels::simulanka");
    out_.open("struct Model");
    facts();
    for (const auto& [name, code] : named_blocks(program_)) block(name, *code);
    emit_vectorised_block("routine", program_.routine);
    emit_vectorised_block("fitness", program_.fitness);
    emit_vectorised_block("mutation", program_.mutation);
    inherit();
    keep();
    copy_columns("prepare", layout_.own_column, layout_.column);
    copy_columns("settle", layout_.column, layout_.own_column);
    out_.close(";");
    entry_points();
    out_.close();
    return out_.text();
  }

 private:
  Type type(int property) const { return program_.properties[property].type; }
  int property_count() const { return static_cast<int>(program_.properties.size()); }

  void facts() {
    const auto fact = [&](std::string_view name, bool holds) {
      out_.line("static constexpr bool {} = {};", name, holds);
    };
    const auto may_be_individual = [](Type one) { return one == Type::individual || one == Type::any; };
    out_.line("static constexpr i32 item_size = {};", options_.simd_width);
    constexpr std::string_view at_deadline[] = {"never", "stop", "pause"};
    out_.line("static constexpr auto at_deadline = AtDeadline::{};",
              at_deadline[static_cast<int>(options_.at_deadline)]);
    fact("snapshot", program_.snapshot);
    fact("uses_arena", layout_.uses_arena);
    fact("crosses", !program_.crossover.variants.empty());
    fact("routine_spawns", program_.routine.effects.spawns);
    fact("stores_individuals", may_be_individual(program_.item_type) ||
                                   std::ranges::any_of(program_.properties, may_be_individual, &Property::type));
    for (const auto& [name, code] : named_blocks(program_))
      fact(fmt::format("{}_looks_up", name), code->effects.looks_up);
  }

  /// For World::find.
  void say_if_shared(const Block& code) {
    const bool is_by_world = &code == &program_.spawn || &code == &program_.crossover;
    out_.line("constexpr bool is_shared = {};", !is_by_world && options_.splits(code));
  }

  void block(std::string_view name, const Block& code) {
    out_.open("static BIOTA_INLINE i32 {}(Task<at_deadline>& task, World& world, i32 self, Draws draws, i64 allowance)",
              name);
    say_if_shared(code);
    out_.line("i32 birth = world.at(birth_property, self);");
    int labels = 0;
    for (const Variant& variant : code.variants) {
      out_.open("if ({})", is_for_all(program_, variant) ? "true" : is_one_of(variant.species));
      ir::Function function = add_deadlines(lower(program_, layout_, code, variant), options_.at_deadline);
      if (options_.flatten) function = if_convert_flat_loops(std::move(function));
      print(function, 1, std::exchange(labels, labels + function.names + 1), out_);
      out_.close();
    }
    out_.line("return 0;");
    out_.close();
  }

  void emit_vectorised_block(std::string_view name, const Block& code) {
    out_.open("static BIOTA_INLINE i32 {}_vectorised(World& world, const SlotRange& range)", name);
    if (options_.simd_width > 1 && is_worth_vectorising(program_, code)) {
      simd_groups(code);
    } else {
      out_.line("return range.first;");
    }
    out_.close();
  }

  /// See kernels/simulanka/simd_group.hpp.
  void simd_groups(const Block& code) {
    say_if_shared(code);
    std::vector<ir::Function> functions;
    std::set<bool> flatness;
    for (const Variant& variant : code.variants) {
      walk(functions.emplace_back(lower(program_, layout_, code, variant)).body, [&](const ir::Instruction& each) {
        if (each.code == ir::Code::count) flatness.insert(each.is_flat);
      });
    }
    out_.open("return run_simd_groups(world, range, {}, [&](SimdGroup& group)", flatness == std::set{true});
    out_.line("Ints birth = group.own(birth_property), result{{}};");
    for (std::size_t i = 0; i < functions.size(); ++i) {
      const Variant& variant = code.variants[i];
      const int members = functions[i].names;
      out_.open("if (Ints t{0} = group.present{1}; lanes::any(t{0}))", members,
                is_for_all(program_, variant) ? "" : " & (" + is_one_of(variant.species) + ")");
      print(if_convert(std::move(functions[i])), options_.simd_width, 0, out_);
      out_.close();
    }
    if (&code == &program_.fitness) out_.line("group.set_own(fitness_property, group.present, result);");
    out_.close(");");
  }

  void inherit() {
    out_.open("static BIOTA_INLINE void inherit(World& world, i32 slot, const World& from, i32 from_slot)");
    out_.line("i32 birth = from.at(birth_property, from_slot);");
    for (int property = 0; property < property_count(); ++property) {
      std::vector<int> heirs;
      for (int species = 0; species < std::ssize(program_.species); ++species) {
        if (is_inherited(program_.species[species], property)) heirs.push_back(species);
      }
      const int column = layout_.column[property];
      std::string copy = load_column(column, type(property), "from_slot", "from");
      if (holds_references(type(property)))
        copy = through("world.lists.inherit(from.lists, {}, world.count)", copy, type(property));
      std::string fresh = property == k::species_property ? "birth + 1" : "0";
      if (type(property) == Type::any) fresh = fmt::format("box({}, Kind::string)", fresh);
      if (heirs.size() != program_.species.size()) copy = fmt::format("{} ? {} : {}", is_one_of(heirs), copy, fresh);
      out_.line("{}", store_column(column, type(property), copy));
    }
    out_.close();
  }

  void keep() {
    out_.open("static BIOTA_INLINE void keep(World& world, i32 slot, i32 mask)");
    for (int property = 0; property < property_count(); ++property) {
      if (!holds_references(type(property))) continue;
      const int column = layout_.column[property];
      const std::string root = load_column(column, type(property), "slot");
      out_.line("{}",
                store_column(column, type(property), through("world.lists.keep({}, mask)", root, type(property))));
    }
    out_.close();
  }

  void copy_columns(std::string_view name, const std::vector<int>& to, const std::vector<int>& from) {
    out_.open("static BIOTA_INLINE void {}(World& world, i32 slot)", name);
    for (int property = 0; property < property_count(); ++property) {
      if (to[property] == from[property]) continue;
      out_.line("{}", store_column(to[property], type(property), load_column(from[property], type(property), "slot")));
    }
    out_.close();
  }

  void entry_points() {
    const auto chosen = [&](const entry::Phase& phase, const Block& code) {
      return options_.splits(code) ? phase.by_individual : phase.by_world;
    };
    for (const entry::Kernel& kernel : {entry::found, entry::breed, entry::rank, entry::clear_each, entry::enter_each,
                                        entry::settle_each, chosen(entry::mutate, program_.mutation),
                                        chosen(entry::step, program_.routine), chosen(entry::score, program_.fitness)})
      out_.line("{}", kernel.definition(k::block_threads, fmt::format("Phases<Model>::{}", kernel.name)));
    for (const auto& kernel : {entry::pack_worlds, entry::unpack_worlds})
      out_.line("{}", kernel.definition(k::block_threads, kernel.name));
    out_.line("{}", entry::gather_output.definition(k::block_threads, entry::gather_output.name));
  }

  const Program& program_;
  const Layout& layout_;
  KernelOptions options_;
  CodeWriter out_;
};

}  // namespace

std::string emit_kernels(const Program& program, const Layout& layout, KernelOptions options) {
  return ModelEmitter(program, layout, options).run();
}

i64 frame_bytes(const Program& program, const Layout& layout) {
  int variables = 0;
  for (const auto& [name, block] : named_blocks(program)) {
    for (const Variant& variant : block->variants)
      variables =
          std::max(variables, most_saved(add_deadlines(lower(program, layout, *block, variant), k::AtDeadline::pause)));
  }
  return static_cast<i64>(sizeof(k::Frame)) + variables * k::Frame::variable_bytes;
}

std::string describe_program(const Program& program) {
  std::string text;
  for (const Property& property : program.properties) {
    if (!property.name.empty()) text += fmt::format("property {}: {}\n", property.name, type_name(property.type));
  }
  text += fmt::format("items of lists: {}\n", type_name(program.item_type));
  for (const auto& [name, block] : named_blocks(program)) {
    std::size_t flat = 0;
    for (const Variant& variant : block->variants) flat += find_flat_loops(variant).loops.size();
    const bool splits = block->is_independent && block != &program.spawn && block != &program.crossover;
    text += fmt::format("{}: {}; loops without branches: {}{}\n", name, splits ? "any order" : "in order", flat,
                        is_worth_vectorising(program, *block) ? "; vectorised" : "");
  }
  const Layout layout = lay_out(program);
  for (const auto& [name, block] : named_blocks(program)) {
    for (const Variant& variant : block->variants)
      text += fmt::format("\n# {}\n{}", name, ir::to_string(lower(program, layout, *block, variant).body));
  }
  return text;
}

}  // namespace biota::dsl::simulanka
