#include "post/summit.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

namespace cryoguide {
namespace {

constexpr double least_rival = 0.5;   // a hill's highest node has over this share of its square
constexpr double least_rise = 1e-7;   // of the square: what is not worth a search
constexpr double slight_rise = 3e-6;  // and what a parabola gives well enough
constexpr int summit_bits = 16;       // of its position
constexpr int most_climbs = 12;       // along the two axes in turn

using NodeLine = Eigen::Matrix<Complex, Eigen::Dynamic, 3, Eigen::RowMajor>;  // a row for each node

// The position and the peak square of the hill that a node is on.
std::pair<double, double> summit_along(const Rule& points, const NodeLine& line, int node) {
  const auto combined = [&](const auto& weights) {
    Eigen::RowVector3cd sum = Eigen::RowVector3cd::Zero();
    for (int k = 0; k < line.rows(); ++k) sum += weights[k] * line.row(k);
    return sum;
  };
  constexpr double nudge = 1e-7;  // gives a slope to half the digits
  const double own = peak_square(line.row(node));
  const double slope =
      (peak_square(line.row(node) + nudge * combined(points.difference.row(node))) - own) / nudge;
  const int next = node + (slope > 0 ? 1 : -1);
  if (next < 0 || next == line.rows()) return {points.nodes[node], own};
  const double fall = own - peak_square(line.row(next));
  if (fall < 0) return summit_along(points, line, next);
  // The parabola with that slope, and through the next node, has its top at this share of the way.
  const double step = points.nodes[next] - points.nodes[node];
  const double share = slope * step / (2 * (slope * step + fall));
  const double rise = share * slope * step / 2;
  if (!(rise > least_rise * own)) return {points.nodes[node], own};
  const double top = points.nodes[node] + share * step;
  if (rise < slight_rise * own) return {top, own + rise};
  const auto square_at = [&](double t) { return peak_square(combined(points.interpolation(t))); };
  const double there = square_at(top);
  // The true top is higher by about the square of the parabola's miss, over its rise.
  if (std::pow(there - own - rise, 2) < least_rise * own * rise) return {top, std::max(there, own)};
  const auto [at, depth] = boost::math::tools::brent_find_minima(
      [&](double t) { return -square_at(t); }, points.nodes[std::min(node, next)],
      points.nodes[std::max(node, next)], summit_bits);
  return {at, std::max(-depth, own)};
}

// The same within a block.
double summit_within(std::array<const Rule*, 2> points,
                     const Eigen::Ref<const Eigen::MatrixX3cd>& field, std::array<int, 2> node) {
  const std::array<Eigen::Index, 2> strides{1, points[0]->nodes.size()};
  double across = points[1]->nodes[node[1]];
  double square = 0.0;
  for (int pass = 0; pass < most_climbs; ++pass) {
    const int axis = pass % 2;
    const Eigen::VectorXd weights = points[1 - axis]->interpolation(across);
    NodeLine line = NodeLine::Zero(points[axis]->nodes.size(), 3);
    for (int m = 0; m < weights.size(); ++m) {
      for (int k = 0; k < line.rows() && weights[m] != 0; ++k)
        line.row(k) += weights[m] * field.row(k * strides[axis] + m * strides[1 - axis]);
    }
    const double last = square;
    std::tie(across, square) = summit_along(*points[axis], line, node[axis]);
    if (square <= last * (1 + slight_rise)) return std::max(square, last);
  }
  return square;
}

// Every hill is climbed, since between the nodes a lesser one may turn out the highest.
template <typename Climb>
double highest_hill(const Eigen::ArrayXXd& squares, const Climb& climb_from) {
  const double least = least_rival * squares.maxCoeff();
  const auto square = [&](int i, int j) {
    return i < 0 || j < 0 || i == squares.rows() || j == squares.cols() ? 0.0 : squares(i, j);
  };
  double highest = 0.0;
  for (int j = 0; j < squares.cols(); ++j) {
    for (int i = 0; i < squares.rows(); ++i) {
      if (squares(i, j) > std::max({least, square(i - 1, j), square(i, j - 1)}) &&
          squares(i, j) >= std::max(square(i + 1, j), square(i, j + 1)))
        highest = std::max(highest, climb_from(i, j));
    }
  }
  return highest;
}

}  // namespace

double highest_summit(const Rule& points, const Eigen::MatrixX2cd& field,
                      const Eigen::ArrayXXd& squares) {
  NodeLine line = NodeLine::Zero(field.rows(), 3);
  line.leftCols<2>() = field;
  return highest_hill(squares,
                      [&](int i, int /*j*/) { return summit_along(points, line, i).second; });
}

double highest_summit(std::array<const Rule*, 2> points,
                      const Eigen::Ref<const Eigen::MatrixX3cd>& field,
                      const Eigen::ArrayXXd& squares) {
  return highest_hill(squares, [&](int i, int j) { return summit_within(points, field, {i, j}); });
}

}  // namespace cryoguide
