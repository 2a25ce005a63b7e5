// Help, the man page, the reference page and bash completion, all from the operations'
// descriptions.
#pragma once

#include <string>

#include "svd/operations.hpp"

namespace svd::detail::cli {

std::string program_help();  // Fits a terminal of 80 by 24.
std::string long_program_help();
std::string operation_help(const Operation& operation);
std::string man_page();
std::string reference_page();  // Markdown.
std::string bash_completion();

}  // namespace svd::detail::cli
