#include "post/pattern.hpp"

#include <algorithm>

#include "linalg/dense.hpp"

namespace cryoguide {
namespace {
constexpr double probes_a_half_wave = 1.5;  // beside the two that every block has
}  // namespace

double overlap(const Pattern& a, const Pattern& b) {
  const double sizes = a.squaredNorm() * b.squaredNorm();
  return sizes > 0 ? std::norm(a.dot(b)) / sizes : 0.0;
}

double angle_between(const Pattern& a, const Pattern& b) {
  return (a - (b.dot(a) / b.squaredNorm()) * b).norm() / a.norm();
}

Eigen::VectorXcd best_combination(const Eigen::MatrixXcd& parts, const Pattern& target) {
  return solve_dense(product(parts.adjoint(), parts), product(parts.adjoint(), target));
}

Probes::Probes(const Layout& layout, const Mesh& mesh, const Waves& waves) {
  for (const Block& block : mesh.blocks) {
    const Medium& medium = layout.media()[block.medium];
    const TrueBlock shape(layout, block);
    if (medium.role != Role::dielectric || shape.is_in_absorber()) continue;
    const auto points = [&](int axis) -> const Rule& {
      return rule(2 + static_cast<int>(std::lround(
                          probes_a_half_wave *
                          std::max(waves.wavenumber(shape, 0), waves.wavenumber(shape, 1)) *
                          shape.length(axis) / pi)));
    };
    const Rule& x = points(0);
    const Rule& y = points(1);
    for (int j = 0; j < y.gauss_nodes.size(); ++j) {
      for (int i = 0; i < x.gauss_nodes.size(); ++i) {
        const Position within{x.gauss_nodes[i], y.gauss_nodes[j]};
        const auto [by_u, by_v] = shape.slopes(within);
        const double energy = std::abs(field_permittivity(medium)[2].real()) * cross(by_u, by_v);
        probes_.push_back({{block.extent[0].from + block.length(0) * x.gauss_nodes[i],
                            block.extent[1].from + block.length(1) * y.gauss_nodes[j]},
                           shape.at(within),
                           std::sqrt(energy * x.gauss_weights[i] * y.gauss_weights[j]),
                           medium.wall.has_value()});
      }
    }
  }
  std::ranges::sort(probes_, {}, &Probe::at);
}

Probes::Placement Probes::place_on(const Space& space) const {
  Placement placement;
  const auto x_of = [](const Probe& probe) { return probe.at[0]; };
  for (const int block : space.own_blocks()) {
    const std::array<Interval, 2>& extent = space.mesh.blocks[block].extent;
    for (auto probe = std::ranges::lower_bound(probes_, extent[0].from, {}, x_of);
         probe != probes_.end() && probe->at[0] < extent[0].to; ++probe) {
      if (probe->at[1] < extent[1].from || probe->at[1] >= extent[1].to) continue;
      placement.probes.push_back({static_cast<int>(probe - probes_.begin()), block});
      for (const int axis : {0, 1}) {
        const double t = (probe->at[axis] - extent[axis].from) / extent[axis].length();
        std::ranges::copy(space.rule_of(block, axis).interpolation(t),
                          std::back_inserter(placement.weights));
      }
    }
  }
  return placement;
}

Pattern Probes::of_fields(const Space& space, const Placement& placement,
                          const NodalFields& fields) const {
  const Eigen::Index count = std::ssize(probes_);
  Pattern pattern = Pattern::Zero(3 * count);
  const double* in_x = placement.weights.data();
  for (const auto [probe, block] : placement.probes) {
    const auto [p, q] = space.skeleton.links[block].degree;
    const double* in_y = in_x + p + 1;
    for (const int c : {ex, ey, ez}) {
      const Complex* value = &fields(space.first_node(block), c);
      Complex sum = 0.0;
      for (int j = 0; j <= q; ++j) {
        Complex along = 0.0;
        for (int i = 0; i <= p; ++i) along += in_x[i] * *value++;
        sum += in_y[j] * along;
      }
      pattern[c * count + probe] = probes_[probe].weight * sum;
    }
    in_x = in_y + q + 1;
  }
  sum_over(space.ranks, pattern.data(), pattern.size());
  return pattern;
}

Pattern Probes::of_function(
    const std::function<std::array<Complex, 3>(Complex)>& electric_field) const {
  const Eigen::Index count = std::ssize(probes_);
  Pattern pattern(3 * count);
  for (int k = 0; k < count; ++k) {
    const std::array<Complex, 3> field = electric_field(probes_[k].point);
    for (const int c : {ex, ey, ez}) pattern[c * count + k] = probes_[k].weight * field[c];
  }
  return pattern;
}

double Probes::share_outside(const Pattern& pattern) const {
  double outside = 0.0;
  for (int k = 0; k < pattern.size(); ++k) {
    if (probes_[k % probes_.size()].outside) outside += std::norm(pattern[k]);
  }
  return outside / pattern.squaredNorm();
}

}  // namespace cryoguide
