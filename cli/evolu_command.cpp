// biota evolu trace, show, assemble and evaluate
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/strip.hpp"
#include "dsl/evolu/text_form.hpp"
#include "host/evolu/evaluator.hpp"
#include "host/io/json.hpp"

namespace biota::cli {
namespace {

using dsl::evolu::Genome;
using dsl::evolu::StoredProgram;

std::vector<std::string> names_in(std::string_view list) {
  std::vector<std::string> names;
  if (trim(list).empty()) return names;
  for (const std::string_view name : split(list, ',')) names.emplace_back(trim(name));
  return names;
}

/// The language that the options give, if they do. `name` is for want of a better.
std::optional<dsl::evolu::Language> given_language(const EvoluArguments& arguments, const std::string& name) {
  if (arguments.task) return dsl::evolu::read_task(Source::read(*arguments.task), {}, report).language;
  if (!arguments.inputs || !arguments.outputs) return std::nullopt;
  try {
    return dsl::evolu::Language::with_standard_pack(arguments.language.value_or(name), names_in(*arguments.inputs),
                                                    names_in(*arguments.outputs));
  } catch (const Error& error) {
    throw UsageError("{}", error.what());
  }
}

dsl::evolu::Language needed_language(const EvoluArguments& arguments, const std::string& name) {
  std::optional<dsl::evolu::Language> language = given_language(arguments, name);
  if (!language) throw UsageError("bytes do not name their signals: give --task, or --inputs and --outputs");
  return std::move(*language);
}

struct LoadedProgram {
  dsl::evolu::Language language;
  Genome genome;
};

/// From `--hex`, a source or a listing.
LoadedProgram load_program(const EvoluArguments& arguments) {
  if (arguments.hex) {
    const Source source("--hex", *arguments.hex);
    Diagnostics diagnostics(source);
    Genome genome = dsl::evolu::read_hex({0, static_cast<std::uint32_t>(source.text().size())}, diagnostics);
    diagnostics.finish(report);
    return {needed_language(arguments, "STANDARD"), std::move(genome)};
  }
  if (arguments.file.empty()) throw UsageError("give a FILE or --hex");
  const std::string bytes = read_bytes(arguments.file);
  const std::string where = arguments.file.string();
  if (!bytes.starts_with(StoredProgram::prefix) && host::io::extension_of(arguments.file) != ".evolu") {
    const dsl::evolu::Listing listing =
        dsl::evolu::read_listing(Source(where, bytes), given_language(arguments, "STANDARD"));
    return {listing.language, listing.language.encode(listing.rules)};
  }
  dsl::evolu::Languages known;
  const dsl::evolu::Language& language =
      known.add(needed_language(arguments, StoredProgram::read(bytes, where).language));
  return {language, known.compile(bytes, where).genome()};
}

}  // namespace

int evolu_trace_command(const EvoluArguments& arguments) {
  const auto [language, genome] = load_program(arguments);
  host::evolu::Evaluator evaluator(language, host::evolu::tests_of_signals(language, names_in(arguments.signals)),
                                   host::device::open_backend(arguments.backend, report), report);
  std::string text;
  for (const std::vector<std::string>& step : evaluator.trace(genome)) {
    text += text.empty() ? "[[" : ", [";
    for (const std::string& output : step) text += (&output == step.data() ? "" : ", ") + host::io::json_text(output);
    text += ']';
  }
  print(text + "]\n");
  return success;
}

int evolu_show_command(const EvoluArguments& arguments) {
  const auto [language, genome] = load_program(arguments);
  print(to_listing(language, arguments.strip ? strip(language, language.decode(genome)) : language.decode(genome)));
  return success;
}

int evolu_assemble_command(const EvoluArguments& arguments) {
  const auto [language, genome] = load_program(arguments);
  if (arguments.out) {
    std::error_code ignored;
    if (std::filesystem::equivalent(*arguments.out, arguments.file, ignored))
      throw UsageError("{} is the file being read, and writing to it would destroy it", arguments.out->string());
    host::io::OutputFile file(*arguments.out);
    file.write(dsl::evolu::Program(language, genome).to_source());
    file.publish();
  }
  print(dsl::evolu::to_hex(genome) + "\n");
  return success;
}

int evolu_evaluate_command(const EvoluArguments& arguments) {
  const dsl::evolu::Task task = dsl::evolu::read_task(Source::read(arguments.task.value_or("")), {}, report);
  const std::vector<Genome> genomes = dsl::evolu::read_hex_lines(Source::read(arguments.file));
  host::evolu::Evaluator evaluator(task.language, task.tests, host::device::open_backend(arguments.backend, report),
                                   report);
  std::string text;
  for (const i64 score : evaluator.score(genomes)) text += fmt::format("{}\n", score);
  print(text);
  return success;
}

}  // namespace biota::cli
