#include "host/automata/dump.hpp"

#include "dsl/common/error.hpp"
#include "host/automata/rle.hpp"
#include "host/io/json.hpp"
#include "host/io/npz.hpp"

namespace biota::host::automata {
namespace {

std::string json_value(const dsl::cell::Field& field, Value value) {
  if (field.type == Type::boolean) return value.as_bool() ? "true" : "false";
  if (field.type == Type::real) return io::json_float(value.as_float());
  return field.labels.empty() ? std::to_string(value.as_int()) : io::json_text(field.labels.at(value.as_int()));
}

void write_json(Rows& engine, const std::string& members, io::OutputFile& file) {
  const Shape& shape = engine.shape();
  const RowFormat format(shape);
  file.write("{" + members + "\"fields\": {");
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

void write_npz(Rows& engine, io::OutputFile& file) {
  const Shape& shape = engine.shape();
  const RowFormat format(shape);
  io::NpzWriter archive(file);
  std::string flags;
  for (int field = 0; field < shape.field_count(); ++field) {
    const Type type = shape.fields[field].type;
    archive.begin_array(shape.fields[field].name,
                        type == Type::boolean ? "|b1"
                        : type == Type::real  ? "<f8"
                                              : "<i4",
                        shape.y.size, shape.x.size);
    engine.visit_rows(0, shape.y.size, [&](i64 /*y*/, std::span<const u8> row) {
      if (type != Type::boolean) {
        const i64 size = type == Type::real ? 8 : 4;
        return archive.write(
            system::as_chars(format.field_in(row, field).subspan(size * shape.x.rim, size * shape.x.size)));
      }
      flags.resize(shape.x.size);
      for (i64 x = 0; x < shape.x.size; ++x) flags[x] = static_cast<char>(format.value(row, field, x).bits);
      archive.write(flags);
    });
  }
  archive.finish();
}

}  // namespace

model::Exporter dump_exporter(Rows& engine, const std::filesystem::path& path, std::function<u64()> step,
                              const std::string& members) {
  const std::string extension = io::extension_of(path);
  if (extension == ".json") return [&engine, members](io::OutputFile& file) { write_json(engine, members, file); };
  if (extension == ".npz") return [&engine](io::OutputFile& file) { write_npz(engine, file); };
  if (extension != ".rle")
    throw Error("cannot write {}: an automaton's dump must end in .json, .npz or .rle", path.string());
  const std::vector<dsl::cell::Field>& fields = engine.shape().fields;
  if (fields.size() != 1 || fields[0].type == Type::real) {
    throw Error(
        "cannot write {}: RLE holds one field of small whole numbers, which is not this automaton's state. "
        "Use .json or .npz",
        path.string());
  }
  return [&engine, step = std::move(step)](io::OutputFile& file) { write_rle(engine, step(), file); };
}

}  // namespace biota::host::automata
