// What the parts of the extension module share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <chrono>
#include <cstring>
#include <exception>
#include <string>
#include <vector>

#include "svd/error.hpp"
#include "svd/geometry.hpp"

namespace svd::detail::python {

namespace py = pybind11;

template <typename Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

using Extent = std::array<double, 4>;

void bind_operations(py::module_& module);
void bind_diagram(py::module_& module);
void bind_renderer(py::module_& module);

// A message may quote a file's bytes, which need not be UTF-8.
py::str to_text(const std::string& bytes);

// By a Python function of an id and a value, which must outlive the result; with None, as keywords.
OptionSpelling spelling_by(const py::object& function);
void set_python_error(const Error& error, const OptionSpelling& spelling);

inline Box to_box(const Extent& extent) { return {{extent[0], extent[1]}, {extent[2], extent[3]}}; }

// A copy, since another Python thread may change the array once the GIL is released.
template <typename Row, typename Number>
std::vector<Row> to_rows(const Array<Number>& array) {
  std::vector<Row> rows(static_cast<std::size_t>(array.nbytes()) / sizeof(Row));
  if (!rows.empty()) {
    std::memcpy(static_cast<void*>(rows.data()), array.data(), rows.size() * sizeof(Row));
  }
  return rows;
}

template <typename Number, typename Row>
Array<Number> to_array(const std::vector<Row>& rows, const std::vector<py::ssize_t>& shape) {
  return Array<Number>(shape, reinterpret_cast<const Number*>(rows.data()));
}

// Runs work without the GIL, while still hearing Ctrl-C and calling a Python progress function.
class Watch {
 public:
  explicit Watch(py::object callback) : callback_(std::move(callback)) {}

  // Good while this lives.
  [[nodiscard]] Progress progress();

  // What the callback raises cancels the work, and is raised in place of Cancelled.
  template <typename Work>
  auto run(Work work) {
    try {
      const py::gil_scoped_release released;
      return work();
    } catch (const Cancelled&) {
      if (failure_) std::rethrow_exception(failure_);
      throw;
    }
  }

 private:
  py::object callback_;
  std::exception_ptr failure_;
  std::chrono::steady_clock::time_point last_call_;
  double last_done_ = -1;
};

}  // namespace svd::detail::python
