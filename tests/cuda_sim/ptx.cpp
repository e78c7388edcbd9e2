#include "tests/cuda_sim/ptx.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "tests/cuda_sim/fault.hpp"

namespace biota::cuda_sim::ptx {
namespace {

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
         std::string_view("_$%.-\"").find(c) != std::string_view::npos;
}

std::vector<std::string> tokenise(std::string_view text) {
  std::vector<std::string> tokens;
  while (!text.empty()) {
    std::size_t length = std::find_if_not(text.begin(), text.end(), is_word_character) - text.begin();
    if (text.starts_with("//")) {
      length = std::min(text.find('\n'), text.size());
    } else if (length > 0 || std::isspace(static_cast<unsigned char>(text[0])) == 0) {
      tokens.emplace_back(text.substr(0, std::max<std::size_t>(length, 1)));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return tokens;
}

bool is_space_name(const std::string& token) {
  return token == ".global" || token == ".const" || token == ".shared" || token == ".local" || token == ".param";
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(tokenise(text)) {}

  Module parse_module() {
    Module module;
    while (at_ < tokens_.size()) {
      if (accept(".version") || accept(".address_size")) {
        take();
      } else if (accept(".target")) {
        module.architecture = std::atoi(take().substr(3).c_str());
      } else if (accept(".entry")) {
        module.entries.push_back(parse_entry());
      } else if (!accept(".visible") && !accept(".weak")) {
        module.variables.push_back(parse_variable());
        expect(";");
      }
    }
    return module;
  }

 private:
  const std::string& peek() const {
    if (at_ >= tokens_.size()) throw Fault(CUDA_ERROR_INVALID_PTX, "the PTX ends too soon");
    return tokens_[at_];
  }
  const std::string& take() {
    const std::string& token = peek();
    ++at_;
    return token;
  }
  bool accept(std::string_view token) { return peek() == token && !take().empty(); }
  void expect(std::string_view token) {
    if (!accept(token)) throw Fault(CUDA_ERROR_INVALID_PTX, "expected '{}' in the PTX, found '{}'", token, peek());
  }
  void skip_past(std::string_view token) {
    while (take() != token) {
    }
  }

  Variable parse_variable() {
    if (!is_space_name(peek())) throw Fault(CUDA_ERROR_INVALID_PTX, "unknown PTX directive '{}'", peek());
    Variable variable{take().substr(1)};
    const u64 alignment = accept(".align") ? literal_value(take()) : 1;
    const u64 element = literal_value(take().substr(2)) / 8;
    // What a pointer parameter points to is only a hint.
    while (peek().starts_with('.')) {
      if (take() == ".align") take();
    }
    variable.name = take();
    variable.alignment = std::max(alignment, element);
    variable.size = element;
    if (accept("[")) {
      variable.size *= literal_value(take());
      expect("]");
    }
    if (!accept("=")) return variable;
    const bool list = accept("{");
    do {
      const u64 value = literal_value(take());
      for (u64 byte = 0; byte < element; ++byte) variable.initial.push_back(static_cast<u8>(value >> 8 * byte));
    } while (list && accept(","));
    if (list) expect("}");
    return variable;
  }

  Entry parse_entry() {
    Entry entry{take()};
    expect("(");
    while (!accept(")")) {
      entry.variables.push_back(parse_variable());
      accept(",");
    }
    if (accept(".maxntid")) {
      entry.max_threads = 1;
      do {
        entry.max_threads *= literal_value(take());
      } while (accept(","));
    }
    if (accept(".minnctapersm")) take();
    expect("{");
    // Inner braces only scope temporaries, which are always written before they are read.
    for (int depth = 1; depth > 0;) {
      if (accept("{")) {
        ++depth;
      } else if (accept("}")) {
        --depth;
      } else {
        parse_line(entry);
      }
    }
    return entry;
  }

  void parse_line(Entry& entry) {
    if (accept(".pragma")) {
      if (accept("\"used_bytes_mask")) next_used_bytes_ = static_cast<u32>(std::stoul(take(), nullptr, 0));
      return skip_past(";");
    }
    if (accept(".reg")) {
      take();
      do {
        entry.registers.insert(take());
      } while (accept(","));
      return skip_past(";");
    }
    if (peek().starts_with('.')) {
      entry.variables.push_back(parse_variable());
      return expect(";");
    }
    Statement statement;
    if (accept("@")) statement.guard = take_operand();
    statement.opcode = take();
    if (!accept(":")) {
      if (statement.opcode.starts_with("mov.") && peek() == "{") statement.opcode.replace(0, 3, "unpack");
      parse_operands(statement);
      statement.used_bytes = std::exchange(next_used_bytes_, ~0U);
      entry.statements.push_back(std::move(statement));
    } else if (accept(".branchtargets")) {
      Statement table;
      parse_operands(table);
      entry.branch_tables[statement.opcode] = std::move(table.operands);
    } else {
      entry.labels[statement.opcode] = entry.statements.size();
    }
  }

  std::string take_operand() { return accept("!") ? "!" + take() : take(); }

  void parse_operands(Statement& statement) {
    while (!accept(";")) {
      if (accept("+")) {
        statement.offset = static_cast<i64>(literal_value(take()));
      } else if (peek().size() == 1 && std::string_view(",|{}[]").find(peek()) != std::string_view::npos) {
        take();
      } else {
        statement.operands.push_back(take_operand());
      }
    }
  }

  std::vector<std::string> tokens_;
  std::size_t at_ = 0;
  u32 next_used_bytes_ = ~0U;
};

}  // namespace

u64 literal_value(const std::string& text) {
  const bool float_bits = text.starts_with("0d") || text.starts_with("0f");
  char* end = nullptr;
  const u64 value = std::strtoull(text.c_str() + (float_bits ? 2 : 0), &end, float_bits ? 16 : 0);
  if (text.empty() || (*end != '\0' && *end != 'U'))
    throw Fault(CUDA_ERROR_INVALID_PTX, "'{}' is not a PTX number", text);
  return value;
}

Module parse(std::string_view text) { return Parser(text).parse_module(); }

}  // namespace biota::cuda_sim::ptx
