#include "gdal_driver/guard.hpp"

#include <cpl_error.h>

#include <exception>
#include <new>

#include "base/secrets.hpp"
#include "gdal_driver/open_options.hpp"

namespace svd::detail::driver {

std::optional<std::string> attempt(const std::function<void()>& work) noexcept {
  // Each level opens the next several times, so the limit is low.
  constexpr int deepest_nesting = 3;
  thread_local int depth = 0;
  if (depth == deepest_nesting) return "SVD sources are nested too deeply";
  std::optional<std::string> failure;
  ++depth;
  try {
    work();
  } catch (const std::bad_alloc&) {
    failure = "out of memory";
  } catch (const Error& error) {
    failure = error.message(spell_open_option);
  } catch (const std::exception& error) {
    failure = error.what();
  } catch (...) {
    failure = "unknown error";
  }
  --depth;
  return failure;
}

void tell_failure(const std::string& message) {
  CPLError(CE_Failure, CPLE_AppDefined, "SVD: %s", without_secrets(message).c_str());
}

void tell_warning(const std::string& message) {
  CPLError(CE_Warning, CPLE_AppDefined, "SVD: %s", without_secrets(message).c_str());
}

}  // namespace svd::detail::driver
