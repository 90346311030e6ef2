// The scattering matrix of a chain, to a tolerance, by matching modes at its junctions.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "junction/s_tolerance.hpp"
#include "model/chain.hpp"
#include "model/study.hpp"

namespace cryoguide {

/// Without a reference, each port is referred to its own first mode at unit power.
struct ChainResult {
  struct Port {
    Complex gamma;
    Complex impedance = not_applicable;  // Ω, from power and current; of a line alone
    bool propagates = false;
  };

  Eigen::Matrix2cd s;
  Eigen::Matrix2cd on_coarser_mesh;  // as smooth in frequency as `s`, while `level` stays
  Eigen::Matrix2d errors;            // estimated, absolute
  std::array<Port, 2> ports;
  bool converged = false;
  int level = 0;  // rises whenever the meshes or the modes on them change
  int modes = 0;  // of the section that has most
  std::vector<std::string> warnings;
};

/// Throws InputError, which names a section, if the chain cannot be solved. It solves nothing.
void check_chain(const Chain& chain);

/// Works on the calling rank alone. It keeps its meshes and modes, so later points are quicker.
class ChainSolver {
 public:
  /// The frequencies and temperatures need only span those that will be asked for. With a reference
  /// in Ω, S and its errors are referred to that at each port that is a line.
  ChainSolver(const Chain& chain, const std::vector<double>& frequencies,
              const std::vector<double>& temperatures, const SolverSettings& settings,
              std::optional<double> reference = {});
  ~ChainSolver();

  ChainResult solve(const Conditions& at);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cryoguide
