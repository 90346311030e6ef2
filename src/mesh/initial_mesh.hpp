// The meshes that are made from a geometry alone.
#pragma once

#include "mesh/cuts.hpp"

namespace cryoguide {

/// The smooth variation that a mesh must follow.
struct Waves {
  std::array<double, 2> wavenumbers{};  // rad/m, along each axis
  double error = 0.0;                   // allowed in their squares, relative
  std::vector<double> loading{};        // by medium, if any: what it adds to those squares

  double wavenumber(const Block& block, int axis) const {
    return std::sqrt(wavenumbers[axis] * wavenumbers[axis] +
                     (loading.empty() ? 0.0 : loading[block.medium]));
  }
  double greatest() const {
    return std::sqrt(std::pow(std::ranges::max(wavenumbers), 2) +
                     (loading.empty() ? 0.0 : std::ranges::max(loading)));
  }
};

/// The relative error in k² of a wave that turns by this phase across a block.
double wave_error(double phase, int degree);

/// The fewest blocks that follow the materials and the waves, and shrink toward each corner down to
/// the size of the nearest feature. Nothing if that takes over `most_points`.
std::optional<Mesh> initial_mesh(const Geometry& geometry, const Cuts& cuts, const Waves& waves,
                                 double most_points);

/// The solved part of an axis that has `count` intervals in all, as even as the edges allow. Each
/// comes with its segment.
std::vector<std::pair<Interval, int>> even_intervals(const Layout& layout, int axis, int count);

/// The grid of those intervals.
Mesh uniform_mesh(const Layout& layout, std::array<int, 2> blocks, int degree);

}  // namespace cryoguide
