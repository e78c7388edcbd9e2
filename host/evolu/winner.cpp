#include "host/evolu/winner.hpp"

#include "dsl/evolu/strip.hpp"
#include "host/evolu/evaluator.hpp"

namespace biota::host::evolu {
namespace {

using Rules = std::vector<dsl::evolu::Rule>;

/// The steps that the reference may take in all, which is a second or two.
constexpr std::size_t effort = 3'000'000;

class Simplifier {
 public:
  Simplifier(const dsl::evolu::Task& task, const Genome& genome)
      : language_(task.language),
        evaluator_(task.language, task.tests, {}),
        rules_(strip(language_, language_.decode(genome))),
        tries_(effort / task.tests.size()),
        score_(score_of(rules_)) {}

  Rules run() {
    while (tries_ > 0 && (drop_a_rule() || drop_commands(false) || drop_commands(true)))
      rules_ = strip(language_, rules_);
    return rules_;
  }

 private:
  i64 score_of(const Rules& rules) { return evaluator_.score(std::vector<Genome>{language_.encode(rules)})[0]; }

  bool accept(const Rules& shorter) {
    if (tries_ == 0) return false;
    --tries_;
    const i64 score = score_of(shorter);
    if (score < score_) return false;
    score_ = score;
    rules_ = shorter;
    return true;
  }

  bool drop_a_rule() {
    for (i64 i = 0; i < std::ssize(rules_); ++i) {
      Rules shorter = rules_;
      shorter.erase(shorter.begin() + i);
      if (accept(shorter)) return true;
    }
    return false;
  }

  bool drop_commands(bool in_pairs) {
    std::vector<std::pair<std::size_t, i64>> places;
    for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
      for (i64 i = 0; i < std::ssize(rules_[rule]); ++i) places.emplace_back(rule, i);
    }
    const auto without = [&](Rules rules, std::size_t place) {
      dsl::evolu::Rule& rule = rules[places[place].first];
      rule.erase(rule.begin() + places[place].second);
      return rules;
    };
    for (std::size_t later = 0; later < places.size() && tries_ > 0; ++later) {
      const Rules shorter = without(rules_, later);
      if (!in_pairs && accept(shorter)) return true;
      for (std::size_t earlier = 0; earlier < later && in_pairs; ++earlier) {
        if (accept(without(shorter, earlier))) return true;
      }
    }
    return false;
  }

  const Language& language_;
  Evaluator evaluator_;
  Rules rules_;
  std::size_t tries_;
  i64 score_;
};

}  // namespace

Rules simplify(const dsl::evolu::Task& task, const Genome& genome) { return Simplifier(task, genome).run(); }

}  // namespace biota::host::evolu
