// Messages name an option by its id, so that each front end can spell it as its users know it.
//
//   throw UsageError("{cost=time} needs {speed=FIELD}"_msg);  // "-cost time needs -speed FIELD"
//
// Only our own literals are searched for braces, so a user's text is never taken for an option.
#pragma once

#include <string>
#include <string_view>

#include "svd/error.hpp"

namespace svd::detail {

std::string operator""_msg(const char* text, std::size_t size);

// For an id that is not a literal.
std::string mention(std::string_view id, std::string_view value = {});

// The text to show. With no spelling, options are flags.
std::string spelled(std::string_view message, const OptionSpelling& spelling = {});

// An error's message with its ids kept, to be part of another.
inline std::string message_of(const Error& error) { return error.message(mention); }

}  // namespace svd::detail
