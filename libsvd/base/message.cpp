#include "base/message.hpp"

#include <algorithm>

#include "base/secrets.hpp"

namespace svd::detail {
namespace {

// Control characters, which no path or name holds.
constexpr char mention_start = '\x02';
constexpr char mention_end = '\x03';

}  // namespace

std::string operator""_msg(const char* text, std::size_t size) {
  std::string message(text, size);
  std::ranges::replace(message, '{', mention_start);
  std::ranges::replace(message, '}', mention_end);
  return message;
}

std::string mention(std::string_view id, std::string_view value) {
  return mention_start + std::string(id) + (value.empty() ? "" : "=") + std::string(value) +
         mention_end;
}

// Every error and warning passes through here on its way to a user.
std::string spelled(std::string_view message, const OptionSpelling& spelling) {
  const std::string masked = without_secrets(message);
  message = masked;
  std::string text;
  for (;;) {
    const std::size_t start = message.find(mention_start);
    const std::size_t end = message.find(mention_end, start);
    if (end == std::string_view::npos) return text.append(message);
    const std::string_view inner = message.substr(start + 1, end - start - 1);
    const std::string id(inner.substr(0, inner.find('=')));
    const std::string value(inner.substr(std::min(id.size() + 1, inner.size())));
    text += message.substr(0, start);
    text += spelling ? spelling(id, value) : '-' + id + (value.empty() ? "" : " ") + value;
    message.remove_prefix(end + 1);
  }
}

}  // namespace svd::detail

svd::Error::Error(const std::string& message)
    : std::runtime_error(detail::spelled(message)), with_ids_(message) {}

std::string svd::Error::message(const OptionSpelling& spelling) const {
  return detail::spelled(with_ids_.what(), spelling);
}
