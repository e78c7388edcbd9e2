// Text as people save it, decoded to one form.
#pragma once

#include <string>
#include <string_view>

namespace biota {

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252, which includes Latin-1.
/// The result is UTF-8 with '\n' line ends, plain spaces for no-break ones, and no zero-width characters.
std::string decode_text(std::string_view bytes);

/// `text` in UTF-8, with the byte order mark and the line ends that the bytes of `model` have.
std::string encode_like(std::string_view text, std::string_view model);

/// The length of the well-formed UTF-8 character that starts `text`, or 0.
std::size_t utf8_length(std::string_view text);

/// The first character of well-formed UTF-8 text.
char32_t first_character(std::string_view text);

/// What a word processor is likely to have replaced with `c`.
std::string_view plain_form(char32_t c);

}  // namespace biota
