#include "dsl/critter/critter_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "dsl/critter/parser.hpp"
#include "dsl/critter/printer.hpp"

namespace biota::dsl::critter {
namespace {

using namespace kernels::critters;

constexpr std::pair<std::string_view, MemoryEntry> attribute_lines[] = {
    {"memsize", memsize_entry}, {"defense", defense_entry}, {"offense", offense_entry},
    {"size", size_entry},       {"energy", energy_entry},   {"posture", posture_entry}};

/// A name and a colon that is not the start of ":=".
bool is_attribute_line(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view name = text.substr(0, colon);
  return colon != std::string_view::npos && text.substr(colon, 2) != ":=" &&
         std::all_of(name.begin(), name.end(), [](char c) { return is_letter(c) || is_space(c); });
}

class HeadingReader {
 public:
  HeadingReader(Diagnostics& diagnostics, const Laws& laws) : diagnostics_(diagnostics), laws_(laws) {}

  /// Gives the offset at which the rules start.
  std::uint32_t read(CritterFile& critter) {
    const Source& source = diagnostics_.source();
    auto rules_start = static_cast<std::uint32_t>(source.text().size());
    for (int number = 1; number <= source.line_count(); ++number) {
      const Line line(source, number);
      if (is_attribute_line(line.rest())) {
        read_attribute(line, critter);
      } else if (!line.empty()) {
        rules_start = source.line(number).begin;
        break;
      }
    }
    settle(critter.fixed);
    return rules_start;
  }

 private:
  void read_attribute(Line line, CritterFile& critter) {
    const std::string_view written = line.take_until(':');
    const std::string name = lower_case(written);
    if (name == "species") {
      if (std::exchange(has_species_, true)) warn_of_repeat(line, written);
      if (!line.empty()) critter.species = line.rest();
      return;
    }
    std::vector<std::string> known{"species"};
    for (const auto& attribute : attribute_lines) known.emplace_back(attribute.first);
    if (std::count(known.begin(), known.end(), name) == 0) {
      const std::string hint = suggestion(name, known);
      const std::string message = fmt::format("a critter has no attribute '{}'", written);
      (hint.empty() ? diagnostics_.warning(line.span_of(written), message + ", so this line is ignored")
                    : diagnostics_.error(line.span_of(written), message))
          .help(hint);
      return;
    }
    if (given_.contains(name)) warn_of_repeat(line, written);
    if (const auto value = read_int(line, line.rest(), "the " + name, diagnostics_))
      given_[name] = {*value, line.span_of(line.rest())};
  }

  void warn_of_repeat(const Line& line, std::string_view name) {
    diagnostics_.warning(line.span_of(name), fmt::format("'{}' is given twice; this one stands", lower_case(name)));
  }

  void settle(FixedMemory& fixed) {
    fixed[pass_entry] = 1;
    fixed[memsize_entry] = value_of("memsize", laws_.min_memory, laws_.min_memory, max_memory);
    fixed[defense_entry] = value_of("defense", 1, 1, max_ability);
    fixed[offense_entry] = value_of("offense", 1, 1, max_ability);
    fixed[size_entry] = value_of("size", 1, 1, max_size);
    const auto cap = static_cast<i32>(std::min<i64>(i64{fixed[size_entry]} * laws_.energy_per_size, max_int));
    fixed[energy_entry] = value_of("energy", std::min(laws_.initial_energy, cap), 1, cap);
    fixed[posture_entry] = value_of("posture", 0, 0, 99);
    if (!defaulted_.empty())
      diagnostics_.warning({}, "some attributes are missing, so the critter gets " + list_words(defaulted_));
  }

  i32 value_of(const std::string& name, i32 fallback, i32 lowest, i32 highest) {
    const auto found = given_.find(name);
    if (found == given_.end()) {
      defaulted_.push_back(fmt::format("{}: {}", name, fallback));
      return fallback;
    }
    const auto [value, span] = found->second;
    const i32 kept = std::clamp(value, lowest, highest);
    if (kept == value) return value;
    Diagnostic& warning = diagnostics_.warning(
        span, fmt::format("{} must be from {} to {}, so it is taken as {}", name, lowest, highest, kept));
    if (name == "memsize" && value == 7 && laws_.dialect.has_tag) {
      warning.help(
          "memsize 7 marks a critter written for the course's later rules, which differ: they have no TAG, so "
          "mem[6] is the posture and mem[7] is free, and appearances are laid out otherwise. For those, use --dialect "
          "fall-2025");
    }
    return kept;
  }

  Diagnostics& diagnostics_;
  const Laws& laws_;
  std::map<std::string, std::pair<i32, Span>> given_;
  std::vector<std::string> defaulted_;
  bool has_species_ = false;
};

}  // namespace

bool is_possible(const FixedMemory& fixed, const Laws& laws) {
  const auto within = [&](MemoryEntry entry, i64 lowest, i64 highest) {
    return fixed[entry] >= lowest && fixed[entry] <= highest;
  };
  return within(memsize_entry, laws.min_memory, max_memory) && within(defense_entry, 1, max_ability) &&
         within(offense_entry, 1, max_ability) && within(size_entry, 1, max_size) &&
         within(energy_entry, 1, i64{fixed[size_entry]} * laws.energy_per_size) && within(pass_entry, 1, 1) &&
         within(tag_entry, 0, laws.dialect.has_tag ? 99 : 0) && within(posture_entry, 0, 99);
}

CritterFile read_critter(const Source& source, const Laws& laws, const WarningSink& warn) {
  Diagnostics diagnostics(source);
  CritterFile critter{std::filesystem::path(source.name()).stem().string()};
  Node rules = parse_rules(diagnostics, laws.dialect, HeadingReader(diagnostics, laws).read(critter));
  diagnostics.finish(warn);
  critter.rules = share(std::move(rules));
  return critter;
}

std::string to_text(const CritterFile& critter, Dialect dialect) {
  std::string species = critter.species;
  std::replace(species.begin(), species.end(), '\n', ' ');
  std::string text = dialect.names_species ? fmt::format("species: {}\n", species) : "";
  for (const auto& [name, entry] : attribute_lines) text += fmt::format("{}: {}\n", name, critter.fixed[entry]);
  return text + to_text(critter.rules->tree, dialect);
}

bool looks_like_critter(const Source& source) {
  for (int number = 1; number <= source.line_count(); ++number) {
    Line line(source, number);
    if (line.empty()) continue;
    if (line.rest().find("-->") != std::string_view::npos && line.rest().find_first_of("<=>") < line.rest().find("-->"))
      return true;
    if (!is_attribute_line(line.rest())) return false;
    if (const std::string name = lower_case(line.take_until(':')); name == "memsize" || name == "defense") return true;
  }
  return false;
}

}  // namespace biota::dsl::critter
