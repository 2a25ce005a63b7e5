// The extension module svd._native. The package beside it gives users a friendlier face.

#include "base/names.hpp"
#include "base/secrets.hpp"
#include "python/support.hpp"
#include "svd/operations.hpp"

namespace svd::detail::python {
namespace {

std::string spell_keyword(std::string_view id, std::string_view value) {
  return '`' + with_underscores(std::string(id)) + (value.empty() ? "" : "=") + std::string(value) +
         '`';
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    set_python_error(error, spell_keyword);
  }
}

}  // namespace

OptionSpelling spelling_by(const py::object& function) {
  if (function.is_none()) return spell_keyword;
  return [&function](std::string_view id, std::string_view value) {
    const py::gil_scoped_acquire acquired;
    return function(id, value).cast<std::string>();
  };
}

void set_python_error(const Error& error, const OptionSpelling& spelling) {
  const char* name = dynamic_cast<const InputError*>(&error) != nullptr ? "InputError" : "Error";
  if (dynamic_cast<const UsageError*>(&error) != nullptr) name = "UsageError";
  if (dynamic_cast<const Cancelled*>(&error) != nullptr) name = "Cancelled";
  const py::str message = to_text(error.message(spelling));
  PyErr_SetObject(py::module_::import("svd._errors").attr(name).ptr(), message.ptr());
}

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
  module.def("without_secrets", [](const std::string& text) {
    return pybind11::bytes(svd::detail::without_secrets(text));
  });
  python::bind_operations(module);
  python::bind_diagram(module);
  python::bind_renderer(module);
}
