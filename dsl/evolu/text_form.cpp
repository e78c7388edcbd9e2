#include "dsl/evolu/text_form.hpp"

#include <algorithm>
#include <map>

#include <set>
#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::evolu {
namespace {

constexpr std::size_t longest_number = 10'000;

/// Up to any comment.
std::vector<Span> words_in(const Source& source, int line) {
  std::vector<Span> words;
  for (const std::string_view word : words_of(source.text(source.line(line)), white_space)) {
    if (word.starts_with('#')) break;
    words.push_back(source.span_of(word));
  }
  return words;
}

class ListingReader {
 public:
  explicit ListingReader(const Source& source) : source_(source), diagnostics_(source) {}

  Listing run(const std::optional<Language>& given) {
    std::vector<std::vector<Span>> body;
    for (int line = 1; line <= source_.line_count(); ++line) {
      const std::vector<Span> words = words_in(source_, line);
      if (words.empty()) continue;
      const std::string key(source_.text(words[0]));
      if (!body.empty() || (key != "language" && key != "inputs" && key != "outputs")) {
        body.push_back(words);
      } else if (!head_.emplace(key, words).second) {
        diagnostics_.error(words[0], fmt::format("'{}' is given twice", key));
      }
    }
    Listing listing{given ? *given : language(), {}};
    for (std::size_t i = 0; i < body.size() && !diagnostics_.saturated(); ++i) read_line(body[i], listing);
    diagnostics_.finish({});
    std::erase(listing.rules, Rule{});
    return listing;
  }

 private:
  std::vector<std::string> names(const std::string& key) {
    std::vector<std::string> found;
    std::set<std::string_view> seen;
    const std::vector<Span>& words = head_[key];
    if (words.size() < 2)
      diagnostics_.error(words.empty() ? Span{} : words[0],
                         fmt::format("the listing needs a line '{} NAME' before its rules", key));
    if (key == "language" && words.size() > 2) diagnostics_.error(words[2], "a language has one name");
    for (std::size_t i = 1; i < words.size(); ++i) {
      const std::string_view name = source_.text(words[i]);
      if (const auto fault = key == "language" ? fault_in_language_name(name) : fault_in_word(name))
        diagnostics_.error(words[i], *fault);
      if (!seen.insert(name).second) diagnostics_.error(words[i], fmt::format("'{}' is given twice", name));
      found.emplace_back(name);
    }
    return found;
  }

  Language language() {
    const std::vector<std::string> name = names("language");
    const std::vector<std::string> inputs = names("inputs");
    const std::vector<std::string> outputs = names("outputs");
    diagnostics_.finish({});
    return Language::with_standard_pack(name[0], inputs, outputs);
  }

  /// Reports a word that is not among them.
  std::optional<std::size_t> find(Span word, const std::vector<std::string>& known) {
    const std::string_view text = source_.text(word);
    const auto found = std::ranges::find(known, text);
    if (found != known.end()) return found - known.begin();
    diagnostics_.error(word, fmt::format("'{}' is not one of {}", text, list_words(known)))
        .help(suggestion(text, known));
    return std::nullopt;
  }

  void read_line(const std::vector<Span>& words, Listing& listing) {
    std::vector<std::string> known;
    for (const Command& command : listing.language.commands()) known.push_back(command.name);
    const std::optional<std::size_t> number = find(words[0], known);
    if (!number) return;
    const std::size_t most = *number == 0 ? 1 : 2;
    if (words.size() > most) diagnostics_.error(words[most], "expected the end of the line");
    if (*number == 0 || listing.rules.empty()) listing.rules.emplace_back();
    if (*number == 0) return;
    const Command& command = listing.language.commands()[*number];
    listing.rules.back().push_back({*number, words.size() > 1 ? parameter(command, words[1]) : Parameter{}});
  }

  Parameter parameter(const Command& command, Span word) {
    const std::string digits = command.choices.empty() ? std::string(source_.text(word))
                                                       : std::to_string(find(word, command.choices).value_or(0));
    const std::optional<Parameter> read =
        digits.size() > longest_number ? std::nullopt : Parameter::from_decimal(digits);
    if (!read)
      diagnostics_.error(word, fmt::format("'{}' takes a whole number that is not negative, of up to {} digits",
                                           command.name, longest_number));
    return read.value_or(Parameter{});
  }

  const Source& source_;
  Diagnostics diagnostics_;
  std::map<std::string, std::vector<Span>> head_;
};

}  // namespace

std::string to_hex(std::span<const u8> genome) {
  std::string text;
  for (const u8 byte : genome) text += fmt::format("{:02x}", byte);
  return text;
}

Genome read_hex(Span span, Diagnostics& diagnostics) {
  Genome genome;
  const std::string& text = diagnostics.source().text();
  for (std::uint32_t at = span.begin; at < span.end; ++at) {
    if (is_space(text[at])) continue;
    const std::optional<u8> byte = at + 1 < span.end && text[at] != '+'
                                       ? parse_number<u8>(std::string_view(text).substr(at, 2), 16)
                                       : std::nullopt;
    if (!byte) {
      diagnostics.error({at, at}, "expected a byte as two hex digits");
      break;
    }
    genome.push_back(*byte);
    ++at;
  }
  return genome;
}

std::vector<Genome> read_hex_lines(const Source& source) {
  Diagnostics diagnostics(source);
  std::vector<Genome> genomes;
  for (int line = 1; line <= source.line_count() && source.line(line).begin < source.text().size(); ++line)
    genomes.push_back(read_hex(source.line(line), diagnostics));
  diagnostics.finish({});
  return genomes;
}

std::string to_listing(const Language& language, const std::vector<Rule>& rules) {
  std::string text = fmt::format("language {}\n", language.name());
  for (const auto& [key, names] : {std::pair("inputs", language.inputs()), std::pair("outputs", language.outputs())}) {
    if (names.empty()) continue;
    text += key;
    for (const std::string& name : names) text += " " + name;
    text += '\n';
  }
  for (const Rule& rule : rules) {
    text += "\nrule\n";
    for (const Instruction& instruction : rule) {
      const Command& command = language.command(instruction);
      const Parameter& parameter = instruction.parameter;
      text += "  " + command.name;
      if (!parameter.is_absent())
        text += " " + (command.choices.empty() ? parameter.decimal() : command.chosen(parameter));
      text += '\n';
    }
  }
  return text;
}

Listing read_listing(const Source& source, const std::optional<Language>& language) {
  return ListingReader(source).run(language);
}

}  // namespace biota::dsl::evolu
