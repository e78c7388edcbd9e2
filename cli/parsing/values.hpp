// Options that take a value of some type. A bad value is a UsageError that names the option.
#pragma once

#include <CLI/CLI.hpp>
#include <filesystem>

#include "base/big_int.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "kernels/platform.hpp"

namespace biota::cli {

inline CLI::Option* add_text(CLI::App& app, const std::string& name, std::string_view value_name, std::string_view help,
                             const std::function<void(const std::string&)>& take) {
  const auto take_each = [take](const CLI::results_t& values) {
    std::for_each(values.begin(), values.end(), take);
    return true;
  };
  return app.add_option(name, take_each, std::string(help))->type_name(std::string(value_name))->take_last();
}

template <class Target>
CLI::Option* add_path(CLI::App& app, const std::string& name, std::string_view value_name, std::string_view help,
                      Target& target) {
  return add_text(app, name, value_name, help, [&target, name](const std::string& text) {
    if (text.empty()) throw UsageError("{} needs a file name", name);
    target = text;
  });
}

template <class Target>
CLI::Option* add_string(CLI::App& app, const std::string& name, std::string_view value_name, std::string_view help,
                        Target& target) {
  return add_text(app, name, value_name, help, [&target](const std::string& text) { target = text; });
}

inline void add_files(CLI::App& app, const std::string& name, std::string_view help,
                      std::vector<std::filesystem::path>& files) {
  add_text(app, name, "", help, [&](const std::string& text) { files.emplace_back(text); })
      ->take_all()
      ->expected(1, -1)
      ->allow_extra_args()
      ->required();
}

inline u64 read_count(std::string_view option, std::string_view text, u64 least, u64 most) {
  const std::optional<BigInt> count = parse_count(text);
  if (count && *count >= least && *count <= most) return count->low_bits(64);
  throw UsageError("{}: '{}' is not a whole number from {} to {}", option.substr(0, option.find(',')), text, least,
                   most);
}

template <class Target>
CLI::Option* add_count(CLI::App& app, const std::string& name, std::string_view help, Target& target, u64 least,
                       u64 most) {
  return add_text(app, name, "N", help,
                  [=, &target](const std::string& text) { target = read_count(name, text, least, most); });
}

inline CLI::Option* add_any_count(CLI::App& app, const std::string& name, std::string_view help,
                                  std::optional<BigInt>& target) {
  return add_text(app, name, "N", help, [=, &target](const std::string& text) {
    target = parse_count(text);
    if (!target)
      throw UsageError("{}: '{}' is not a whole number from 0 to 2^{}, such as 5000, 1e9 or 2^30",
                       name.substr(0, name.find(',')), text, largest_count_exponent);
  });
}

inline f64 read_real(std::string_view option, std::string_view text, f64 least, f64 most) {
  const std::optional<f64> number = parse_number<f64>(text);
  if (number && *number >= least && *number <= most) return *number;
  throw UsageError("{}: '{}' is not a number from {} to {}", option, text, least, most);
}

}  // namespace biota::cli
