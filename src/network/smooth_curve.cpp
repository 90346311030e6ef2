#include "network/smooth_curve.hpp"

#include <algorithm>

#include "sweep/local_polynomials.hpp"

namespace cryoguide {
namespace {

constexpr double widest_piece = 5.0;  // as a ratio; a loss that rises as f² then takes 9 knots
constexpr double narrowest_piece = 1.001;  // a single frequency still needs a slope
constexpr int most_intervals = 16;
constexpr int most_halvings = 5;  // to close in on a kink, as at a superconductor's gap

}  // namespace

Interval first_piece(Interval span, double frequency) {
  span.to = std::max(span.to, span.from * narrowest_piece);
  const double ratio = span.to / span.from;
  const int count = static_cast<int>(std::ceil(std::log(ratio) / std::log(widest_piece)));
  const auto edge = [&](int k) {
    return k == count ? span.to : span.from * std::pow(ratio, static_cast<double>(k) / count);
  };
  int index = 0;
  while (index + 1 < count && frequency >= edge(index + 1)) ++index;
  return {edge(index), edge(index + 1)};
}

Interval half_holding(Interval span, double frequency) {
  const double middle = std::sqrt(span.from * span.to);
  return frequency < middle ? Interval{span.from, middle} : Interval{middle, span.to};
}

CurvePiece::CurvePiece(Interval span, std::vector<CurveKnot> knots)
    : span_(span), knots_(std::move(knots)) {
  const int degree = static_cast<int>(knots_.size()) - 1;
  const auto halved_at_ends = [degree](int k) { return k == 0 || k == degree ? 0.5 : 1.0; };
  coefficients_.setZero(knots_[0].values.size(), degree + 1);
  Eigen::ArrayXd allowed = knots_[0].allowed;
  for (int k = 0; k <= degree; ++k) {
    allowed = allowed.min(knots_[k].allowed);
    for (int n = 0; n <= degree; ++n) {
      coefficients_.col(n) +=
          knots_[k].values *
          (2.0 / degree * halved_at_ends(k) * halved_at_ends(n) * std::cos(pi * n * k / degree));
    }
  }
  const auto term = [&](int back) -> Eigen::ArrayXd {
    return coefficients_.col(degree - back).abs();
  };
  Eigen::ArrayXd tail = term(0) + term(1) / steepest_fall;
  // At a kink the terms fall slowly, and many more would follow.
  if (degree >= most_intervals / 2) {
    const Eigen::ArrayXd last = term(0) + term(1);
    const Eigen::ArrayXd before = term(2) + term(3);
    tail += (last > 0).select((last / before.max(last)).square() * (last + before), 0.0);
  }
  excess_ = (tail > 0).select(tail / allowed, 0.0).maxCoeff();
}

double CurvePiece::position(double frequency) const {
  return 2 * std::log(frequency / span_.from) / std::log(span_.to / span_.from) - 1;
}

Eigen::ArrayXd CurvePiece::values(double frequency) const {
  const double x = position(frequency);
  Eigen::ArrayXd sum = coefficients_.col(0);
  std::array polynomials{1.0, x};
  for (int n = 1; n < coefficients_.cols(); ++n) {
    sum += coefficients_.col(n) * polynomials[1];
    polynomials = {polynomials[1], 2 * x * polynomials[1] - polynomials[0]};
  }
  return sum;
}

CurveKnot CurvePiece::nearby(double frequency) const {
  const auto degree = static_cast<double>(knots_.size() - 1);
  const double place = std::acos(std::clamp(position(frequency), -1.0, 1.0)) / pi * degree;
  const auto above = static_cast<std::size_t>(std::min(place, degree - 1));
  CurveKnot knot = knots_[std::lround(place)];
  knot.errors = knots_[above].errors.max(knots_[above + 1].errors);
  return knot;
}

const CurvePiece& SmoothCurve::piece(double frequency) {
  Interval part = first_piece(span_, frequency);
  for (int halved = 0;; ++halved) {
    auto known = pieces_.find({part.from, part.to});
    if (known == pieces_.end())
      known = pieces_.emplace(std::pair(part.from, part.to), make(part)).first;
    if (known->second.excess() <= 1 || halved == most_halvings) return known->second;
    part = half_holding(part, frequency);
  }
}

// Each doubling keeps the knots that there are. Those of an earlier mesh are solved again, once.
CurvePiece SmoothCurve::make(Interval span) const {
  std::map<int, CurveKnot> knots;  // by their place among the most that there may be
  const auto solve_at = [&](int place) {
    const double share = (1 + std::cos(pi * place / most_intervals)) / 2;
    const double frequency =
        place == 0 ? span.to : span.from * std::pow(span.to / span.from, share);
    return (knots[place] = solve_(frequency)).mesh;
  };
  for (int step = most_intervals / 2;; step /= 2) {
    long mesh = 0;
    for (int place = 0; place <= most_intervals; place += step) {
      if (!knots.contains(place)) mesh = solve_at(place);
    }
    std::vector<CurveKnot> in_order;
    for (int place = 0; place <= most_intervals; place += step) in_order.push_back(knots[place]);
    CurvePiece piece(span, in_order);
    if (piece.excess() > 1) {
      for (int place = 0; place <= most_intervals; place += step) {
        if (knots[place].mesh != mesh) solve_at(place);
        in_order[place / step] = knots[place];
      }
      piece = CurvePiece(span, in_order);
    }
    if (piece.excess() <= 1 || step == 1) return piece;
  }
}

}  // namespace cryoguide
