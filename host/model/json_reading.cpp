#include "host/model/json_reading.hpp"

#include <algorithm>

#include "base/diagnostics.hpp"

#include <set>

namespace biota::host::model {
namespace {

/// A first pass, which builds nothing. The library's own way to watch a parse, a callback, takes quadratic time on a
/// list of objects.
class JsonChecker final : public Json::json_sax_t {
 public:
  JsonChecker(std::size_t most_depth, ParsedJson& result) : most_depth_(most_depth), result_(result) {}

  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return enter(); }
  bool start_array(std::size_t /*size*/) override { return enter(); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }

  bool key(string_t& name) override {
    if (!result_.repeated && !names_.back().insert(name).second) result_.repeated = name;
    return true;
  }

  bool parse_error(std::size_t offset, const std::string& /*token*/, const Json::exception& error) override {
    // The message starts with the library's code for it and the place, and may end with much of the text.
    constexpr std::size_t longest = 160;
    const std::string_view message = error.what();
    const std::size_t colon = message.find(": ");
    result_.fault = message.substr(colon == std::string_view::npos ? message.find("] ") + 2 : colon + 2, longest);
    result_.offset = offset;
    return false;
  }

 private:
  bool enter() {
    names_.emplace_back();
    if (names_.size() > most_depth_) result_.fault = fmt::format("it is nested more than {} deep", most_depth_);
    return result_.fault.empty();
  }

  bool leave() {
    names_.pop_back();
    return true;
  }

  std::size_t most_depth_;
  ParsedJson& result_;
  /// Of each object or list that is open.
  std::vector<std::set<std::string>> names_;
};

}  // namespace

ParsedJson read_json(std::string_view text, std::size_t most_depth) {
  ParsedJson result;
  JsonChecker checker(most_depth, result);
  if (!Json::sax_parse(text, &checker)) return result;
  // The library takes a NUL for the end of the text.
  if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos)
    return {.fault = "it has a NUL character", .offset = nul + 1};
  result.value = Json::parse(text);
  return result;
}

Json read_json_file(const Source& source, std::size_t most_depth) {
  ParsedJson parsed = read_json(source.text(), most_depth);
  if (!parsed.fault.empty()) {
    const auto place = static_cast<u32>(std::clamp<std::size_t>(parsed.offset, 1, source.text().size() + 1) - 1);
    throw SourceError(describe(source, {.span = {place, place}, .message = "this is not JSON: " + parsed.fault}));
  }
  if (parsed.repeated) throw Error("{} has \"{}\" twice in one object", source.name(), *parsed.repeated);
  return std::move(parsed.value);
}

}  // namespace biota::host::model
