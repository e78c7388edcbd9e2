#include "host/sweep/campaign.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cstring>

#include "base/report.hpp"

namespace biota::host::sweep {
namespace {

void put_number(u64 number, std::string& bytes) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }

void put_text(std::string_view text, std::string& bytes) {
  put_number(text.size(), bytes);
  bytes += text;
}

std::optional<u64> take_number(std::string_view& bytes) {
  u64 number = 0;
  if (bytes.size() < sizeof number) return std::nullopt;
  std::memcpy(&number, bytes.data(), sizeof number);
  bytes.remove_prefix(sizeof number);
  return number;
}

std::optional<std::string_view> take_text(std::string_view& bytes) {
  const std::optional<u64> size = take_number(bytes);
  if (!size || *size > bytes.size()) return std::nullopt;
  return std::exchange(bytes, bytes.substr(*size)).substr(0, *size);
}

}  // namespace

std::string_view Result::value(std::string_view name) const {
  for (const auto& [own_name, text] : values) {
    if (own_name == name) return text;
  }
  return "";
}

void encode(const Result& result, std::string& bytes) {
  std::string body;
  put_number(result.index, body);
  put_text(result.series, body);
  put_text(result.error, body);
  for (const auto& [name, value] : result.values) {
    put_text(name, body);
    put_text(value, body);
  }
  put_text(body, bytes);
  put_number(XXH3_64bits(body.data(), body.size()), bytes);
}

std::optional<Result> decode(std::string_view& bytes) {
  std::string_view rest = bytes;
  std::optional<std::string_view> body = take_text(rest);
  if (!body || take_number(rest) != XXH3_64bits(body->data(), body->size())) return std::nullopt;
  bytes = rest;
  const auto text = [&] { return std::string(take_text(*body).value_or("")); };
  Result result{take_number(*body).value_or(0)};
  result.series = text();
  result.error = text();
  while (body->size() >= sizeof(u64)) {
    std::string name = text();
    result.values.emplace_back(std::move(name), text());
  }
  return result;
}

std::string brief(const std::exception& error) {
  const Report report = report_of(error);
  const auto first = std::ranges::find(report.messages, "error", &PlacedMessage::severity);
  const std::string text = first == report.messages.end() ? report.text
                                                          : fmt::format("{}:{}:{}: error: {}", first->file, first->line,
                                                                        first->column, first->message);
  return text.substr(0, text.find('\n'));
}

}  // namespace biota::host::sweep
