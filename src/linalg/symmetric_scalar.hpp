// A complex number that Eigen takes for a real one, and so never conjugates. With it, Eigen's
// Hermitian factorization is the complex symmetric one.
#pragma once

#include <Eigen/Core>

#include "support/constants.hpp"

namespace cryoguide {

class SymmetricScalar {
 public:
  SymmetricScalar() = default;
  explicit SymmetricScalar(double real) : parts_(real, 0.0) {}
  explicit SymmetricScalar(Complex z) : parts_(z.real(), z.imag()) {}

  Complex value() const { return {parts_[0], parts_[1]}; }

  SymmetricScalar& operator+=(const SymmetricScalar& other) {
    parts_ += other.parts_;
    return *this;
  }
  SymmetricScalar& operator-=(const SymmetricScalar& other) {
    parts_ -= other.parts_;
    return *this;
  }
  SymmetricScalar& operator/=(const SymmetricScalar& other) { return *this = *this / other; }

  friend SymmetricScalar operator-(const SymmetricScalar& a) { return SymmetricScalar(-a.value()); }
  friend SymmetricScalar operator+(SymmetricScalar a, const SymmetricScalar& b) { return a += b; }
  friend SymmetricScalar operator*(const SymmetricScalar& a, const SymmetricScalar& b) {
    SymmetricScalar product;
    product.parts_ =
        a.parts_ * b.parts_[0] + a.parts_.reverse() * (b.parts_[1] * Eigen::Array2d(-1.0, 1.0));
    return product;
  }
  friend SymmetricScalar operator/(const SymmetricScalar& a, const SymmetricScalar& b) {
    return a * SymmetricScalar(std::conj(b.value()) / std::norm(b.value()));
  }
  friend bool operator==(const SymmetricScalar& a, const SymmetricScalar& b) {
    return a.value() == b.value();
  }
  // Eigen names these two in its branch for LLᵀ, which is compiled but not taken.
  friend bool operator<=(const SymmetricScalar& a, const SymmetricScalar& b) {
    return a.parts_[0] <= b.parts_[0];
  }
  friend SymmetricScalar sqrt(const SymmetricScalar& a) {
    return SymmetricScalar(std::sqrt(a.value()));
  }

 private:
  Eigen::Array2d parts_;
};

}  // namespace cryoguide

template <>
struct Eigen::NumTraits<cryoguide::SymmetricScalar> : Eigen::NumTraits<double> {
  using Real = cryoguide::SymmetricScalar;
  using NonInteger = Real;
  using Literal = Real;
  using Nested = Real;
};
