// The last stage of arithmetic: exact sums, products and square roots of doubles.
//
// A number is dyadic, or a + b * sqrt(c) where a, b and c are numbers made with earlier roots only.
// Its sign is found by squaring. There is no division: formulas carry their denominators.
//
//   const ExactScope scope;
//   const Exact root = sqrt(Exact(2));
//   (root * root - Exact(2)).sign();  // 0
#pragma once

namespace svd::detail {

// Exact numbers belong to their thread, and last until its outermost scope ends.
class ExactScope {
 public:
  ExactScope();
  ExactScope(const ExactScope&) = delete;
  ExactScope& operator=(const ExactScope&) = delete;
  ~ExactScope();
};

struct ExactNode;

class Exact {
 public:
  Exact() = default;
  explicit Exact(double value);

  [[nodiscard]] int sign() const;

  friend Exact operator-(Exact a);
  friend Exact operator+(Exact a, Exact b);
  friend Exact operator*(Exact a, Exact b);
  // Throws std::domain_error for a negative number.
  friend Exact sqrt(Exact a);

 private:
  static Exact of(const ExactNode* node);

  const ExactNode* node_ = nullptr;  // Null for 0.
};

inline Exact operator-(Exact a, Exact b) { return a + -b; }
inline Exact twice(Exact a) { return a + a; }

// The double nearest to a quotient with a positive denominator, ties to even. `low` and `high`
// must enclose the quotient, and may be infinite.
double nearest_double(Exact numerator, Exact denominator, double low, double high);

}  // namespace svd::detail
