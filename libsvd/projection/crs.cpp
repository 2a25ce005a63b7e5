#include "projection/crs.hpp"

#include "base/message.hpp"

namespace svd::detail {

Transform::Transform(const Crs& from, const Crs& to) {
  if (!from.is_known() || !to.is_known() || from.is_same(to)) return;
  move_ = from.definition()->mover_to(to);
  if (move_) return;
  throw InputError("there is no transformation from '" + from.name() + "' to '" + to.name() +
                   "'; check {s_srs} and {t_srs}"_msg);
}

}  // namespace svd::detail
