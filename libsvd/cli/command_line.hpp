// Turns ogrsvd's arguments into a request.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "svd/operations.hpp"

namespace svd::detail::cli {

enum class Action : std::uint8_t { run, help, long_help, version, generate };

struct Command {
  Action action = Action::run;
  Request request{};       // For help, only its operation, which may be empty.
  std::string document{};  // What to generate.
  bool is_quiet = false;
  bool wants_progress = false;
  std::vector<std::pair<std::string, std::string>> configuration{};  // GDAL's.
  std::vector<std::string> advice{};  // On words that may belong to the flag before them.
};

// Throws UsageError. By then `command.request.operation` is set, if it was known.
void parse_command_line(std::span<const std::string> words, Command& command);

// The flags that belong to the program and not to an operation. Names are without the first dash.
const std::vector<Option>& program_options();

}  // namespace svd::detail::cli
