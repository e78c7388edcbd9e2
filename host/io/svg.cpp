#include "host/io/svg.hpp"

#include <fmt/format.h>

#include "base/encoding.hpp"

namespace biota::host::io {

std::string text_at(f64 x, f64 y, std::string_view style, std::string_view text) {
  std::string escaped;
  for (const char c : decode_text(text))
    escaped += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : c >= 0 && c < ' ' ? " " : std::string(1, c);
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, escaped);
}

std::string svg_document(f64 width, f64 height, std::string_view body) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n{2}</svg>\n",
      width, height, body);
}

}  // namespace biota::host::io
