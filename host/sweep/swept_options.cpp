#include "host/sweep/swept_options.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota::host::sweep {
namespace {

/// It may have underscores for dashes, and say after a dot which of its values is meant.
std::string option_in(const std::string& name) {
  std::string option = name.substr(0, name.find('.'));
  std::ranges::replace(option, '_', '-');
  return option;
}

void set_crowds(model::Request& request, const std::string& name, const std::string& value) {
  const std::size_t colon = value.rfind(':');
  const std::size_t dot = name.find('.');
  const bool names_file = colon != std::string::npos;
  const std::string wanted = names_file ? value.substr(0, colon) : dot == std::string::npos ? "" : name.substr(dot + 1);
  bool is_found = false;
  for (auto& [option, crowd] : request.options) {
    const std::filesystem::path file = crowd.substr(0, crowd.rfind(':'));
    if (option != "populate" || !(wanted.empty() || file == wanted || file.stem() == wanted)) continue;
    crowd = file.string() + ':' + value.substr(names_file ? colon + 1 : 0);
    is_found = true;
  }
  if (is_found) return;
  if (!names_file)
    throw UsageError("{}={} is a count, and there is no --populate {}:COUNT for it to change", name, value,
                     wanted.empty() ? "FILE" : wanted);
  request.options.emplace("populate", value);
}

}  // namespace

bool stands_for_option(const std::string& name, const model::Language& language, const Source& source,
                       model::Request request) {
  const std::vector<model::OptionSpec> options = language.options();
  const auto found = std::ranges::find(options, option_in(name), &model::OptionSpec::name);
  const bool is_crowd = option_in(name) == "populate";
  if (found == options.end() ||
      !(is_crowd || (found->kind == model::OptionSpec::Kind::value && name.find('.') == std::string::npos)))
    return false;
  request.settings = {{name, "0"}};
  request.warn = {};
  try {
    language.check(source, request);
  } catch (const UnknownSetting&) {
    return true;
  } catch (const Error&) {
    return is_crowd;
  }
  return false;
}

void set_option(model::Request& request, const std::string& name, const std::string& value) {
  const std::string option = option_in(name);
  if (option == "populate") return set_crowds(request, name, value);
  request.options.erase(option);
  request.options.emplace(option, value);
}

}  // namespace biota::host::sweep
