#include "base/cancel.hpp"

#include <utility>

#include "svd/error.hpp"

namespace svd::detail {
namespace {

thread_local const std::function<bool()>* innermost_scope = nullptr;

}  // namespace

CancelScope::CancelScope(std::function<bool()> may_go_on)
    : may_go_on_(std::move(may_go_on)), outer_(std::exchange(innermost_scope, &may_go_on_)) {}

CancelScope::~CancelScope() { innermost_scope = outer_; }

void check_cancel() {
  if (innermost_scope != nullptr && *innermost_scope && !(*innermost_scope)()) throw Cancelled();
}

}  // namespace svd::detail
