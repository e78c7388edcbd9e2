#include "dsl/simulanka/resolver.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/text.hpp"

namespace biota::dsl::simulanka {
namespace {

struct BuiltIn {
  std::string_view name;
  Op op;
  std::size_t least;
  std::size_t most;
};

constexpr BuiltIn built_ins[] = {{"random", Op::random, 2, 2},
                                 {"len", Op::length, 1, 1},
                                 {"push", Op::push, 2, 2},
                                 {"pop", Op::pop, 1, 1},
                                 {"get_at", Op::get_at, 2, 2},
                                 {"dist", Op::distance, 2, 2},
                                 {"abs", Op::abs, 1, 1},
                                 {"min", Op::min, 2, 2},
                                 {"max", Op::max, 2, 2},
                                 {"print", Op::print, 0, 1000},
                                 {"draw_rect", Op::draw_rect, 4, 7},
                                 {"draw_line", Op::draw_line, 4, 8},
                                 {"draw_circle", Op::draw_circle, 3, 6}};

std::set<std::string> assigned_in(const Parsed& code) {
  std::set<std::string> names;
  walk(code, [&](const Parsed& node) {
    if ((node.op == Op::assign || node.op == Op::each) && node[0].op == Op::name) names.insert(node[0].name);
  });
  return names;
}

template <class... Children>
Node compose(Op op, Span span, Children... children) {
  Node node{.op = op, .span = span};
  (node.children.push_back(std::move(children)), ...);
  return node;
}

Node local_node(int index, Span span) { return {.op = Op::local, .span = span, .local = index}; }

}  // namespace

Resolver::Resolver(const Syntax& syntax, const Keys& keys, Program& program, Diagnostics& diagnostics)
    : syntax_(syntax), keys_(keys), program_(program), diagnostics_(diagnostics) {
  for (const SpeciesSyntax& species : syntax.species)
    declared_.insert(species.property_names.begin(), species.property_names.end());
  for (i32 i = 0; i < std::ssize(program.strings); ++i) string_numbers_.emplace(program.strings[i], i + 1);
}

Variant Resolver::resolve(const Parsed& body, Place place, int species) {
  if (nodes_ > max_nodes) return {};
  place_ = place;
  species_ = species;
  locals_ = 0;
  scope_ = {.has_self = species >= 0 || place == Place::unused};
  bare_properties_.clear();
  if (place == Place::crossover) {
    for (const char* name : {"parent1", "parent2", "child"}) add_local(name);
  }
  Variant variant{.body = this->body(body)};
  if (place == Place::fitness && assigned_in(body).contains("score")) {
    const Parsed score{.op = Op::name, .span = body.span, .name = "score"};
    variant.body.children.push_back(compose(Op::leave, body.span, name(score, false)));
  }
  variant.locals.assign(locals_, Type::zero);
  if (place == Place::crossover) std::fill_n(variant.locals.begin(), 3, Type::individual);
  return variant;
}

void Resolver::error(Span span, const std::string& message, const std::string& help) {
  if (reported_.insert(span.begin).second) diagnostics_.error(span, message).help(help);
}

std::string Resolver::suggest(const std::string& word, const std::vector<std::string>& known) {
  nodes_ += static_cast<int>(std::min<std::size_t>(known.size(), max_nodes));
  return suggestion(word, known);
}

int Resolver::add_local(const std::string& name) { return scope_.locals[name] = locals_++; }

int Resolver::find_property(const std::string& name) const {
  const auto found = program_.property_numbers.find(name);
  return found == program_.property_numbers.end() ? -1 : found->second;
}

bool Resolver::is_own_property(const std::string& name) const {
  return scope_.has_self && species_ >= 0 && syntax_.species[species_].property_names.contains(name);
}

/// A key that the code assigns is a local, which starts with the key's value.
Node Resolver::body(const Parsed& code) {
  Node sequence{.op = Op::sequence, .span = code.span};
  for (const std::string& key : assigned_in(code)) {
    if (!keys_.contains(key) || is_own_property(key) || scope_.locals.contains(key)) continue;
    sequence.children.push_back(
        compose(Op::assign, code.span, local_node(add_local(key), code.span), constant(keys_.at(key))));
  }
  sequence.children.push_back(node(code));
  return sequence;
}

Node Resolver::node(const Parsed& parsed) {
  if (++nodes_ > max_nodes || depth_ > max_tree_depth) {
    if (diagnostics_.error_count() == 0)
      error(parsed.span, "the program is too large once its functions are written out");
    return {};
  }
  ++depth_;
  Node resolved = [&] {
    switch (parsed.op) {
      case Op::constant: {
        Node literal = constant(parsed);
        if (literal.value.bits == 0) literal.type = Type::zero;
        return literal;
      }
      case Op::name: return name(parsed, false);
      case Op::field: return field(parsed);
      case Op::assign: return assignment(parsed);
      case Op::repeat:
      case Op::each: return loop(parsed);
      case Op::call: return call(parsed);
      case Op::spawn: return spawn(parsed);
      default: return with_children(parsed);
    }
  }();
  --depth_;
  return resolved;
}

Node Resolver::with_children(const Parsed& parsed) {
  Node resolved{.op = parsed.op, .span = parsed.span};
  for (const Parsed& child : parsed.children) resolved.children.push_back(node(child));
  return resolved;
}

Node Resolver::constant(const Parsed& parsed) {
  Node resolved{.span = parsed.span, .value = parsed.value, .type = static_cast<Type>(parsed.value.kind)};
  if (parsed.value.kind == Kind::string) {
    const auto [entry, is_new] = string_numbers_.emplace(parsed.name, program_.strings.size() + 1);
    if (is_new) program_.strings.push_back(parsed.name);
    resolved.value.bits = entry->second;
  }
  return resolved;
}

Node Resolver::name(const Parsed& parsed, bool is_target) {
  const std::string& word = parsed.name;
  if (scope_.locals.contains(word)) return local_node(scope_.locals.at(word), parsed.span);
  const Node self{.op = Op::self, .span = parsed.span};
  if (word == "self" && scope_.has_self) {
    if (is_target) error(parsed.span, "'self' cannot be assigned");
    return is_target ? local_node(add_local(word), parsed.span) : self;
  }
  if (is_own_property(word)) {
    bare_properties_.insert(word);
    Node own = compose(Op::field, parsed.span, self);
    own.property = find_property(word);
    return own;
  }
  if (!is_target && keys_.contains(word)) return constant(keys_.at(word));
  if (!is_target && !(scope_.has_self && declared_.contains(word))) {
    std::vector<std::string> known;
    for (const auto& local : scope_.locals) known.push_back(local.first);
    for (const auto& key : keys_) known.push_back(key.first);
    const bool is_own = scope_.has_self && find_property(word) >= 0;
    error(parsed.span, fmt::format("Variable '{}' is not defined!", word),
          word == "self" ? "only routines, FITNESS and mutation have a 'self'"
          : is_own       ? fmt::format("did you mean 'self.{}'?", word)
                         : suggest(word, known));
  }
  return local_node(add_local(word), parsed.span);
}

Node Resolver::field(const Parsed& parsed) {
  Node resolved = with_children(parsed);
  resolved.property = find_property(parsed.name);
  if (resolved.property < 0) {
    std::vector<std::string> known;
    for (const Property& property : program_.properties) known.push_back(property.name);
    error({static_cast<std::uint32_t>(parsed.span.end - parsed.name.size()), parsed.span.end},
          fmt::format("Species property '{}' is not defined!", parsed.name), suggest(parsed.name, known));
  }
  return resolved;
}

Node Resolver::assignment(const Parsed& parsed) {
  Node value = node(parsed[1]);
  Node target = parsed[0].op == Op::name ? name(parsed[0], true) : node(parsed[0]);
  return compose(Op::assign, parsed.span, std::move(target), std::move(value));
}

Node Resolver::loop(const Parsed& parsed) {
  if (parsed.op == Op::repeat) {
    ++whiles_;
    Node resolved = with_children(parsed);
    --whiles_;
    return resolved;
  }
  Node subject = node(parsed[1]);
  const std::string& word = parsed[0].name;
  Node variable = local_node(scope_.locals.contains(word) ? scope_.locals.at(word) : add_local(word), parsed[0].span);
  Node resolved = compose(Op::each, parsed.span, std::move(variable), std::move(subject), node(parsed[2]));
  resolved.is_in_while = whiles_ > 0;
  return resolved;
}

Node Resolver::call(const Parsed& parsed) {
  const auto found = syntax_.functions.find(parsed.name);
  // A routine without parameters may share its name with a built-in.
  const bool is_built_in = std::ranges::count(built_ins, parsed.name, &BuiltIn::name) > 0;
  if (found == syntax_.functions.end() || (is_built_in && found->second.parameters.size() != parsed.children.size()))
    return built_in(parsed);
  const FunctionSyntax& function = found->second;
  called_.insert(parsed.name);
  Node resolved = with_children(parsed);
  if (parsed.children.size() != function.parameters.size()) {
    error(parsed.span, fmt::format("'{}' takes {}, not {}", parsed.name,
                                   count_of(function.parameters.size(), "argument"), parsed.children.size()));
    return {};
  }
  if (!open_.insert(parsed.name).second) {
    error(parsed.span, fmt::format("'{}' calls itself, and there is no recursion", parsed.name),
          "use a loop and a list");
    return {};
  }
  Scope caller = std::exchange(scope_, {.has_self = scope_.has_self});
  resolved.op = Op::inlined;
  resolved.local = locals_;
  for (const std::string& parameter : function.parameters) add_local(parameter);
  resolved.children.push_back(body(function.body));
  resolved.end_local = locals_;
  scope_ = std::move(caller);
  open_.erase(parsed.name);
  return resolved;
}

Node Resolver::built_in(const Parsed& parsed) {
  Node resolved = with_children(parsed);
  const BuiltIn* found = std::ranges::find(built_ins, parsed.name, &BuiltIn::name);
  if (found == std::end(built_ins)) {
    std::vector<std::string> known;
    // A built-in that is nearly the word may well be another function, as random is to random_float.
    for (const BuiltIn& candidate : built_ins) {
      if (equal_in_any_case(candidate.name, parsed.name)) known.emplace_back(candidate.name);
    }
    for (const auto& function : syntax_.functions) known.push_back(function.first);
    error(parsed.span, fmt::format("Function '{}' is not defined!", parsed.name), suggest(parsed.name, known));
    return {};
  }
  resolved.op = found->op;
  const std::size_t given = parsed.children.size();
  if (given < found->least || given > found->most) {
    error(parsed.span, fmt::format("'{}' takes {}{}, not {}", parsed.name,
                                   found->least == found->most ? "" : fmt::format("{} to ", found->least),
                                   count_of(found->most, "argument"), given));
  } else if (is_drawing(found->op) && place_ != Place::visualize && place_ != Place::unused &&
             reported_.insert(parsed.span.begin).second) {
    diagnostics_.warning(parsed.span, "this draws nothing outside VISUALIZE");
  }
  return resolved;
}

/// An initialiser has no `self`, and may use the properties declared before it.
Node Resolver::spawn(const Parsed& parsed) {
  Node resolved = with_children(parsed);
  const auto found = syntax_.species_numbers.find(parsed.name);
  if (found == syntax_.species_numbers.end()) {
    std::vector<std::string> known;
    for (const Species& species : program_.species) known.push_back(species.name);
    error(parsed.span, fmt::format("Species '{}' is not defined!", parsed.name), suggest(parsed.name, known));
    return {};
  }
  const bool may_spawn = place_ == Place::spawn || place_ == Place::routine || place_ == Place::unused;
  if (!may_spawn || !open_.insert("spawn").second) {
    error(parsed.span, "only SPAWN and routines can spawn");
    return {};
  }
  resolved.species = found->second;
  Scope spawner = std::exchange(scope_, {});
  for (const Entry& property : syntax_.species[resolved.species].properties) {
    Node value = node(property.value);
    resolved.children.push_back(
        compose(Op::assign, property.span, local_node(add_local(property.name), property.span), std::move(value)));
  }
  scope_ = std::move(spawner);
  open_.erase("spawn");
  return resolved;
}

}  // namespace biota::dsl::simulanka
