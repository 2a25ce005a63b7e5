// The boundary with GDAL, which no exception may cross.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace svd::detail::driver {

// Returns the message of whatever the work throws. It also stops a source that, by way of a VRT
// file, names itself.
std::optional<std::string> attempt(const std::function<void()>& work) noexcept;

void tell_failure(const std::string& message);
void tell_warning(const std::string& message);

}  // namespace svd::detail::driver
