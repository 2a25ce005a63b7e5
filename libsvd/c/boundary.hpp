// What happens where C meets C++: exceptions become errors, and callbacks become functions.
#pragma once

#include <span>
#include <string>

#if defined(__GLIBC__) && defined(__GLIBCXX__)
#include <cxxabi.h>
#include <unistd.h>
#endif

#include "c/arithmetic.hpp"
#include "svd/geometry.hpp"
#include "svd/operations.hpp"
#include "svd/svd.h"

namespace svd::detail::c {

// Call it in a handler.
svd_error* error_of_exception() noexcept;

// The body of every function that can fail.
template <typename Work>
svd_error* guarded(const Work& work) noexcept {
  try {
    const DefaultArithmetic arithmetic;
    check_arithmetic();
    work();
    return nullptr;
  } catch (...) {
    return error_of_exception();
  }
}

template <typename Function, typename... Values>
auto call_host(Function function, Values... values) {
  struct Resetter {
    ~Resetter() { DefaultArithmetic::reset(); }
  } const resetter;
#if defined(__GLIBC__) && defined(__GLIBCXX__)
  try {
    return function(values...);
  } catch (const abi::__forced_unwind&) {
    // As Python exits, it ends any other thread that calls it. Unwinding a job would abort the
    // process, so the thread waits here until that is gone.
    for (;;) pause();
  }
#else
  return function(values...);
#endif
}

// These throw UsageError for a null pointer, but an empty array may be one.
template <typename Value>
Value* required(Value* pointer, const char* name) {
  if (pointer == nullptr) throw UsageError(std::string(name) + " must not be NULL");
  return pointer;
}
template <typename Value>
std::span<Value> array_of(Value* values, std::size_t count, const char* name) {
  return {count == 0 ? values : required(values, name), count};
}

// For the caller to release with svd_free. A zero byte follows the copy.
void* copy_for_caller(const void* bytes, std::size_t size);
inline char* copy_for_caller(const std::string& text) {
  return static_cast<char*>(copy_for_caller(text.data(), text.size()));
}

inline Box to_box(const svd_box& box) { return {{box.xmin, box.ymin}, {box.xmax, box.ymax}}; }

Progress progress_of(const svd_callbacks* callbacks);
void set_callbacks(Request& request, const svd_callbacks* callbacks);

}  // namespace svd::detail::c
