#include "base/encoding.hpp"

#include <algorithm>

namespace biota {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_scalar(char32_t c) { return c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF); }

char32_t assemble_utf8(std::string_view text, std::size_t length) {
  char32_t c = static_cast<unsigned char>(text[0]);
  if (length > 1) c &= 0xFFU >> (length + 1);
  for (std::size_t i = 1; i < length; ++i) c = c << 6 | (text[i] & 0x3F);
  return c;
}

/// Collects characters as normalised UTF-8.
class TextBuilder {
 public:
  void add(char32_t c) {
    const bool ends_crlf = c == '\n' && after_return_;
    after_return_ = c == '\r';
    if (ends_crlf || c == 0xFEFF || c == 0x2060 || (c >= 0x200B && c <= 0x200F)) return;
    if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029) c = '\n';
    if (c == 0xA0 || c == 0x202F || c == 0x3000 || (c >= 0x2000 && c <= 0x200A)) c = ' ';
    encode(is_scalar(c) ? c : replacement_character);
  }

  std::string finish() {
    if (text_.ends_with('\x1A')) text_.pop_back();  // The end-of-file mark of DOS.
    return std::move(text_);
  }

 private:
  void encode(char32_t c) {
    const int following = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    const char32_t lead = following == 0 ? 0 : 0xFF80U >> following;
    text_.push_back(static_cast<char>(lead | c >> 6 * following));
    for (int i = following - 1; i >= 0; --i) text_.push_back(static_cast<char>(0x80 | (c >> 6 * i & 0x3F)));
  }

  std::string text_;
  bool after_return_ = false;
};

std::string decode_units(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  TextBuilder text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t c = unit(at);
    if (width == 2 && c >> 10 == 0x36 && at + 4 <= bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      c = 0x10000 + ((c & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    text.add(c);
  }
  // Part of a character is left over. Unless it is padding, a parser must see that something stood there.
  if (bytes.substr(bytes.size() / width * width).find_first_not_of(std::string_view("\0\n\r\x1A", 4)) !=
      std::string_view::npos)
    text.add(replacement_character);
  return text.finish();
}

/// Any byte that is no part of a UTF-8 character is Windows-1252, so a file that mixes the two reads as intended.
std::string decode_bytes(std::string_view bytes) {
  constexpr std::u16string_view from_0x80 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  TextBuilder text;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    const char32_t c = assemble_utf8(bytes, length);
    text.add(length == 0 && c < 0xA0 ? static_cast<char32_t>(from_0x80[c - 0x80]) : c);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text.finish();
}

/// Unmarked UTF-16 shows in its ASCII characters, which have a zero in every other byte.
bool mostly_zero(std::string_view bytes, std::size_t first) {
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t zeros = 0;
  for (std::size_t i = 0; i < pairs; ++i) zeros += bytes[2 * i + first] == 0 && bytes[2 * i + 1 - first] != 0 ? 1 : 0;
  return 2 * zeros > pairs;
}

}  // namespace

std::size_t utf8_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC2 ? 2 : 0;
  if (length == 0 || length > text.size()) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
  }
  const char32_t c = assemble_utf8(text, length);
  const char32_t smallest = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  return c >= smallest && is_scalar(c) ? length : 0;
}

char32_t first_character(std::string_view text) { return assemble_utf8(text, utf8_length(text)); }

std::string decode_text(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return decode_units(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return decode_units(bytes, 4, true);
  if (bytes.starts_with("\xFE\xFF")) return decode_units(bytes, 2, true);
  if (bytes.starts_with("\xFF\xFE") || mostly_zero(bytes, 1)) return decode_units(bytes, 2, false);
  if (mostly_zero(bytes, 0)) return decode_units(bytes, 2, true);
  return decode_bytes(bytes);
}

std::string encode_like(std::string_view text, std::string_view model) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::string bytes(model.starts_with(mark) ? mark : "");
  const bool has_returns = model.find("\r\n") != std::string_view::npos;
  for (const char c : text) bytes += c == '\n' && has_returns ? std::string_view("\r\n") : std::string_view(&c, 1);
  return bytes;
}

std::string_view plain_form(char32_t c) {
  if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212) return "-";
  switch (c) {
    case 0x2018:
    case 0x2019: return "'";
    case 0x201C:
    case 0x201D: return "\"";
    case 0xD7: return "*";
    case 0xF7: return "/";
    case 0x2192:
    case 0x27F6: return "-->";
    case 0x2260: return "!=";
    case 0x2264: return "<=";
    case 0x2265: return ">=";
    default: return "";
  }
}

}  // namespace biota
