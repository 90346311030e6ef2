// The scattering matrix of a circuit, with its errors, and its resonances.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "junction/chain_solver.hpp"
#include "model/mode_result.hpp"
#include "network/circuit.hpp"

namespace cryoguide {

struct CircuitResult {
  double frequency = 0.0;
  Eigen::MatrixXcd s;
  Eigen::MatrixXd errors;       // estimated, absolute
  Eigen::MatrixXcd slope;       // dS/df, in 1/Hz
  Eigen::VectorXcd references;  // Ω; not_applicable for the mode of a hollow guide
  Eigen::VectorXcd gammas;      // of ports that are referred to their own modes; else empty
  double passivity_margin = not_applicable;
  double reciprocity_error = not_applicable;
  int modes = 0;  // the most that any section of a chain has
  Status status = Status::unconverged;
  std::vector<std::string> warnings;
};

/// A pole of S. Its errors are estimated, and relative.
struct Resonance {
  double frequency = 0.0;
  double q_loaded = not_applicable;
  double q_internal = not_applicable;  // also where the loss is too small to tell from none
  double q_coupling = not_applicable;  // to all ports together
  double frequency_error = not_applicable;
  double q_error = not_applicable;  // the largest of the three
};

struct Resonances {
  std::vector<Resonance> found;  // by rising frequency
  bool complete = true;          // false if the search left out some of the frequencies
};

/// Throws InputError, with its place, if the circuit cannot be solved under these conditions.
/// It solves nothing, and needs no MPI.
void check_circuit(const CircuitDescription& circuit, const std::vector<double>& frequencies,
                   const std::vector<double>& temperatures);

/// Works on the calling rank alone. It keeps its lines and chains, so later points are quicker.
class CircuitSolver {
 public:
  /// The frequencies and temperatures need only span those that will be asked for; but the number
  /// of frequencies decides whether a chain is solved at each, or fitted. Without a temperature,
  /// give {not_applicable}. Lines and chains that an `earlier` solver of the same span and settings
  /// has too are shared with it. Throws as check_circuit does.
  CircuitSolver(const CircuitDescription& circuit, const std::vector<double>& frequencies,
                const std::vector<double>& temperatures, const CircuitSolver* earlier = nullptr);
  ~CircuitSolver();

  CircuitResult solve(const Conditions& at);
  Resonances resonances(Interval frequencies, double temperature);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cryoguide
