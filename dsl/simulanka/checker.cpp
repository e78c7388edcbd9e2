#include "dsl/simulanka/checker.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "dsl/simulanka/effects.hpp"
#include "dsl/simulanka/infer.hpp"
#include "dsl/simulanka/parse_code.hpp"
#include "dsl/simulanka/parser.hpp"
#include "dsl/simulanka/resolver.hpp"

namespace biota::dsl::simulanka {
namespace {

int declare_property(Program& program, const std::string& name, Span span) {
  const auto [entry, is_new] = program.property_numbers.emplace(name, program.properties.size());
  if (is_new) {
    program.properties.push_back({name});
    program.property_spans.push_back(span);
  }
  return entry->second;
}

/// The declared properties, and the temporaries that any code assigns.
void declare_species(const Syntax& syntax, Program& program) {
  program.properties = {{"", Type::integer},
                        {"x", Type::integer},
                        {"y", Type::integer},
                        {"fitness", Type::integer},
                        {"species", Type::string}};
  for (const Property& property : program.properties)
    program.property_numbers.emplace(property.name, program.property_numbers.size());
  program.property_spans.resize(program.properties.size());
  for (const SpeciesSyntax& parsed : syntax.species) {
    program.strings.push_back(parsed.name);
    Species& species = program.species.emplace_back(Species{parsed.name});
    for (const Entry& entry : parsed.properties)
      species.properties.push_back(declare_property(program, entry.name, entry.span));
  }
  const auto declare_assigned = [&](const Parsed& node) {
    if (node.op == Op::assign && node[0].op == Op::field) declare_property(program, node[0].name, node[0].span);
  };
  for (const auto& function : syntax.functions) walk(function.second.body, declare_assigned);
  for (const auto& code : syntax.code) walk(code.second, declare_assigned);
}

class BlockResolver {
 public:
  BlockResolver(const Syntax& syntax, const Keys& keys, Program& program, Diagnostics& diagnostics)
      : syntax_(syntax), program_(program), diagnostics_(diagnostics), resolver_(syntax, keys, program, diagnostics) {}

  void run() {
    once("spawn", Place::spawn, program_.spawn);
    for (int species = 0; species < std::ssize(syntax_.species); ++species) {
      routine(species);
      for_species("fitness", Place::fitness, species, program_.fitness);
      for_species("mutation", Place::mutation, species, program_.mutation);
    }
    once("crossover", Place::crossover, program_.crossover);
    once("visualize", Place::visualize, program_.visualize);
    check_the_unused();
  }

 private:
  const Parsed* code(const std::string& name) const {
    const auto found = syntax_.code.find(name);
    return found == syntax_.code.end() || found->second.children.empty() ? nullptr : &found->second;
  }

  void once(const std::string& name, Place place, Block& block) {
    if (const Parsed* body = code(name)) block.variants.push_back(resolver_.resolve(*body, place, -1));
  }

  void for_species(const std::string& name, Place place, int species, Block& block) {
    if (const Parsed* body = code(name)) share(name, resolver_.resolve(*body, place, species), species, block);
  }

  void routine(int species) {
    const SpeciesSyntax& parsed = syntax_.species[species];
    if (!parsed.routine || diagnostics_.saturated()) return;
    const Parsed& call = *parsed.routine;
    if (syntax_.functions.contains(call.name)) {
      const std::string text = "routine " + std::string(diagnostics_.source().text(call.span));
      return share(text, resolver_.resolve(call, Place::routine, species), species, program_.routine);
    }
    std::vector<std::string> known;
    for (const auto& function : syntax_.functions) known.push_back(function.first);
    diagnostics_.error(call.span, fmt::format("Species '{}' calls undefined routine '{}'", parsed.name, call.name))
        .help(suggestion(call.name, known));
  }

  /// Species for which the same text has the same bare properties have one variant.
  void share(const std::string& text, Variant variant, int species, Block& block) {
    const auto [place, is_new] = shared_.emplace(std::pair(text, resolver_.bare_properties()), block.variants.size());
    if (is_new) block.variants.push_back(std::move(variant));
    block.variants[place->second].species.push_back(species);
  }

  /// Code that never runs has its errors reported too.
  void check_the_unused() {
    for (const SpeciesSyntax& species : syntax_.species) {
      resolver_.resolve({.op = Op::spawn, .span = species.span, .children = {{}, {}}, .name = species.name},
                        Place::unused, -1);
    }
    for (const auto& [name, function] : syntax_.functions) {
      if (resolver_.was_called(name)) continue;
      resolver_.resolve({.op = Op::call, .children = std::vector<Parsed>(function.parameters.size()), .name = name},
                        Place::unused, -1);
    }
  }

  const Syntax& syntax_;
  Program& program_;
  Diagnostics& diagnostics_;
  Resolver resolver_;
  std::map<std::pair<std::string, std::set<std::string>>, std::size_t> shared_;
};

void check_strings(Program& program, Diagnostics& diagnostics) {
  std::set<std::uint32_t> reported;
  const auto check = [&](const Node& node) {
    if (!is_arithmetic(node.op) || std::ranges::count(node.children, Type::string, &Node::type) == 0) return;
    if (!reported.insert(node.span.begin).second) return;
    if (node.op == Op::add) {
      diagnostics.warning(node.span, "'+' does not join strings: a String counts as 0")
          .help("print takes several values");
    } else {
      diagnostics.error(node.span, fmt::format("Cannot use operator '{}' on a String", symbol_of(node.op)));
    }
  };
  for (const Block* block : program.blocks()) {
    for (const Variant& variant : block->variants) walk(variant.body, check);
  }
}

}  // namespace

Program check_program(const Source& source, const Settings& settings, const WarningSink& warn) {
  Diagnostics diagnostics(source);
  const Syntax syntax = parse_file(diagnostics);
  if (diagnostics.error_count() > 0) diagnostics.finish(warn);

  Program program;
  const Keys keys = configure(syntax, settings, program, diagnostics);
  declare_species(syntax, program);
  BlockResolver(syntax, keys, program, diagnostics).run();
  if (diagnostics.error_count() > 0) diagnostics.finish(warn);

  infer_types(program);
  check_strings(program, diagnostics);
  diagnostics.finish(warn);
  infer_effects(program);
  return program;
}

}  // namespace biota::dsl::simulanka
