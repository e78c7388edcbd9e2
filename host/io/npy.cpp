#include "host/io/npy.hpp"

#include "base/text_lines.hpp"

namespace biota::host::io {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";

/// The text of a key's value in the header: a word, or what lies between its quotes or brackets.
std::optional<std::string_view> header_value(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) return std::nullopt;
  const std::string_view rest = trim(header.substr(colon + 1));
  if (rest.find_first_of("'\"(") != 0) return rest.substr(0, rest.find_first_of(",} "));
  const std::size_t end = rest.find(rest[0] == '(' ? ')' : rest[0], 1);
  return end == std::string_view::npos ? std::nullopt : std::optional(rest.substr(1, end - 1));
}

std::optional<Array::Element> element_of(std::string_view code) {
  if (code.size() != 3 || !has_only(code.substr(0, 1), "<>|=")) return std::nullopt;
  const Array::Element element{code[1], code[2] - '0', code[0] == '>'};
  const std::string_view sizes = element.kind == 'b' ? "1" : element.kind == 'f' ? "248" : "1248";
  const bool is_known = has_only(code.substr(1, 1), "biuf") && has_only(code.substr(2), sizes);
  return is_known ? std::optional(element) : std::nullopt;
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with(npy_magic); }

std::string npy_header(std::string_view type, i64 rows, i64 columns) {
  // Version 1.0 has a 16-bit length, and the values start on a multiple of 64 bytes.
  constexpr std::size_t preamble = 10;
  std::string header =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}, {}), }}", type, rows, columns);
  header.append(63 - (preamble + header.size()) % 64, ' ').push_back('\n');
  return std::string(npy_magic) + '\1' + '\0' + static_cast<char>(header.size()) + '\0' + header;
}

Array read_npy(const std::string& file, std::string bytes) {
  const auto fault = [&](std::string_view cause) { return Error("cannot read {}: {}", file, cause); };
  if (!is_npy(bytes) || bytes.size() < 12) throw fault("it is not a whole .npy array");
  const int version = static_cast<u8>(bytes[6]);
  if (version < 1 || version > 3) throw fault(fmt::format("Biota lacks version {} of the .npy format", version));
  const std::size_t header_start = version == 1 ? 10 : 12;
  std::size_t header_size = 0;
  for (std::size_t i = header_start; i > 8; --i) header_size = header_size << 8 | static_cast<u8>(bytes[i - 1]);
  if (header_size > bytes.size() - header_start) throw fault("it is cut short in its header");

  const std::string_view header = std::string_view(bytes).substr(header_start, header_size);
  const auto type = header_value(header, "descr");
  const auto order = header_value(header, "fortran_order");
  const auto shape = header_value(header, "shape");
  if (!type || !shape || (order != "True" && order != "False")) throw fault("its header is damaged");
  const std::optional<Array::Element> element = element_of(*type);
  if (!element) throw fault("its values are not plain booleans, integers or floats of up to 64 bits");

  // Python 2 wrote an L after a long integer.
  const std::vector<std::string_view> sides = words_of(*shape, ", L");
  if (sides.empty() || sides.size() > 2)
    throw fault(fmt::format("its shape is ({}), and cells take one dimension or two", *shape));
  const std::optional<u32> rows = sides.size() == 2 ? parse_number<u32>(sides[0]) : 1;
  const std::optional<u32> columns = parse_number<u32>(sides.back());
  if (!rows || !columns || std::max(*rows, *columns) > 1U << 30) throw fault("its shape is past 2^30 to a side");

  Array array{"", *rows, *columns, *element, order == "True"};
  const u64 needed = u64{*rows} * *columns * element->size;
  const u64 held = bytes.size() - header_start - header_size;
  if (held != needed)
    throw fault(fmt::format("its shape needs {} bytes of values and it has {}, so {}", needed, held,
                            held < needed ? "it is cut short" : "something else follows the array"));
  array.bytes = std::move(bytes.erase(0, header_start + header_size));
  return array;
}

}  // namespace biota::host::io
