#include "gis/ogr/svd_connection.hpp"

#include "base/names.hpp"
#include "svd/error.hpp"

namespace svd::detail::driver {
namespace {

constexpr std::string_view connection_prefix = "SVD:";

[[noreturn]] void refuse_connection(const std::string& fault) {
  throw UsageError(fault + "; write SVD:path, or SVD:\"path\":NAME=VALUE");
}

// Takes a text that is quoted, or else runs to the next colon.
std::string take_part(std::string_view& rest) {
  if (!rest.starts_with('"')) {
    const std::string_view part = rest.substr(0, rest.find(':'));
    rest.remove_prefix(part.size());
    return std::string(part);
  }
  std::string part;
  while (true) {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) refuse_connection("a quote is not closed");
    part += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
    if (!rest.starts_with('"')) return part;
    part += '"';
  }
}

std::pair<std::string, std::string> take_option(std::string_view& rest) {
  if (!rest.starts_with(':')) refuse_connection("only a colon may follow a closing quote");
  rest.remove_prefix(1);
  const std::size_t equals = rest.find_first_of("=:\"");
  if (equals == 0 || equals == std::string_view::npos || rest[equals] != '=') {
    refuse_connection("an option is not of the form NAME=VALUE");
  }
  std::string name(rest.substr(0, equals));
  rest.remove_prefix(equals + 1);
  return {std::move(name), take_part(rest)};
}

}  // namespace

bool is_connection(std::string_view text) {
  return is_same_name(text.substr(0, connection_prefix.size()), connection_prefix);
}

Connection parse_connection(std::string_view text, const std::vector<std::string>& open_options) {
  if (!is_connection(text)) refuse_connection("the name does not start with SVD:");
  text.remove_prefix(connection_prefix.size());
  Connection connection;
  if (text.starts_with('"')) {
    connection.source = take_part(text);
    while (!text.empty()) connection.options.push_back(take_option(text));
  } else {
    connection.source = text;
  }
  if (connection.source.empty()) refuse_connection("no source is named");
  for (const std::string& option : open_options) {
    const std::size_t equals = option.find('=');
    connection.options.emplace_back(option.substr(0, equals),
                                    equals == std::string::npos ? "" : option.substr(equals + 1));
  }
  return connection;
}

}  // namespace svd::detail::driver
