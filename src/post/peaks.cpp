#include "post/peaks.hpp"

#include <algorithm>

#include "post/integrals.hpp"
#include "post/summit.hpp"

namespace cryoguide {
namespace {

// The stand-in for an edge's rounding: this share of the way to the next feature, and at most half
// the conductor's thickness. The field is read in so many directions on that circle.
constexpr double rounding_share = 0.02;
constexpr int rounding_directions = 16;

double rounding_radius(const Corner& corner) {
  return std::min(rounding_share * corner.scale, corner.smallest / 2);
}

bool lies_within(const std::array<Interval, 2>& bounds, Position of, double distance) {
  return Block{bounds}.distance(of) <= distance;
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
      return std::sqrt(
          highest_summit({&space_.rule_of(block_, 0), &space_.rule_of(block_, 1)}, field, squares));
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
    return std::sqrt(highest_summit(space_.rule_of(block_, tangent_of(side)), field, squares));
  }

 private:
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
