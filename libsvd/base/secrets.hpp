// Keeps passwords, tokens and keys out of whatever is shown or stored.
#pragma once

#include <string>
#include <string_view>

namespace svd::detail {

// The text with *** for each secret of a connection string or URL in it: the value of `password=`,
// `token=` and the like, and the password in `user:password@host`. So is any piece of such a secret
// that the text quotes, as a database client does when it cannot parse one.
std::string without_secrets(std::string_view text);

}  // namespace svd::detail
