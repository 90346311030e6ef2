#include "linalg/front.hpp"

namespace cryoguide {
namespace {

using Eigen::Index;

constexpr Index least_blas_work = 300;  // products; fewer take less time than the call
constexpr Index narrowest_panel = 4;    // columns that are factorized one by one
constexpr Index strip_width = 48;       // of a triangle that is updated as rectangles

// y −= factor · x. Both parts of each product come from one instruction.
[[gnu::always_inline]] inline void subtract_multiple(Complex factor, const Complex* x, Complex* y,
                                                     Index count) {
  const Eigen::Array2d straight = Eigen::Array2d::Constant(factor.real());
  const Eigen::Array2d crossed(-factor.imag(), factor.imag());
  for (Index k = 0; k < count; ++k)
    parts_of(y[k]) -= straight * parts_of(x[k]) + crossed * parts_of(x[k]).reverse();
}

// xᵀy.
inline Complex inner_product(const Complex* x, const Complex* y, Index count) {
  Eigen::Array2d straight = Eigen::Array2d::Zero();
  Eigen::Array2d crossed = Eigen::Array2d::Zero();
  for (Index k = 0; k < count; ++k) {
    straight += parts_of(x[k]) * parts_of(y[k]);
    crossed += parts_of(x[k]) * parts_of(y[k]).reverse();
  }
  return {straight[0] - straight[1], crossed[0] + crossed[1]};
}

// Takes the columns of L from `first` to `middle` out of those from there to `end`. Above the
// diagonal, their rows hold D Lᵀ.
void update(Eigen::MatrixXcd& front, Index first, Index middle, Index end) {
  for (Index column = middle; column < end; column += strip_width) {
    const Index rows = front.rows() - column;
    const Index strip = std::min(strip_width, end - column);
    if (rows * strip * (middle - first) >= least_blas_work && middle - first > 1) {
      add_product(front.block(column, column, rows, strip), -1.0, "N",
                  front.block(column, first, rows, middle - first),
                  front.block(first, column, middle - first, strip));
      continue;
    }
    for (Index j = column; j < column + strip; ++j) {
      for (Index k = first; k < middle; ++k)
        subtract_multiple(front(k, j), &front(j, k), &front(j, j), front.rows() - j);
    }
  }
}

// By halves, so that most of the work is in products of matrices. Returns the growth.
double factorize_columns(Eigen::MatrixXcd& front, Index first, Index end) {
  const Index width = end - first;
  if (width > narrowest_panel && width * width * (front.rows() - first) > 8 * least_blas_work) {
    const Index middle = first + width / 2;
    const double growth = factorize_columns(front, first, middle);
    update(front, first, middle, end);
    return growth + factorize_columns(front, middle, end);
  }
  double growth = 0.0;
  for (Index j = first; j < end; ++j) {
    Complex* column = front.col(j).data();
    for (Index k = first; k < j; ++k)
      subtract_multiple(column[k], &front(j, k), column + j, front.rows() - j);
    const double square = std::norm(column[j]);
    const Complex inverse = column[j] = std::conj(column[j]) * (1 / square);
    double largest = 0.0;
    for (Index i = j + 1; i < front.rows(); ++i) {
      largest = std::max(largest, std::norm(front(j, i) = column[i]));
      column[i] *= inverse;
    }
    growth += largest / std::sqrt(square);
  }
  return growth;
}

// The rows of the factors that are left to BLAS.
Index blas_rows(const Eigen::MatrixXcd& factors, const Eigen::MatrixXcd& values) {
  const Index rest = factors.rows() - factors.cols();
  return rest * factors.cols() * values.cols() >= least_blas_work ? rest : 0;
}

}  // namespace

double eliminate(Eigen::MatrixXcd& front, Index pivots) {
  const double growth = factorize_columns(front, 0, pivots);
  update(front, 0, pivots, front.cols());
  return growth;
}

void substitute_forward(const Eigen::MatrixXcd& factors, Eigen::MatrixXcd& values) {
  const Index pivots = factors.cols();
  const Index rest = blas_rows(factors, values);
  for (Index j = 0; j < values.cols(); ++j) {
    Complex* x = values.col(j).data();
    for (Index k = 0; k < pivots; ++k)
      subtract_multiple(x[k], &factors(k, k) + 1, x + k + 1, factors.rows() - rest - k - 1);
  }
  if (rest > 0)
    add_product(values.middleRows(pivots, rest), -1.0, "N", factors.bottomRows(rest),
                values.topRows(pivots));
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index k = 0; k < pivots; ++k) values(k, j) *= factors(k, k);
  }
}

void substitute_backward(const Eigen::MatrixXcd& factors, Eigen::MatrixXcd& values) {
  const Index pivots = factors.cols();
  const Index rest = blas_rows(factors, values);
  if (rest > 0)
    add_product(values.topRows(pivots), -1.0, "T", factors.bottomRows(rest),
                values.middleRows(pivots, rest));
  for (Index j = 0; j < values.cols(); ++j) {
    Complex* x = values.col(j).data();
    for (Index k = pivots - 1; k >= 0; --k)
      x[k] -= inner_product(&factors(k, k) + 1, x + k + 1, factors.rows() - rest - k - 1);
  }
}

}  // namespace cryoguide
