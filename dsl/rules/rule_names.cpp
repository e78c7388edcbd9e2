#include "dsl/rules/rule_names.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "dsl/rules/marked_rules.hpp"

namespace biota::dsl::rules {
namespace {

/// The names under which Golly, MCell and the LifeWiki list them, in letters and digits alone.
constexpr std::pair<std::string_view, std::string_view> well_known_rules[] = {
    // clang-format off
    {"conway", "B3/S23"}, {"conwayslife", "B3/S23"}, {"conwaylife", "B3/S23"}, {"gameoflife", "B3/S23"},
    {"conwaysgameoflife", "B3/S23"}, {"life", "B3/S23"},
    {"2x2", "B36/S125"}, {"34life", "B34/S34"}, {"amoeba", "B357/S1358"}, {"anneal", "B4678/S35678"},
    {"assimilation", "B345/S4567"}, {"coagulations", "B378/S235678"}, {"coral", "B3/S45678"},
    {"daynight", "B3678/S34678"}, {"dayandnight", "B3678/S34678"}, {"diamoeba", "B35678/S5678"},
    {"dotlife", "B3/S023"}, {"drylife", "B37/S23"}, {"eightlife", "B3/S238"}, {"flock", "B3/S12"},
    {"fredkin", "B1357/S02468"}, {"gnarl", "B1/S1"}, {"highlife", "B36/S23"}, {"honeylife", "B38/S238"},
    {"justfriends", "B2-a/S12"}, {"lifewithoutdeath", "B3/S012345678"}, {"livefreeordie", "B2/S0"},
    {"longlife", "B345/S5"}, {"maze", "B3/S12345"}, {"mazectric", "B3/S1234"}, {"morley", "B368/S245"},
    {"move", "B368/S245"}, {"pedestrianlife", "B38/S23"}, {"persianrug", "B234/S"}, {"pseudolife", "B357/S238"},
    {"replicator", "B1357/S1357"}, {"seeds", "B2/S"}, {"serviettes", "B234/S"}, {"stains", "B3678/S235678"},
    {"tlife", "B3/S2-i34q"}, {"vote", "B5678/S45678"}, {"walledcities", "B45678/S2345"},
    // Generations.
    {"banners", "2367/3457/5"}, {"bloomerang", "234/34678/24"}, {"briansbrain", "/2/3"},
    {"caterpillars", "124567/378/4"}, {"cooties", "23/2/8"}, {"fireworks", "2/13/21"}, {"frogs", "12/34/3"},
    {"lava", "12345/45678/8"}, {"lines", "012345/458/3"}, {"starwars", "345/2/4"}, {"sticks", "3456/2/6"},
    {"transers", "345/26/5"}, {"xtasy", "1456/2356/16"},
    // Larger than Life.
    {"bosco", "R5,C0,M1,S34..58,B34..45,NM"}, {"boscosrule", "R5,C0,M1,S34..58,B34..45,NM"},
    {"bugs", "R5,C0,M1,S34..58,B34..45,NM"}, {"bugsmovie", "R10,C0,M1,S123..212,B123..170,NM"},
    {"globe", "R8,C0,M0,S163..223,B74..252,NM"}, {"majority", "R4,C0,M1,S41..81,B41..81,NM"},
    {"majorly", "R7,C0,M1,S113..225,B113..225,NM"}, {"waffle", "R7,C0,M1,S100..200,B75..170,NM"},
    // clang-format on
};

/// Whether the text is births and survivals, or the like, and then one of the endings.
bool is_counts_then(std::string_view text, std::string_view letters, std::initializer_list<std::string_view> endings) {
  const std::string allowed = "0123456789/bsc" + std::string(letters);
  return text.find('/') != std::string_view::npos &&
         std::any_of(endings.begin(), endings.end(), [&](std::string_view ending) {
           return text.ends_with(ending) && has_only(text.substr(0, text.size() - ending.size()), allowed);
         });
}

}  // namespace

std::optional<std::string> rule_called(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return c == '_' || (!is_letter(c) && !is_digit(c)); });
  const std::string_view suffix = marking_suffix(plain);
  plain.resize(plain.size() - suffix.size());
  for (const auto& [known, rule] : well_known_rules) {
    if (known == plain) return std::string(rule).append(suffix);
  }
  return std::nullopt;
}

std::optional<std::string_view> lacking_family(const std::string& text) {
  constexpr std::string_view hensel = "-aeijknqrtwyz";
  if (text.find('|') != std::string::npos) return "alternating rules";
  if (text.starts_with("ms,d") || (text.starts_with('m') && std::count(text.begin(), text.end(), ',') >= 15))
    return "Margolus rules";
  if (text.starts_with("3d") && text.find('/') != std::string::npos) return "rules in three dimensions";
  if (is_counts_then(text, "xyz", {"l", "le", "lv", "li", "lo", "lb", "lr"})) return "triangular rules";
  if (is_counts_then(text, "", {"ht"})) return "tripod rules";
  if (is_counts_then(text, "-omp", {"h"}) && text.find_first_of("omp") != std::string::npos)
    return "isotropic hexagonal rules";
  if (is_counts_then(text, hensel, {"investigator"})) return "Investigator rules";
  if (text.find("/f") != std::string::npos && text.find("/k") != std::string::npos) return "BSFKL rules";
  return std::nullopt;
}

}  // namespace biota::dsl::rules
