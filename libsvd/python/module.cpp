// The extension module svd._native. The package beside it gives users a friendlier face.

#include "python/support.hpp"
#include "svd/operations.hpp"

namespace svd::detail::python {
namespace {

void raise_as(const char* name, const Error& error) {
  PyErr_SetObject(py::module_::import("svd._errors").attr(name).ptr(), to_text(error.what()).ptr());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const UsageError& error) {
    raise_as("UsageError", error);
  } catch (const Cancelled& error) {
    raise_as("Cancelled", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace

py::str to_text(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

Progress Watch::progress() {
  return [this](double done) {
    // Taking the GIL from a busy thread costs milliseconds.
    constexpr std::chrono::milliseconds longest_silence{40};
    const auto now = std::chrono::steady_clock::now();
    const bool is_news = done >= last_done_ + 0.01 || (done >= 1 && last_done_ < 1);
    if (!is_news && now - last_call_ < longest_silence) return true;
    last_call_ = now;
    last_done_ = done;

    const py::gil_scoped_acquire acquired;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (callback_.is_none()) return true;
      const py::object answer = callback_(done);
      return answer.is_none() || py::bool_(answer);
    } catch (const py::error_already_set&) {
      failure_ = std::current_exception();
      return false;
    }
  };
}

}  // namespace svd::detail::python

PYBIND11_MODULE(_native, module) {
  namespace python = svd::detail::python;
  pybind11::register_local_exception_translator(python::translate_error);
  module.def("version", svd::version);
  python::bind_operations(module);
  python::bind_diagram(module);
  python::bind_renderer(module);
}
