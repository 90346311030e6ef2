// A section made ready to solve: its geometry, its operator, its tolerances and its first mesh.
#pragma once

#include "mesh/refinement.hpp"
#include "model/study.hpp"
#include "modes/ideal_modes.hpp"
#include "physics/mode_operator.hpp"
#include "post/pattern.hpp"

namespace cryoguide {

/// Relative. The large part of γ is β for a propagating mode and α for an evanescent one.
struct Tolerances {
  double large_part = 0.0;
  double small_part = 0.0;
  double impedance = 0.0;  // and L, C and the group velocity
  double shares = 0.0;     // of the loss and the energy, and R, G and the kinetic inductance
};

/// The lowest and highest frequency, at the lowest and then the highest temperature.
std::vector<Conditions> extreme_conditions(const Series& series);

/// It never changes, and needs no MPI.
class Problem {
 public:
  /// For the conditions that a series spans. Keeps a reference to its section, and throws
  /// InputError for a request that cannot be served.
  Problem(const Series& series, const ModeRequest& request, const SolverSettings& settings);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  const Layout& layout() const { return geometry->layout; }
  /// The number of quasi-TEM modes.
  int line_count() const { return std::max(geometry->conductors.count() - 1, 0); }
  std::vector<SymmetryClass> symmetry_classes() const;
  /// The least and greatest of its dielectrics'.
  Interval permittivities() const;
  /// The first mesh, for waves that are so many times √2 slower along each axis.
  Mesh slower_mesh(std::array<int, 2> slower) const;
  /// Modes are listed by this, from the greatest: n², or how near that is to `near_index`.
  Complex order_of(Complex square) const {
    return request.near_index ? -std::abs(square - *request.near_index * *request.near_index)
                              : square;
  }
  /// The kc² of a wave of that index in the thinnest dielectric, where modes are named.
  std::optional<double> near_cutoff_square() const;
  /// Whether the section may look the same when turned, as a disc does, though its mesh does not.
  bool has_hidden_symmetry() const { return needs_refinement && section.is_shaped(); }
  bool has_requested_mesh() const { return settings.order || settings.grid; }
  int requested_degree() const;
  /// About how many there will be.
  double unknowns_of(const Mesh& mesh) const {
    return mesh.points() * operator_kind->unknowns_a_point;
  }

  const Section& section;
  const ModeRequest request;
  const SolverSettings settings;
  const std::vector<Conditions> extremes;
  const Conditions origin;  // where the modes are named
  const std::shared_ptr<const Geometry> geometry;
  const IdealGuide ideal;
  const Cuts cuts;

  bool near_ideal = false;  // hollow, with walls that move the modes only a little
  const OperatorKind* operator_kind = &vector_operator;
  /// A sharp section, whose edges, skins, shapes or open walls need a mesh that cannot be foreseen.
  bool needs_refinement = false;
  Tolerances tolerances;
  /// Lines whose n² are closer than this share have one velocity. In one dielectric a mesh's errors
  /// cancel in n², and it is zero. Otherwise they part such lines arbitrarily, up to the tolerance.
  double same_velocity = 0.0;
  Waves waves;
  const Refinement refinement{*geometry, cuts, waves};
  Mesh first_mesh;
  Probes probes;

 private:
  void choose_operator();
  void check_requested_grid() const;
  void choose_tolerances();
  double least_square() const;
  void choose_waves();

  double wall_strength_ = 0.0;  // a bound on the walls' relative shift of the lowest kc²
};

}  // namespace cryoguide
