// Takes a formula, a generic function of a frame, through the stages of arithmetic until its sign
// is certain.
#pragma once

#include <initializer_list>
#include <optional>

#include "predicates/frames.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Stages {
 public:
  Stages(const SiteTable& table, DecisionCounts& counts, Spot origin)
      : table_(table), counts_(counts), origin_(origin) {}

  // `sites` must include every crossing, other than the origin, that the formula reads.
  template <class Formula>
  int from_doubles(std::initializer_list<SiteRef> sites, const Formula& formula) {
    if (const auto sign = formula(ApproxFrame(table_, origin_)).sign()) {
      ++counts_.doubles;
      return *sign;
    }
    return from_double_doubles(sites, formula);
  }

  template <class Formula>
  int from_double_doubles(std::initializer_list<SiteRef> sites, const Formula& formula) {
    if (const auto sign = formula(PreciseFrame(table_, origin_)).sign()) {
      ++counts_.double_doubles;
      return *sign;
    }
    return exactly(sites, formula);
  }

 private:
  template <class Formula>
  [[gnu::noinline]] int exactly(std::initializer_list<SiteRef> sites, const Formula& formula) {
    ++counts_.exact;
    const ExactScope scope;
    return formula(ExactFrame(table_, origin_, sites)).sign();
  }

  const SiteTable& table_;
  DecisionCounts& counts_;
  Spot origin_;
};

}  // namespace svd::detail
