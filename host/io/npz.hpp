// NumPy's .npz: a zip of .npy arrays, written as a stream so that an array may be larger than memory.
#pragma once

#include <memory>

#include "host/io/output_file.hpp"

namespace biota::host::io {

class NpzWriter {
 public:
  explicit NpzWriter(OutputFile& file);

  /// Starts a C-ordered array. `type` is NumPy's code, such as "<f8".
  void begin_array(const std::string& name, std::string_view type, i64 rows, i64 columns);
  void write(std::string_view bytes);
  /// NumPy takes no notice of the comment.
  void finish(const std::string& comment = "");

 private:
  void check(int status) const;

  OutputFile& file_;
  std::unique_ptr<void, void (*)(void*)> zip_;
};

}  // namespace biota::host::io
