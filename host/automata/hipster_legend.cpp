#include "host/automata/hipster_legend.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "dsl/hipster/interpreter.hpp"
#include "dsl/hipster/tokens.hpp"

namespace biota::host::automata {
namespace {

/// A grid in which every cell is alike, and chance takes the middle way.
class UniformCells final : public dsl::hipster::Surroundings {
 public:
  explicit UniformCells(std::span<const Value> values) : values_(values) {}

  Value read(int field, i64 /*x*/, i64 /*y*/) override { return values_[field]; }
  void write(const dsl::hipster::SetField& /*statement*/, i64 /*x*/, i64 /*y*/, Value /*value*/) override {}
  void count_pass(const dsl::hipster::For& /*loop*/) override {}

  Value draw(dsl::hipster::Random::Kind kind, Value argument, i32 /*site*/) override {
    return kind == dsl::hipster::Random::Kind::chance ? Value::of(argument.as_float() >= 0.5) : Value::of(0.5);
  }

 private:
  std::span<const Value> values_;
};

/// A checked program has no names for its constants' uses, so the tokens are read again.
std::vector<std::string_view> token_texts(const Source& source) {
  Diagnostics ignored(source);
  dsl::Lexer lexer(dsl::hipster::lexicon(), ignored);
  std::vector<std::string_view> texts;
  for (dsl::Token token = lexer.next(); token.kind != dsl::TokenKind::end; token = lexer.next())
    texts.push_back(token.text);
  return texts;
}

/// `after` starts with the token that follows the operator.
std::optional<Legend::Entry> value_mentioned(const dsl::hipster::Program& program, int field,
                                             std::span<const std::string_view> after) {
  const bool is_negative = after[0] == "-";
  const std::string word(after[is_negative ? 1 : 0]);
  if (has_only(after[is_negative ? 2 : 1], "+-*/%(")) return std::nullopt;
  const Type type = program.shape.fields[field].type;
  const auto constant = std::ranges::find(program.constants, word, &dsl::hipster::Program::Constant::name);
  if (constant != program.constants.end() && !is_negative && constant->type != dsl::hipster::Type::neighbour &&
      cell_type(constant->type) == type)
    return Legend::Entry{field, constant->value, word};
  const std::string number = (is_negative ? "-" : "") + word;
  if (const auto whole = parse_number<i32>(number); whole && type == Type::integer)
    return Legend::Entry{field, Value::of(*whole)};
  if (const auto real = parse_number<f64>(number); real && type == Type::real && is_digit(word[0]))
    return Legend::Entry{field, Value::of(*real)};
  return std::nullopt;
}

}  // namespace

Legend legend_of(const std::shared_ptr<const dsl::hipster::Program>& program, const Source& source) {
  Legend legend;
  std::vector<std::string_view> tokens = token_texts(source);
  // A value may then be looked past, even at the end.
  tokens.emplace_back(";");
  for (int field = 0; field < program->shape.field_count(); ++field) {
    const dsl::cell::Field& own = program->shape.fields[field];
    for (const std::string& label : own.labels)
      legend.entries.push_back({field, Value::of(static_cast<i32>(&label - own.labels.data())), label});
    if (own.type == Type::boolean) legend.entries.push_back({field, Value::of(!own.initial.as_bool())});
    for (std::size_t i = 0; i + 4 < tokens.size() && own.labels.empty() && own.type != Type::boolean; ++i) {
      if (tokens[i] != own.name || (tokens[i + 1] != "=" && tokens[i + 1] != "==" && tokens[i + 1] != "!=")) continue;
      if (const auto entry = value_mentioned(*program, field, std::span(tokens).subspan(i + 2)))
        legend.entries.push_back(*entry);
    }
  }
  legend.colour_of = [program](std::span<const Value> values) {
    UniformCells cells(values);
    const Value colour = dsl::hipster::Interpreter(*program, cells)
                             .run(program->mapper, program->shape.x.size / 2, program->shape.y.size / 2);
    return static_cast<u32>(colour.as_int()) & 0xFFFFFF;
  };
  return legend;
}

}  // namespace biota::host::automata
