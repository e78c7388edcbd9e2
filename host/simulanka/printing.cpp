#include "host/simulanka/printing.hpp"

#include <fmt/format.h>

namespace biota::host::simulanka {
namespace {

/// One line, at the start of `records`.
class PrintedLine {
 public:
  PrintedLine(const Program& program, std::span<const Value> records) : program_(program), records_(records) {
    for (std::size_t i = 0; i < size_; ++i) {
      first_item_.push_back(size_);
      if (i == 0 || records[i].kind == Kind::list) size_ += std::max(records[i].bits, 0);
    }
  }

  std::size_t size() const { return size_; }

  void add_items(std::size_t list, std::string_view separator, std::string& text) const {
    if (records_[list].bits < 0) text += "...";
    for (i32 i = 0; i < records_[list].bits; ++i) {
      const std::size_t at = first_item_[list] + i;
      if (i > 0) text += separator;
      if (records_[at].kind != Kind::list) {
        text += text_of(program_, records_[at]);
        continue;
      }
      text += '[';
      add_items(at, ", ", text);
      text += ']';
    }
  }

 private:
  const Program& program_;
  std::span<const Value> records_;
  std::vector<std::size_t> first_item_;
  std::size_t size_ = 1;
};

}  // namespace

std::string text_of(const Program& program, Value value) {
  switch (value.kind) {
    case Kind::boolean: return value.bits == 2 ? "true" : "false";
    case Kind::string: return program.strings[value.bits - 1];
    case Kind::individual: return fmt::format("<individual {}>", (value.bits & k::child_bits) - 1);
    case Kind::environment: return "<environment>";
    case Kind::column: return fmt::format("<column {}>", value.bits - 1);
    default: return std::to_string(value.bits);
  }
}

std::string printed_text(const Program& program, std::span<const Value> records) {
  std::string text;
  while (!records.empty()) {
    const PrintedLine line(program, records);
    line.add_items(0, " ", text);
    text += '\n';
    records = records.subspan(line.size());
  }
  return text;
}

}  // namespace biota::host::simulanka
