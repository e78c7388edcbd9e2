#include "host/server/codings.hpp"

#include <brotli/decode.h>

#include <array>
#include <charconv>
#include <memory>

#include "base/inflate.hpp"
#include "host/server/exchange.hpp"

namespace biota::host::server {
namespace {

void add_decoded(std::string& body, std::string_view block, u64 most_bytes) {
  if (body.append(block).size() > most_bytes) throw BodyTooLarge(most_bytes);
}

std::optional<std::string> inflated(std::string_view bytes, u64 most_bytes) {
  std::string body;
  const bool is_whole = inflate_stream(bytes, [&](std::string_view block) { add_decoded(body, block, most_bytes); });
  return is_whole && bytes.empty() ? std::optional(std::move(body)) : std::nullopt;
}

std::optional<std::string> from_brotli(std::string_view bytes, u64 most_bytes) {
  const std::unique_ptr<BrotliDecoderState, void (*)(BrotliDecoderState*)> decoder(
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance);
  const auto* input = reinterpret_cast<const u8*>(bytes.data());
  std::size_t unread = bytes.size();
  std::string body;
  BrotliDecoderResult result = decoder ? BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT : BROTLI_DECODER_RESULT_ERROR;
  for (std::array<u8, 1 << 14> block{}; result == BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT;) {
    u8* output = block.data();
    std::size_t unused = block.size();
    result = BrotliDecoderDecompressStream(decoder.get(), &unread, &input, &unused, &output, nullptr);
    add_decoded(body, {reinterpret_cast<const char*>(block.data()), block.size() - unused}, most_bytes);
  }
  return result == BROTLI_DECODER_RESULT_SUCCESS && unread == 0 ? std::optional(std::move(body)) : std::nullopt;
}

}  // namespace

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool is_plain = (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') ||
                          std::string_view("-._~").find(c) != std::string_view::npos;
    encoded += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<u8>(c));
  }
  return encoded;
}

std::string percent_decoded(std::string_view text, bool is_query) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    u8 byte = 0;
    const char* digits = text.data() + i + 1;
    if (text[i] == '%' && i + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      decoded += static_cast<char>(byte);
      i += 2;
    } else {
      decoded += is_query && text[i] == '+' ? ' ' : text[i];
    }
  }
  return decoded;
}

std::string decoded_body(std::string body, std::string_view coding, u64 most_bytes) {
  if (body.empty() || coding.empty() || coding == "identity") return body;
  if (coding != "gzip" && coding != "x-gzip" && coding != "deflate" && coding != "br")
    throw HttpError(415, "the body's Content-Encoding must be gzip, deflate or br, if it has one");
  std::optional<std::string> decoded = coding == "br" ? from_brotli(body, most_bytes) : inflated(body, most_bytes);
  if (!decoded)
    throw HttpError(400, fmt::format("the body is not valid {}, which its Content-Encoding says it is", coding));
  return std::move(*decoded);
}

}  // namespace biota::host::server
