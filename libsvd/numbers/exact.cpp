#include "numbers/exact.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <new>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "numbers/arena.hpp"
#include "numbers/dyadic.hpp"

namespace svd::detail {

// At level 0, `leaf`. Above it, plain + factor * sqrt(radicands[level - 1]), both of lower level.
struct ExactNode {
  int level = 0;
  const ExactNode* plain = nullptr;
  const ExactNode* factor = nullptr;
  Dyadic leaf;
};

namespace {

// The numbers of one thread, and the square roots that they are made with.
class Tower {
 public:
  using Number = const ExactNode*;

  static Tower& of_thread() {
    thread_local Tower tower;
    return tower;
  }

  void enter() { ++depth_; }
  void leave() {
    if (--depth_ > 0) return;
    arena_.clear();
    radicands_.clear();
  }

  Number from_double(double value) { return leaf(make_dyadic(value, arena_)); }

  Number negative(Number a) {
    if (a == nullptr) return nullptr;
    if (a->level > 0) return pair(a->level, negative(a->plain), negative(a->factor));
    Dyadic value = a->leaf;
    value.sign = -value.sign;
    return leaf(value);
  }

  Number sum(Number a, Number b) {
    if (a == nullptr) return b;
    if (b == nullptr) return a;
    if (a->level < b->level) std::swap(a, b);
    if (a->level == 0) return leaf(add(a->leaf, b->leaf, arena_));
    if (a->level > b->level) return pair(a->level, sum(a->plain, b), a->factor);
    return pair(a->level, sum(a->plain, b->plain), sum(a->factor, b->factor));
  }

  Number product(Number a, Number b) {
    if (a == nullptr || b == nullptr) return nullptr;
    if (a->level < b->level) std::swap(a, b);
    if (a->level == 0) return leaf(multiply(a->leaf, b->leaf, arena_));
    if (a->level > b->level) return pair(a->level, product(a->plain, b), product(a->factor, b));
    const Number squared = product(product(a->factor, b->factor), radicands_[a->level - 1]);
    const Number mixed = product(a->plain, b->factor);
    return pair(a->level, sum(product(a->plain, b->plain), squared),
                sum(mixed, a == b ? mixed : product(a->factor, b->plain)));
  }

  int sign(Number a) {
    if (a == nullptr) return 0;
    if (a->level == 0) return a->leaf.sign;
    const int plain = sign(a->plain);
    const int factor = sign(a->factor);
    if (plain * factor >= 0) return plain != 0 ? plain : factor;
    const Number rooted = product(product(a->factor, a->factor), radicands_[a->level - 1]);
    return plain * sign(sum(product(a->plain, a->plain), negative(rooted)));
  }

  Number root(Number a) {
    const int radicand_sign = sign(a);
    if (radicand_sign < 0) throw std::domain_error("the square root of a negative number");
    if (radicand_sign == 0) return nullptr;
    if (a->level == 0) {
      if (const auto whole = perfect_root(a->leaf, arena_)) return leaf(*whole);
      // Each level triples the work, so take a root that is already there where possible.
      for (std::size_t i = 0; i < radicands_.size(); ++i) {
        if (radicands_[i]->level == 0 && sum(a, negative(radicands_[i])) == nullptr) {
          return pair(static_cast<int>(i) + 1, nullptr, from_double(1));
        }
      }
    }
    radicands_.push_back(a);
    return pair(static_cast<int>(radicands_.size()), nullptr, from_double(1));
  }

 private:
  Number leaf(const Dyadic& value) {
    if (value.sign == 0) return nullptr;
    return new (arena_.allocate<ExactNode>(1)) ExactNode{0, nullptr, nullptr, value};
  }

  Number pair(int level, Number plain, Number factor) {
    if (factor == nullptr) return plain;
    return new (arena_.allocate<ExactNode>(1)) ExactNode{level, plain, factor, {}};
  }

  Arena arena_;
  std::vector<Number> radicands_;
  int depth_ = 0;
};

// Doubles, numbered in rising order.
std::int64_t rank_of(double value) {
  const auto size = std::bit_cast<std::int64_t>(std::abs(value));
  return value < 0 ? -size : size;
}

double with_rank(std::int64_t rank) {
  return rank < 0 ? -std::bit_cast<double>(-rank) : std::bit_cast<double>(rank);
}

}  // namespace

ExactScope::ExactScope() { Tower::of_thread().enter(); }
ExactScope::~ExactScope() { Tower::of_thread().leave(); }

Exact::Exact(double value) : node_(Tower::of_thread().from_double(value)) {}

Exact Exact::of(const ExactNode* node) {
  Exact number;
  number.node_ = node;
  return number;
}

int Exact::sign() const { return Tower::of_thread().sign(node_); }
Exact operator-(Exact a) { return Exact::of(Tower::of_thread().negative(a.node_)); }
Exact operator+(Exact a, Exact b) { return Exact::of(Tower::of_thread().sum(a.node_, b.node_)); }
Exact sqrt(Exact a) { return Exact::of(Tower::of_thread().root(a.node_)); }
Exact operator*(Exact a, Exact b) {
  return Exact::of(Tower::of_thread().product(a.node_, b.node_));
}

double nearest_double(Exact numerator, Exact denominator, double low, double high) {
  constexpr double largest = std::numeric_limits<double>::max();
  if (!(low > 0 || high < 0) && numerator.sign() == 0) return 0;
  std::int64_t first = rank_of(low > -largest ? low : -largest);
  std::int64_t last = rank_of(high < largest ? high : largest);
  const Exact doubled = twice(numerator);
  while (first < last) {
    const std::int64_t rank = std::midpoint(first, last);
    const Exact between = Exact(with_rank(rank)) + Exact(with_rank(rank + 1));
    const int side = (doubled - between * denominator).sign();
    if (side < 0 || (side == 0 && rank % 2 == 0)) {
      last = rank;
    } else {
      first = rank + 1;
    }
  }
  const double result = with_rank(first);
  return std::abs(result) == largest ? result * 2 : result;
}

}  // namespace svd::detail
