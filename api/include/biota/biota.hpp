// Biota's public C++ interface. It needs C++17. Whatever fails throws a std::runtime_error, whose text is the
// message that the `biota` command would print.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace biota {

namespace host::model {
class Simulation;
}

std::string version();

struct Options {
  /// auto, reference, cpu or cuda.
  std::string backend = "auto";
  /// 0 is the cores that the process may use.
  int threads = 0;
  std::optional<int> device;
  /// By default 1, or a checkpoint's own.
  std::optional<std::uint64_t> seed;
  /// As `--lang`.
  std::optional<std::string> language;
  /// As `--set`.
  std::map<std::string, std::string> settings;
  /// A language's own options, without their dashes, such as {"init", "glider"}. A flag has an empty value.
  /// Any model also takes "until" and "every", which give it a goal.
  std::vector<std::pair<std::string, std::string>> options;
  /// They are given whole lines: warnings, and what a program prints. By default both are dropped.
  std::function<void(const std::string&)> warn;
  std::function<void(const std::string&)> print;
  /// False is as `--no-tune`.
  bool tune = true;
};

using Number = std::variant<std::int64_t, double>;

/// One field of an automaton's cells. Row i is y = first_y + i, and column j is x = first_x + j.
struct Field {
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// Row by row: booleans, ints or floats.
  std::variant<std::vector<std::uint8_t>, std::vector<std::int32_t>, std::vector<double>> values;
  std::int64_t first_x = 0;
  std::int64_t first_y = 0;
};

/// A running model of any kind, for one thread at a time.
class Model {
 public:
  /// A program, a pattern or a checkpoint. With an empty path, an option such as "rule" stands in for it.
  static Model open(const std::filesystem::path& file, const Options& options = {});
  /// Messages call the text `name`, and files that it names are looked for beside that.
  static Model from_text(const std::string& text, const Options& options = {}, const std::string& name = "text");

  Model(Model&& other) noexcept;
  Model& operator=(Model&& other) noexcept;
  ~Model();

  /// It stops early at the model's goal, or if `carry_on` gives false. That is asked several times a second.
  void advance(std::uint64_t steps, const std::function<bool()>& carry_on = {});
  /// The same for a count of any size, as "1000", "1e30" or "2^100". Only HashLife can take more than 2^64.
  void leap(const std::string& steps, const std::function<bool()>& carry_on = {});

  std::string kind() const;
  /// Under `auto` it may change as the model runs.
  std::string backend() const;
  std::string description() const;
  std::uint64_t seed() const;
  /// No more than 2^63. `step_digits` gives any.
  std::uint64_t step() const;
  std::string step_digits() const;
  bool has_reached_goal() const;
  /// 16 hex digits, the same on every back end.
  std::string hash();
  /// The statistics, and then any outcome, such as a period.
  std::vector<std::pair<std::string, Number>> statistics();
  /// Those that are whole and past 2^63, as digits. `statistics` gives the nearest float.
  std::vector<std::pair<std::string, std::string>> large_statistics();

  /// None unless it is an automaton.
  std::vector<std::string> field_names() const;
  /// The whole grid, or of an unbounded plane the box round its live cells.
  Field field(const std::string& name);
  /// The values must be of the field's type, and lie within the grid.
  void set_field(const std::string& name, const Field& field);

  /// A picture of the whole, as the bytes of a PNG. A `scale` of 0 is the model's own pixels to a unit.
  std::string png(int scale = 0, int longest_side = 4096);
  /// A checkpoint if the name ends in .biota, and otherwise as `--dump`.
  void save(const std::filesystem::path& file);

  /// For code that is built with Biota's source. It is not part of the stable interface.
  host::model::Simulation& simulation() const;

 private:
  struct State;
  explicit Model(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace biota
