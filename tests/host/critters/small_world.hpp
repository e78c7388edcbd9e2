// A fixture for worlds of a few critters, whose results can be worked out by hand.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/critters.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {

using Ints = std::vector<int>;

/// One rule and these abilities make a complexity of 1 x 2 + 2 x 25 = 52.
struct Beast {
  std::string rules = "1 = 0 --> wait;";
  /// Column, row and direction.
  Ints at{5, 8, 0};
  int energy = 300;
  int size = 1;
  int offense = 1;
  int defense = 1;
  int posture = 0;
};

inline std::string always(const std::string& command) { return "1 = 1 --> " + command + ";"; }

class SmallWorldTest : public BackendTest {
 protected:
  /// Critters take turns in the order given, and have the ids 1, 2, ...
  void run(const std::vector<Beast>& beasts, const std::string& more = "", u64 steps = 1) {
    const bool gives_row_first = dialect_ == "spring-2014";
    std::string world = "size " + size_ + "\n" + more + "\n";
    for (std::size_t i = 0; i < beasts.size(); ++i) {
      const Beast& beast = beasts[i];
      write_file(fmt::format("{}.txt", i),
                 fmt::format("memsize: 20\ndefense: {}\noffense: {}\nsize: {}\nenergy: {}\nposture: {}\n{}",
                             beast.defense, beast.offense, beast.size, beast.energy, beast.posture, beast.rules));
      world += fmt::format("critter {}.txt {} {} {}\n", i, beast.at[gives_row_first ? 1 : 0],
                           beast.at[gives_row_first ? 0 : 1], beast.at[2]);
    }
    write_file("test.world", world);
    request_.options.erase("dialect");
    request_.options.emplace("dialect", dialect_);
    simulation_ = GetParam().run("test.world", request_);
    simulation_->advance(steps);
    dump_ = nlohmann::json::parse(exported(*simulation_, "dump", "d.json"));
  }

  const nlohmann::json& critter(int id) const {
    for (const nlohmann::json& one : dump_["critters"]) {
      if (one["id"] == id) return one;
    }
    throw Error("critter {} is not alive", id);
  }
  int mem(int id, int entry) const { return critter(id)["mem"][entry]; }
  int energy(int id) const { return mem(id, 4); }
  Ints place(int id) const { return {critter(id)["col"], critter(id)["row"], critter(id)["direction"]}; }
  std::size_t population() const { return dump_["critters"].size(); }

  int food(int column, int row) const {
    for (const nlohmann::json& one : dump_["food"]) {
      if (one["col"] == column && one["row"] == row) return one["amount"];
    }
    return 0;
  }

  /// What the last of the critters makes of each expression.
  Ints values(const std::vector<std::string>& expressions, std::vector<Beast> beasts = {{}},
              const std::string& more = "") {
    std::string updates;
    for (std::size_t i = 0; i < expressions.size(); ++i)
      updates += fmt::format("mem[{}] := {} ", 8 + i, expressions[i]);
    beasts.back().rules = always(updates + "wait");
    run(beasts, more);
    const Ints memory = critter(static_cast<int>(beasts.size()))["mem"];
    return {memory.begin() + 8, memory.begin() + 8 + std::ssize(expressions)};
  }

  ScratchFolder scratch_;
  std::string dialect_ = "fall-2014";
  std::string size_ = "12 16";
  host::model::Request request_{{{"MUTATION_RATE", "0"}}};
  std::unique_ptr<host::model::Simulation> simulation_;
  nlohmann::json dump_;
};

}  // namespace biota::tests
