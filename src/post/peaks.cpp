#include "post/peaks.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

#include "post/integrals.hpp"

namespace cryoguide {
namespace {

// The stand-in for an edge's rounding: this share of the way to the next feature, and at most half
// the conductor's thickness. The field is read in so many directions on that circle.
constexpr double rounding_share = 0.02;
constexpr int rounding_directions = 16;

constexpr double least_rival = 0.5;   // a hill's highest node has over this share of its square
constexpr double least_rise = 1e-7;   // of the square: what is not worth a search
constexpr double slight_rise = 3e-6;  // and what a parabola gives well enough
constexpr int summit_bits = 16;       // of its position
constexpr int most_climbs = 12;       // along the two axes in turn

double rounding_radius(const Corner& corner) {
  return std::min(rounding_share * corner.scale, corner.smallest / 2);
}

bool lies_within(const std::array<Interval, 2>& bounds, Position of, double distance) {
  return Block{bounds}.distance(of) <= distance;
}

// The square of the longest that a phasor vector gets in a cycle.
template <typename Vector>
double peak_square(const Vector& field) {
  double mean = 0.0;
  Complex swing = 0.0;
  for (int c = 0; c < field.size(); ++c) {
    const Complex value = field[c];
    mean += std::norm(value);
    swing += value * value;
  }
  return (mean + magnitude(swing)) / 2;
}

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

// The highest that any hill of a grid of nodes gets. Between nodes, a lesser may turn out the
// highest.
template <typename Climb>
double highest_summit(const Eigen::ArrayXXd& squares, const Climb& climb_from) {
  const double least = least_rival * squares.maxCoeff();
  const auto square = [&](int i, int j) {
    return i < 0 || j < 0 || i == squares.rows() || j == squares.cols() ? 0.0 : squares(i, j);
  };
  double highest = 0.0;
  for (int j = 0; j < squares.cols(); ++j) {
    for (int i = 0; i < squares.rows(); ++i) {
      if (squares(i, j) > std::max({least, square(i - 1, j), square(i, j - 1)}) &&
          squares(i, j) >= std::max(square(i + 1, j), square(i, j + 1)))
        highest = std::max(highest, climb_from(Cell{i, j}));
    }
  }
  return highest;
}

class PeakFinder {
 public:
  PeakFinder(const Mode& mode, int block)
      : mode_(mode),
        space_(*mode.space),
        block_(block),
        smooth_(!space_.geometry->has_ideal_edge()) {
    for (const Corner& corner : space_.geometry->corners) {
      if (corner.infinite &&
          lies_within(space_.true_block(block).bounds(), corner.at, rounding_radius(corner)))
        near_.push_back(&corner);
    }
  }

  // Of the three components from `first` on. A singular field is read outside the roundings alone.
  double in_volume(Component first, bool singular) const {
    const auto field = mode_.fields.middleCols<3>(first).middleRows(space_.first_node(block_),
                                                                    space_.node_count(block_));
    const auto [p, q] = space_.skeleton.links[block_].degree;
    Eigen::ArrayXXd squares(p + 1, q + 1);
    for (int j = 0, node = 0; j <= q; ++j) {
      for (int i = 0; i <= p; ++i, ++node)
        squares(i, j) = singular && is_rounded_off({i, j}) ? 0.0 : peak_square(field.row(node));
    }
    if (smooth_)
      return std::sqrt(highest_summit(squares, [&](Cell node) { return climb(first, node); }));
    return std::sqrt(std::max(squares.maxCoeff(), singular ? on_roundings(first) : 0.0));
  }

  double on_side(Side side, const Eigen::MatrixX2cd& field, bool singular) const {
    const int across = side % 2 * space_.skeleton.links[block_].degree[normal_of(side)];
    Eigen::ArrayXXd squares(field.rows(), 1);
    for (int k = 0; k < field.rows(); ++k) {
      squares(k) = singular && is_rounded_off(oriented(normal_of(side), across, k))
                       ? 0.0
                       : peak_square(field.row(k));
    }
    if (!smooth_) return std::sqrt(squares.maxCoeff());
    NodeLine line = NodeLine::Zero(field.rows(), 3);
    line.leftCols<2>() = field;
    return std::sqrt(highest_summit(squares, [&](Cell node) {
      return summit_along(space_.rule_of(block_, tangent_of(side)), line, node[0]).second;
    }));
  }

 private:
  // The peak square of the hill that a node is on.
  double climb(Component first, Cell node) const {
    const auto field = mode_.fields.middleCols<3>(first);
    const std::array<int, 2> degree = space_.skeleton.links[block_].degree;
    double across = space_.rule_of(block_, 1).nodes[node[1]];
    double square = 0.0;
    for (int pass = 0; pass < most_climbs; ++pass) {
      const int axis = pass % 2;
      const Eigen::VectorXd weights = space_.rule_of(block_, 1 - axis).interpolation(across);
      NodeLine line = NodeLine::Zero(degree[axis] + 1, 3);
      for (int m = 0; m < weights.size(); ++m) {
        for (int k = 0; k < line.rows() && weights[m] != 0; ++k) {
          const auto [i, j] = oriented(axis, k, m);
          line.row(k) +=
              weights[m] * field.row(space_.first_node(block_) + i + j * (degree[0] + 1));
        }
      }
      const double last = square;
      std::tie(across, square) = summit_along(space_.rule_of(block_, axis), line, node[axis]);
      if (square <= last * (1 + slight_rise)) return std::max(square, last);
    }
    return square;
  }

  bool is_rounded_off(Cell node) const {
    return std::ranges::any_of(near_, [&](const Corner* corner) {
      return magnitude(space_.point(block_, node[0], node[1]) - point_of(corner->at)) <
             rounding_radius(*corner);
    });
  }

  double on_roundings(Component first) const {
    double best = 0.0;
    for (const Corner* corner : near_) {
      for (int k = 0; k < rounding_directions; ++k) {
        const Complex step = std::polar(rounding_radius(*corner), 2 * pi * k / rounding_directions);
        Complex point = point_of(corner->at) + step;
        if (space_.layout().atlas() == nullptr)
          point = {space_.layout().snapped(0, point.real()),
                   space_.layout().snapped(1, point.imag())};
        if (const std::optional<Position> at = space_.true_block(block_).locate(point))
          best = std::max(best, peak_square(space_.interpolate(block_, *at,
                                                               mode_.fields.middleCols(first, 3))));
      }
    }
    return best;
  }

  const Mode& mode_;
  const Space& space_;
  int block_;
  bool smooth_;
  std::vector<const Corner*> near_;
};

// Keeps the largest of each peak and the least power that any limit allows.
class LimitKeeper {
 public:
  LimitKeeper(const Conditions& at, double power, ModeResult& result)
      : at_(at), per_watt_(1 / std::sqrt(power)), result_(result) {}

  void electric(const Material& material, double field) {
    keep(result_.peak_electric_field, field, material.limits(at_).breakdown_field,
         PowerLimit::breakdown);
  }
  void conductor(const Material& material, double eta_h, double current_density) {
    const MaterialLimits limits = material.limits(at_);
    keep(result_.peak_magnetic_field, eta_h / eta0, limits.critical_field,
         PowerLimit::critical_field);
    keep(result_.peak_current_density, current_density, limits.critical_current_density,
         PowerLimit::critical_current);
  }

 private:
  void keep(double& peak, double value, double limit, PowerLimit kind) {
    peak = std::fmax(peak, value * per_watt_);
    const double allowed = std::pow(limit / (value * per_watt_), 2);
    if (std::isfinite(allowed) && !(allowed >= result_.max_power)) {
      result_.max_power = allowed;
      result_.power_limit = kind;
    }
  }

  Conditions at_;
  double per_watt_;
  ModeResult& result_;
};

// In the tip of a crevice, the field is a small voltage over a small gap. The next block has it.
bool shows_peaks(const Mode& mode, int block) {
  const TrueBlock shape = mode.space->true_block(block);
  const auto touches = [&](const Corner& corner) { return shape.distance(corner.at) == 0; };
  return mode.is_true_in(block) &&
         !(shape.has_cusp() && std::ranges::any_of(mode.space->geometry->corners, touches));
}

// E and η0 H, by medium and then by surface. On a surface they are the tangential parts.
Eigen::ArrayX2d find_peaks(const Mode& mode) {
  const Space& space = *mode.space;
  const Layout& layout = space.layout();
  Eigen::ArrayX2d peaks =
      Eigen::ArrayX2d::Zero(std::ssize(layout.media()) + std::ssize(layout.surfaces()), 2);
  const auto keep = [&](Eigen::Index row, int column, double value) {
    peaks(row, column) = std::max(peaks(row, column), value);
  };
  for (const int block : space.own_blocks()) {
    if (!shows_peaks(mode, block)) continue;
    const PeakFinder finder(mode, block);
    const bool resolved = space.medium(block).role == Role::resolved;
    keep(space.medium(block).alike, 0, finder.in_volume(ex, !resolved));
    if (resolved) keep(space.medium(block).alike, 1, finder.in_volume(hx, false));
  }
  for (const BlockFace& face : space.own_faces()) {
    const Surface& surface = layout.surfaces()[face.surface];
    if (!shows_peaks(mode, face.block) || layout.ends_open_space(face.surface)) continue;
    const PeakFinder finder(mode, face.block);
    const FaceFields along(mode, face);
    const Eigen::Index row = std::ssize(layout.media()) + surface.alike;
    if (surface.has_impedance()) keep(row, 0, finder.on_side(face.side, along.e, false));
    if (surface.sheet || !surface.has_impedance())
      keep(row, 1, finder.on_side(face.side, along.h, true));
  }
  MPI_Allreduce(MPI_IN_PLACE, peaks.data(), static_cast<int>(peaks.size()), MPI_DOUBLE, MPI_MAX,
                space.ranks);
  return peaks;
}

}  // namespace

void add_peaks(const Mode& mode, ModeResult& result) {
  const Layout& layout = mode.space->layout();
  const Response& response = *mode.response;
  const Eigen::ArrayX2d peaks = find_peaks(mode);
  LimitKeeper keeper(response.at, complex_power(mode).real(), result);
  for (int m = 0; const Medium& medium : layout.media()) {
    const double e = peaks(m, 0);
    if (medium.role == Role::dielectric) keeper.electric(*medium.material, e);
    if (medium.role == Role::resolved) {
      keeper.conductor(*medium.material, peaks(m, 1), std::abs(response.conductivity[m]) * e);
    }
    ++m;
  }
  for (int s = 0; s < std::ssize(layout.surfaces()); ++s) {
    const Surface& surface = layout.surfaces()[s];
    const double e = peaks(std::ssize(layout.media()) + s, 0);
    double h = peaks(std::ssize(layout.media()) + s, 1);
    if ((e == 0 && h == 0) || surface.is(MaterialKind::pmc)) continue;
    if (surface.has_impedance()) {
      const double current = e / std::abs(response.impedance[s]);  // a sheet shares it two ways
      h = std::max(h, eta0 * current / (surface.sheet ? 2 : 1));
    }
    const double density = surface.is(MaterialKind::conductor)
                               ? std::abs(surface.material->conductivity(response.at)) * e
                               : h / eta0 / surface.material->penetration_depth(response.at);
    keeper.conductor(*surface.material, h, density);
  }
  result.peaks_indicative = mode.space->geometry->has_ideal_edge();
}

}  // namespace cryoguide
