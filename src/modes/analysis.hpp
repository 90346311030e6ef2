// Turns a solved mode into the quantities that an engineer reads.
#pragma once

#include "model/mode_result.hpp"
#include "modes/discretization.hpp"
#include "modes/integrals.hpp"
#include "modes/terminals.hpp"

namespace cryoguide {

/// What a mode is taken to be, once it has been named.
struct Identity {
  ModeName name;
  SymmetryClass mirrors{};
  bool quasi_tem = false;
  std::optional<VoltagePath> path;  // for its voltage
};

/// The quantities that refinement watches.
struct Headline {
  Complex gamma;
  Complex power;
  double voltage = not_applicable;  // magnitude
  double z_pv = not_applicable;
};

/// The materials at a point, and just beside it in frequency for the group velocity.
struct ResponseWithNeighbours : Response {
  ResponseWithNeighbours(const Layout& layout, const Conditions& conditions);

  Response below;
  Response above;
};

/// d(n²)/d(ln f), by first-order perturbation of the solved mode. Materials may be dispersive.
Complex square_dispersion(const ModeOperator& equations, const ResponseWithNeighbours& response,
                          const Root& root);

inline Complex gamma_of(const Response& response, Complex n) {
  return {0.0 - response.k0 * n.imag(), response.k0 * n.real()};
}

/// For a mode that carries power: what follows from α, β and the group velocity.
void add_wave_columns(double frequency, ModeResult& result);

/// For one mode on one discretization.
class Analysis {
 public:
  Analysis(const Plan& plan, const Discretization& discretization, const Identity& identity);

  Headline headline(const Response& response, const Mode& mode) const;
  /// What follows from the root alone.
  ModeResult describe_root(const Response& response, const Root& root, Complex gamma) const;
  /// Everything but the errors, the status and the fields.
  ModeResult describe(const ResponseWithNeighbours& response, const Mode& mode,
                      const Headline& headline) const;

 private:
  void add_losses(const Integrals& sums, ModeResult& result) const;
  void add_circuit(const Response& response, const Mode& mode, const Headline& headline,
                   const Integrals& sums, ModeResult& result) const;
  int lines() const { return identity_.path ? identity_.path->lines : 1; }

  const Plan& plan_;
  const Discretization& discretization_;
  Identity identity_;
  std::optional<Voltmeter> voltmeter_;
  std::optional<int> signal_;  // the conductor whose current counts
};

}  // namespace cryoguide
