#include "host/automata/dump.hpp"

#include "base/error.hpp"
#include "host/automata/rle.hpp"
#include "host/io/json.hpp"
#include "host/io/npy.hpp"
#include "host/io/npz.hpp"

namespace biota::host::automata {
namespace {

std::string json_value(const dsl::cell::Field& field, Value value) {
  if (field.type == Type::boolean) return value.as_bool() ? "true" : "false";
  if (field.type == Type::real) return io::json_float(value.as_float());
  return field.labels.empty() ? std::to_string(value.as_int()) : io::json_text(field.labels.at(value.as_int()));
}

void write_json(Rows& engine, const DumpMembers& members, io::OutputFile& file) {
  const Shape& shape = engine.shape();
  const RowFormat format(shape);
  file.write("{");
  for (const auto& [name, value] : members) file.write(fmt::format("{}: {}, ", io::json_text(name), value));
  file.write("\"fields\": {");
  for (int field = 0; field < shape.field_count(); ++field) {
    file.write(fmt::format("{}\n{}: [", field == 0 ? "" : ",", io::json_text(shape.fields[field].name)));
    engine.visit_rows(0, shape.y.size, [&](i64 y, std::span<const u8> row) {
      file.write(y == 0 ? "\n[" : ",\n[");
      for (i64 x = 0; x < shape.x.size; ++x) {
        if (x > 0) file.write(",");
        file.write(json_value(shape.fields[field], format.value(row, field, x)));
      }
      file.write("]");
    });
    file.write("]");
  }
  file.write("}}\n");
}

std::string_view numpy_type(Type type) { return type == Type::boolean ? "|b1" : type == Type::real ? "<f8" : "<i4"; }

/// As NumPy lays them out.
void write_values(Rows& engine, int field, const std::function<void(std::string_view)>& write) {
  const Shape& shape = engine.shape();
  const RowFormat format(shape);
  const Type type = shape.fields[field].type;
  std::string flags;
  engine.visit_rows(0, shape.y.size, [&](i64 /*y*/, std::span<const u8> row) {
    if (type != Type::boolean) {
      const i64 size = type == Type::real ? 8 : 4;
      return write(system::as_chars(format.field_in(row, field).subspan(size * shape.x.rim, size * shape.x.size)));
    }
    flags.resize(shape.x.size);
    for (i64 x = 0; x < shape.x.size; ++x) flags[x] = static_cast<char>(format.value(row, field, x).bits);
    write(flags);
  });
}

void write_npz(Rows& engine, const DumpMembers& members, io::OutputFile& file) {
  const Shape& shape = engine.shape();
  io::NpzWriter archive(file);
  for (int field = 0; field < shape.field_count(); ++field) {
    archive.begin_array(shape.fields[field].name, numpy_type(shape.fields[field].type), shape.y.size, shape.x.size);
    write_values(engine, field, [&](std::string_view bytes) { archive.write(bytes); });
  }
  archive.finish(members.empty() ? "" : io::json_object(members));
}

void write_npy(Rows& engine, io::OutputFile& file) {
  const Shape& shape = engine.shape();
  file.write(io::npy_header(numpy_type(shape.fields[0].type), shape.y.size, shape.x.size));
  write_values(engine, 0, [&](std::string_view bytes) { file.write(bytes); });
}

}  // namespace

void check_dump_format(const Shape& shape, const std::filesystem::path& path) {
  const std::string extension = io::extension_of(path);
  if (extension == ".json" || extension == ".npz") return;
  if (extension != ".rle" && extension != ".npy")
    throw Error("cannot write {}: an automaton's dump must end in .json, .npz or .rle, or for one field in .npy",
                path.string());
  if (extension == ".npy" && shape.fields.size() != 1)
    throw Error("cannot write {}: a .npy holds one field, and the automaton has {}. Use .npz", path.string(),
                shape.fields.size());
  if (extension == ".rle" && (shape.fields.size() != 1 || shape.fields[0].type == Type::real)) {
    throw Error(
        "cannot write {}: RLE holds one field of small whole numbers, which is not this automaton's state. "
        "Use .json or .npz",
        path.string());
  }
}

void write_dump(Rows& rows, const std::filesystem::path& path, u64 step, const DumpMembers& members,
                io::OutputFile& file) {
  const std::string extension = io::extension_of(path);
  if (extension == ".json") return write_json(rows, members, file);
  if (extension == ".npz") return write_npz(rows, members, file);
  extension == ".npy" ? write_npy(rows, file) : write_rle(rows, step, file);
}

}  // namespace biota::host::automata
