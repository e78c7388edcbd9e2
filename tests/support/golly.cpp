#include "tests/support/golly.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/io/zip_reader.hpp"
#include "host/patterns/beginning.hpp"
#include "tests/support/backends.hpp"

namespace biota::tests {

std::string run_bgolly(const fs::path& file, const std::string& algorithm, u64 generation, const fs::path& output,
                       const fs::path& rules, u64 step) {
  std::vector<std::string> arguments{"-a", algorithm, "-s", rules.string() + "/", "-m", std::to_string(generation),
                                     "-q"};
  // Without a step, and with nothing to print, it takes the longest steps that it can.
  if (step == 0) arguments.emplace_back("-q");
  if (step > 0) arguments.insert(arguments.end(), {"-i", std::to_string(step)});
  if (!output.empty()) arguments.insert(arguments.end(), {"-o", output});
  arguments.push_back(file);
  const Finished finished = run_program("bgolly", arguments);
  if (finished.status != 0) throw Error("bgolly failed: {}", finished.output);
  return finished.output;
}

std::pair<fs::path, fs::path> CollectionPattern::for_bgolly() const {
  const std::size_t end = path.string().find(".zip/");
  if (end == std::string::npos) return {path, golly_folder / "Rules"};
  const std::string archive = path.string().substr(0, end + 4);
  host::io::ZipReader zip(archive, read_file(archive));
  fs::path rules = golly_folder / "Rules";
  for (const std::string& member : zip.names()) {
    write_file(fs::path(member).filename(), zip.read(member, ~u64{0}));
    if (member.ends_with(".rule")) rules = ".";
  }
  return {path.filename(), rules};
}

std::vector<CollectionPattern> golly_collection() {
  const fs::path root = golly_folder / "Patterns";
  std::vector<CollectionPattern> all;
  const auto add = [&](const fs::path& path) {
    const std::string extension = path.extension();
    if (extension == ".rle" || extension == ".mc" || extension == ".mcl" || extension == ".lif" || extension == ".gz")
      all.push_back({path.lexically_relative(root), path});
  };
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root, ignored)) {
    if (entry.path().parent_path().filename() == "JvN") continue;
    add(entry.path());
    if (entry.path().extension() != ".zip") continue;
    const host::io::ZipReader zip(entry.path(), read_file(entry.path()));
    for (const std::string& member : zip.names()) add(entry.path() / member);
  }
  std::ranges::sort(all, {}, &CollectionPattern::name);
  return all;
}

std::vector<std::string> bgolly_algorithms(const fs::path& file) {
  const host::languages::ModelFile model(file, std::nullopt);
  const host::patterns::Universe universe = host::patterns::read_beginning(model.source(), {}).universe;
  if (!universe.rule_file.empty()) return {"RuleLoader"};
  if (std::holds_alternative<dsl::rules::CountRule>(universe.rule->transition)) return {"Larger than Life"};
  if (!universe.has_two_states()) return {"Generations"};
  // Golly's HashLife has no B0.
  if (universe.background == dsl::rules::Background::blinking) return {"QuickLife"};
  return {"HashLife", "QuickLife"};
}

bool agrees_with_bgolly(const CollectionPattern& pattern, u64 steps) {
  const auto ours = cpu_backend().run(pattern.path);
  ours->advance(steps);
  const auto [file, rules] = pattern.for_bgolly();
  const std::string algorithm = bgolly_algorithms(pattern.path)[0];
  if (algorithm == "QuickLife" || algorithm == "Larger than Life") {
    run_bgolly(file, algorithm, ours->step(), "theirs.rle", rules, 0);
    return runs_in(exported(*ours, "dump", "ours.rle")) == runs_in(read_file("theirs.rle"));
  }
  // A macrocell file is small however many its cells are.
  run_bgolly(file, algorithm, ours->step(), "theirs.mc", rules, 0);
  const auto theirs = reference_backend().run("theirs.mc", {.options = {{"algorithm", "hashlife"}, {"rules", rules}}});
  if (ours->hash() == theirs->hash()) return true;
  // Unlike Golly's window, bgolly does not centre a pattern that gives no place.
  constexpr f64 most_compared = 1e7;
  const host::model::Statistic population = ours->statistics()[0];
  return population.text() == theirs->statistics()[0].text() &&
         (population.number() > most_compared ||
          runs_in(exported(*ours, "dump", "ours.rle")) == runs_in(exported(*theirs, "dump", "theirs.rle")));
}

std::string runs_in(const std::string& rle) {
  std::string runs;
  for (const std::string_view line : split(rle, '\n')) {
    if (!line.starts_with('#') && !line.starts_with("x ")) runs += line;
    if (runs.ends_with('!')) break;
  }
  std::replace(runs.begin(), runs.end(), 'b', '.');
  std::replace(runs.begin(), runs.end(), 'o', 'A');
  return runs;
}

}  // namespace biota::tests
