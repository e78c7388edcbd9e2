// What the parts of the module biota._core share. Arrays cross as plain buffers, so it is tied to no NumPy version.
#pragma once

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

#include "api/options.hpp"

namespace biota::python {

namespace py = pybind11;

template <class T>
py::bytearray bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// From a contiguous buffer of one dimension.
template <class T>
std::vector<T> values_in(const py::buffer& buffer) {
  const py::buffer_info info = buffer.request();
  if (info.ndim != 1 || info.itemsize != sizeof(T) || (info.size > 1 && info.strides[0] != sizeof(T)))
    throw UsageError("the array is not a flat one of the right type");
  return {static_cast<const T*>(info.ptr), static_cast<const T*>(info.ptr) + info.size};
}

/// Booleans, ints or floats, by the size of the buffer's items.
inline decltype(Field::values) field_values_in(const py::buffer& buffer) {
  const py::ssize_t size = buffer.request().itemsize;
  if (size == 1) return values_in<std::uint8_t>(buffer);
  if (size == 4) return values_in<std::int32_t>(buffer);
  return values_in<double>(buffer);
}

/// For code that runs without the GIL. Once it has given false, `raise_if_interrupted` throws.
inline bool is_uninterrupted() {
  const py::gil_scoped_acquire gil;
  return PyErr_Occurred() == nullptr && PyErr_CheckSignals() == 0;
}

inline void raise_if_interrupted() {
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
}

/// Something that Python's threads take turns at.
template <class T>
class Shared {
 public:
  template <class... Arguments>
  explicit Shared(Arguments&&... arguments) : thing_(std::forward<Arguments>(arguments)...) {}

  /// Without the GIL.
  template <class Job>
  auto use(Job job) {
    const py::gil_scoped_release released;
    const std::lock_guard lock(mutex_);
    return job(thing_);
  }

 private:
  std::recursive_mutex mutex_;
  T thing_;
};

using SharedModel = Shared<Model>;

void bind_populations(py::class_<SharedModel>& model);
void bind_evolu(py::module_& module);
void bind_sweep(py::module_& module);
void bind_batch(py::module_& module);
void bind_search(py::module_& module);

}  // namespace biota::python
