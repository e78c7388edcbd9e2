#include "kernels/embedded.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace biota::kernels {
namespace {

// Not constexpr: clang would measure every text, and reach its limit of steps.
const EmbeddedFile embedded_files[] = {
#include "kernels/embedded_files.inc"
};

std::string_view embedded_text(std::string_view path) {
  for (const EmbeddedFile& file : embedded_files) {
    if (file.path == path) return file.text;
  }
  throw std::logic_error("no embedded kernel file " + std::string(path));
}

void expand(std::string_view source, std::set<std::string_view>& seen, std::string& out) {
  constexpr std::string_view directive = "#include \"";
  while (!source.empty()) {
    const std::string_view line = source.substr(0, source.find('\n'));
    source.remove_prefix(std::min(source.size(), line.size() + 1));
    if (line.starts_with(directive)) {
      const std::string_view path = line.substr(directive.size(), line.rfind('"') - directive.size());
      if (seen.insert(path).second) expand(embedded_text(path), seen, out);
    } else if (line != "#pragma once" && !(line.empty() && out.ends_with("\n\n"))) {
      out.append(line).push_back('\n');
    }
  }
}

}  // namespace

std::string expand_includes(std::string_view source) {
  std::set<std::string_view> seen;
  std::string out;
  expand(source, seen, out);
  return out;
}

}  // namespace biota::kernels
