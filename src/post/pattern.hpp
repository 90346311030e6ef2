// A mode's electric field at fixed points, weighted so that its square is the energy. It is the
// same on every mesh, and so tells a mode from others from mesh to mesh and from point to point.
#pragma once

#include "mesh/initial_mesh.hpp"
#include "physics/mode_operator.hpp"

namespace cryoguide {

using Pattern = Eigen::VectorXcd;

/// From 0 for orthogonal fields to 1 for proportional ones.
double overlap(const Pattern& a, const Pattern& b);
/// Its sine, which keeps its digits where the overlap is all but 1.
double angle_between(const Pattern& a, const Pattern& b);

/// The weights of the combination of these columns that is nearest the target.
Eigen::VectorXcd best_combination(const Eigen::MatrixXcd& parts, const Pattern& target);

/// The points, spread over the blocks of a coarse mesh.
class Probes {
 public:
  /// Where they lie in a rank's own blocks.
  struct Placement {
    std::vector<std::array<int, 2>> probes;  // each with its block
    std::vector<double> weights;             // for the nodes of that block along x, then along y
  };

  Probes() = default;
  Probes(const Layout& layout, const Mesh& mesh, const Waves& waves);

  Placement place_on(const Space& space) const;
  /// Collective.
  Pattern of_fields(const Space& space, const Placement& placement,
                    const NodalFields& fields) const;
  Pattern of_function(const std::function<std::array<Complex, 3>(Complex)>& electric_field) const;
  /// The share of the energy that lies behind the walls.
  double share_outside(const Pattern& pattern) const;

 private:
  struct Probe {
    Position at;  // in the layout's coordinates
    Complex point;
    double weight;  // √(ε area)
    bool outside;
  };
  std::vector<Probe> probes_;  // in order of x
};

}  // namespace cryoguide
