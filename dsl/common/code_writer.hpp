// Writes indented kernel source.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace biota::dsl {

class CodeWriter {
 public:
  template <class... Args>
  void line(fmt::format_string<Args...> format, Args&&... args) {
    put(fmt::format(format, std::forward<Args>(args)...));
  }

  /// A line that opens a brace.
  template <class... Args>
  void open(fmt::format_string<Args...> format, Args&&... args) {
    const std::string head = fmt::format(format, std::forward<Args>(args)...);
    put(head.empty() ? "{" : head + " {");
    ++depth_;
  }

  void close(std::string_view after_brace = "") {
    --depth_;
    put("}" + std::string(after_brace));
  }

  void blank() { text_ += '\n'; }
  void include(std::string_view kernel_file) { line("#include \"kernels/{}\"", kernel_file); }

  const std::string& text() const { return text_; }

 private:
  void put(const std::string& content) { text_.append(2 * depth_, ' ').append(content).push_back('\n'); }

  std::string text_;
  std::size_t depth_ = 0;
};

}  // namespace biota::dsl
