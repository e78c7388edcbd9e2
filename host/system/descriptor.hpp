// An open file descriptor.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::host::system {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  /// A file that exists only in memory.
  static Descriptor anonymous();

  int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }
  /// A name by which this process can open the file again.
  std::string path() const { return "/proc/self/fd/" + std::to_string(number_); }

  /// False on failure, with the cause in errno.
  bool write_all(std::string_view bytes) const;
  /// Fewer than asked for only at the end of the file or on failure.
  std::size_t read_at(u64 offset, std::span<char> into) const;
  std::string read_all() const;
  u64 size() const;

 private:
  int number_;
};

template <class T>
std::string_view as_chars(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <class T>
std::string_view bytes_of(const std::vector<T>& values) {
  return as_chars(std::span(values));
}

/// Undoes `bytes_of`. The bytes need not be aligned.
template <class T>
std::vector<T> values_in(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
  return values;
}

}  // namespace biota::host::system
