// The exceptions that libsvd throws, and the callback through which long work can be stopped.
//
// Apart from std::bad_alloc, everything thrown derives from svd::Error, and its message names the
// cause in words fit to show a user.
//
//   try {
//     const svd::Diagram diagram(segments, {.progress = [&](double) { return !stop_pressed; }});
//   } catch (const svd::Cancelled&) {
//   } catch (const svd::Error& error) {
//     std::cerr << error.what() << '\n';
//   }
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace svd {

// How a front end spells an option in a message. It gets the option's id, such as "maxdist", and
// the value that the message gives it, which may be empty.
using OptionSpelling = std::function<std::string(std::string_view id, std::string_view value)>;

class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message);

  // what() spells options as flags, such as "-maxdist". This spells them another way.
  [[nodiscard]] std::string message(const OptionSpelling& spelling) const;

 private:
  std::runtime_error with_ids_;  // Unlike a string, it is copied without throwing.
};

// The data cannot be used: a file that cannot be read, a coordinate that is not a number.
class InputError : public Error {
 public:
  using Error::Error;
};

// The request is wrong whatever the data: an unknown option, a negative distance.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A Progress callback returned false.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

// Told the fraction of the work done, from 0 to 1; returns false to cancel. It may be empty. It is
// called only on the thread that started the work.
using Progress = std::function<bool(double done)>;

}  // namespace svd
