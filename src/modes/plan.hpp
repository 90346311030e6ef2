// How a series is to be solved: the operator, the tolerances and the ladder of grids.
#pragma once

#include <algorithm>

#include "grid/grading.hpp"
#include "modes/ideal_modes.hpp"
#include "operators/corners.hpp"

namespace cryoguide {

using GridSpans = std::array<std::vector<Span>, 2>;

/// Relative. The large part of γ is β for a propagating mode and α for an evanescent one.
struct Tolerances {
  double large_part = 0.0;
  double small_part = 0.0;
  double impedance = 0.0;

  /// What a reduced solve may leave in the vector, and so in all that comes from the fields.
  double reduced_vector() const { return 0.1 * std::min({small_part, impedance, 1e-3}); }
};

class Plan {
 public:
  /// Keeps a reference to the series. Throws InputError for a request that cannot be served.
  Plan(const Series& series, const ModeRequest& modes, const SolverSettings& settings);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  /// The automatic grids, over the half or quarter that is solved. Rung 0 follows the modes;
  /// results come from higher rungs, and their errors from the rung below.
  GridSpans automatic_grid(int rung) const;
  /// The grids of the user's order; the user's one grid, if that is fixed too.
  GridSpans requested_grid(int rung) const;
  /// Where the first modes are searched for, to about a per cent.
  GridSpans search_grid() const;
  /// A coarse grid that tells the modes apart.
  GridSpans probe_grid() const;

  bool has_requested_grid() const { return settings.order || settings.grid; }
  int requested_degree() const;
  double unknowns(const GridSpans& grid) const;
  /// The most unknowns that refinement may reach by itself.
  double unknown_budget() const;
  std::vector<SymmetryClass> symmetry_classes() const;
  /// The relative error that rung 0 aims at.
  double accuracy() const { return accuracy_; }
  /// rad/m: the fastest transverse variation of the wanted modes.
  double wavenumber() const { return wavenumber_; }

  const Series& series;
  const ModeRequest modes;
  const SolverSettings settings;
  const Layout layout;
  const Conductors conductors;
  const IdealGuide ideal;
  const std::vector<Corner> corners;

  bool hollow = false;      // no regions, and an isotropic fill
  bool near_ideal = false;  // hollow, with walls that move the modes only a little
  bool vector = false;      // the operator; otherwise Helmholtz
  bool sharp = false;       // the field has singularities or thin layers
  Tolerances tolerances;

 private:
  void choose_operator();
  void check_requested_grid() const;
  void choose_tolerances();
  void choose_wavenumber();
  bool wants_first_mode_alone() const;
  double wavenumber_along(int axis) const;
  std::vector<double> solved_edges(int axis) const;
  GridSpans graded_grid(Resolution resolution) const;

  double wall_strength_ = 0.0;  // a bound on the walls' relative shift of the lowest kc²
  double wavenumber_ = 0.0;
  double accuracy_ = 0.0;  // of rung 0
};

}  // namespace cryoguide
