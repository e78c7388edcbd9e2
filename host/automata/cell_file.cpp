#include "host/automata/cell_file.hpp"

#include <algorithm>

#include "dsl/rules/apgcode.hpp"
#include "dsl/rules/macrocell.hpp"
#include "dsl/rules/rule_file.hpp"
#include "host/automata/json_cells.hpp"
#include "host/io/matrix.hpp"
#include "host/io/npy.hpp"
#include "host/io/zip_reader.hpp"
#include "host/system/memory.hpp"

namespace biota::host::automata {
namespace {

namespace fs = std::filesystem;
using dsl::rules::largest_pattern_file;

bool has_extension(const fs::path& name, std::initializer_list<std::string_view> extensions) {
  return std::count(extensions.begin(), extensions.end(), io::extension_of(name)) > 0;
}

/// The file itself, or the archive whose name its path goes through.
fs::path file_on_disk(const fs::path& path) {
  std::error_code ignored;
  for (fs::path outer = path.parent_path(); outer.has_relative_path(); outer = outer.parent_path()) {
    if (fs::is_regular_file(outer, ignored) && has_extension(outer, {".zip"})) return outer;
  }
  return path;
}

Source source_of(const std::string& name, std::string bytes) {
  bytes = gunzipped(name, std::move(bytes), largest_pattern_file);
  return is_binary_cell_file(bytes) ? Source::of_binary(name, std::move(bytes)) : Source::of_text(name, bytes);
}

void read_text(const Source& source, const WarningSink& warn, CellFile& file) {
  if (looks_like_json_cells(source) || (has_extension(source.name(), {".json"}) && !looks_like_cell_file(source)))
    return read_json_cells(source, warn, file);
  if (!dsl::rules::looks_like_pattern(source) &&
      (io::looks_like_matrix(source) || has_extension(source.name(), {".csv", ".tsv"}))) {
    file.arrays.push_back(io::read_matrix(source, warn));
    return;
  }
  file.pattern = dsl::rules::read_pattern(source, {}, warn);
}

/// Anything but a zip archive.
void read_single(const Source& source, const WarningSink& warn, CellFile& file) {
  if (!source.is_binary()) {
    read_text(source, warn, file);
  } else if (io::is_png(source.text())) {
    file.picture = io::read_png_samples(source.name(), source.text());
  } else if (io::is_npy(source.text())) {
    file.arrays.push_back(io::read_npy(source.name(), source.text()));
    file.is_top_first = false;
  } else {
    throw Error("{} is an archive within an archive. Unpack it first", source.name());
  }
}

void read_npz(io::ZipReader& zip, CellFile& file) {
  for (const std::string& member : zip.names()) {
    file.arrays.push_back(io::read_npy(fmt::format("{}/{}", file.name, member), zip.read(member, ~u64{0})));
    file.arrays.back().name = fs::path(member).replace_extension();
  }
  file.is_top_first = false;
  read_json_setting(zip.comment(), file);
}

/// The archive's one pattern, or failing that its one rule.
std::string only_pattern(const std::string& archive, const std::vector<std::string>& names) {
  for (const std::initializer_list<std::string_view> extensions :
       {std::initializer_list<std::string_view>{".rle", ".cells", ".lif", ".life", ".l", ".mc", ".mcl", ".gz"},
        {".rule", ".table", ".tree"},
        {".csv", ".tsv", ".json", ".npy", ".png", ".txt", ""}}) {
    std::vector<std::string> found;
    std::copy_if(names.begin(), names.end(), std::back_inserter(found),
                 [&](const std::string& name) { return has_extension(name, extensions); });
    if (found.size() == 1) return found[0];
    if (found.empty()) continue;
    constexpr std::size_t most_listed = 12;
    const std::size_t count = found.size();
    found.resize(std::min(count, most_listed));
    if (count > most_listed) found.emplace_back("...");
    throw Error("{} holds {} files to choose from: {}. Name one, as in '{}/{}'", archive, count, list_words(found),
                archive, found[0]);
  }
  throw Error("{} holds no pattern", archive);
}

/// As Golly's archives do, it may hold the rules that its pattern needs.
void read_archive(const Source& source, const WarningSink& warn, CellFile& file) {
  const std::string archive = file_on_disk(source.name());
  io::ZipReader zip(archive, source.text());
  const std::vector<std::string>& names = zip.names();
  if (!names.empty() && archive == source.name() &&
      std::all_of(names.begin(), names.end(), [](const std::string& name) { return name.ends_with(".npy"); }))
    return read_npz(zip, file);

  const std::string chosen = archive == source.name() ? only_pattern(archive, names)
                                                      : fs::path(source.name()).lexically_relative(archive).string();
  if (std::count(names.begin(), names.end(), chosen) == 0) throw Error("{} has no file {}", archive, chosen);
  const auto unpack = [&](const std::string& name, u64 limit) {
    return source_of(fmt::format("{}/{}", archive, name), zip.read(name, limit));
  };
  file.member = unpack(chosen, largest_pattern_file);
  file.name = file.member->name();
  if (dsl::rules::looks_like_rule_file(*file.member)) {
    file.pattern.rule = dsl::rules::rule_name_in(*file.member);
  } else {
    read_single(*file.member, warn, file);
  }
  for (const std::string_view extension : {".rule", ".table", ".tree"}) {
    for (const std::string& name : names) {
      if (has_extension(name, {extension})) file.pattern.rule_files.push_back(unpack(name, Source::max_bytes));
    }
  }
  for (const std::string& name : names) {
    if (warn && has_extension(name, {".lua", ".py", ".pl"}))
      warn_of(warn, fmt::format("its script {} is not run", name), archive);
  }
}

}  // namespace

bool is_binary_cell_file(std::string_view bytes) { return io::is_zip(bytes) || io::is_npy(bytes) || io::is_png(bytes); }

bool looks_like_cell_file(const Source& source) {
  return source.is_binary() || looks_like_json_cells(source) || dsl::rules::looks_like_pattern(source) ||
         io::looks_like_matrix(source);
}

std::optional<Source> cells_called(const fs::path& name, const model::Request& request) {
  std::error_code ignored;
  if (fs::exists(name, ignored)) return std::nullopt;
  if (dsl::rules::is_apgcode(name.string()) && !name.has_extension()) return Source(name, name.string());
  const fs::path archive = file_on_disk(name);
  if (archive == name) return std::nullopt;
  if (request.on_reading) request.on_reading(archive);
  std::string bytes = read_bytes(archive, largest_pattern_file);
  if (!io::is_zip(bytes)) throw Error("{} is not a zip archive", archive.string());
  return Source::of_binary(name, std::move(bytes));
}

Source read_cell_source(const fs::path& path, const model::Request& request) {
  if (std::optional<Source> source = cells_called(path, request)) return std::move(*source);
  if (request.on_reading) request.on_reading(path);
  return source_of(input_name(path), read_bytes(path, largest_pattern_file));
}

CellFile read_unexpanded(const Source& source, const WarningSink& warn) {
  CellFile file{source.name(), file_on_disk(source.name()).parent_path()};
  (source.is_binary() && io::is_zip(source.text()) ? read_archive : read_single)(source, warn, file);
  return file;
}

CellFile read_cell_file(const Source& source, const WarningSink& warn) {
  CellFile file = read_unexpanded(source, warn);
  expand_tree(file.pattern, file.name, [&](const dsl::cell::Box& bounds, f64 runs) {
    // Two buffers of a bit to a cell, and the runs while they are read and placed.
    system::require_memory(bounds.area() / 4 + 128 * runs,
                           fmt::format("{}, which is {} x {} cells,", file.name, bounds.width(), bounds.height()));
  });
  return file;
}

}  // namespace biota::host::automata
