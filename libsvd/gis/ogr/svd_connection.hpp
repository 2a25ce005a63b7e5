// The name under which the driver opens a source:
//
//   SVD:path                          Everything after the colon is the path.
//   SVD:"path":NAME=VALUE:NAME="a:b"  For programs that cannot pass open options.
//
// Between quotes, a doubled quote stands for one.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace svd::detail::driver {

struct Connection {
  std::string source;
  std::vector<std::pair<std::string, std::string>> options;

  friend bool operator==(const Connection&, const Connection&) = default;
};

// Whether it starts with SVD:, in any letter case.
bool is_connection(std::string_view text);

// The open options, each NAME=VALUE, follow those of the text. Throws UsageError.
Connection parse_connection(std::string_view text,
                            const std::vector<std::string>& open_options = {});

}  // namespace svd::detail::driver
