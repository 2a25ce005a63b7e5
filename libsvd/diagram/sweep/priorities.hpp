// The order of events (Yap, section 3). A circle event's priority is the height of its circle's
// top.
#pragma once

#include <cstdint>
#include <optional>

#include "numbers/approx.hpp"
#include "numbers/precise.hpp"
#include "predicates/vertex.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::sweep {

// Comparisons note here what they learn, so that none of it is worked out twice.
struct Priority {
  Vertex vertex;
  Approx height;
  mutable std::uint64_t level = 0;  // Shared by priorities that have been proved equal.
  mutable std::optional<Precise> finer_height{};
};

class Priorities {
 public:
  Priorities(const SiteTable& table, DecisionCounts& counts) : table_(table), counts_(counts) {}

  // The three arcs must converge.
  Priority of(const SiteTriple& arcs);

  [[nodiscard]] bool is_lower(const Priority& first, const Priority& second) const {
    if (first.level == second.level) return false;
    const auto sign = (first.height - second.height).sign();
    return (sign ? by_doubles(*sign) : staged_order(first, second)) < 0;
  }

  [[nodiscard]] bool is_above(const Priority& priority, double height) const {
    const auto sign = (priority.height - Approx{height}).sign();
    return (sign ? by_doubles(*sign) : staged_order(priority, height)) > 0;
  }

 private:
  [[nodiscard]] int by_doubles(int sign) const {
    ++counts_.doubles;
    return sign;
  }

  [[nodiscard]] int staged_order(const Priority& first, const Priority& second) const;
  [[nodiscard]] int staged_order(const Priority& priority, double height) const;
  [[nodiscard]] int close_order(const Priority& first, const Priority& second) const;
  [[nodiscard]] const Precise& finer_height(const Priority& priority) const;

  const SiteTable& table_;
  DecisionCounts& counts_;
  std::uint64_t levels_ = 0;
};

}  // namespace svd::detail::sweep
