// The elements of a circuit as scattering matrices, from the lines and chains that they share.
#pragma once

#include "network/chain_model.hpp"
#include "network/line_model.hpp"
#include "network/netlist.hpp"

namespace cryoguide {

/// A small change under which an element is evaluated.
struct Deviation {
  double nudge = 0.0;               // of the frequency, relative
  const LineModel* line = nullptr;  // it is moved by a share of one of its errors
  int error = 0;                    // a LineError, or their count for a chain
  double share = 0.0;
  const ChainModel* chain = nullptr;  // it is moved by that share towards its coarser mesh
  bool from_fits = false;             // chains are not solved at this very frequency
};

struct ElementResult {
  Eigen::MatrixXcd s;
  Eigen::MatrixXd errors{};  // besides those of its deviations; empty if there are none
  std::vector<std::string> warnings{};
  std::optional<ChainPoint> chain{};
};

/// A port that carries no power is left out, as one that reflects all and couples to nothing.
Eigen::MatrixXcd between_live_ports(Eigen::MatrixXcd s, const ChainResult& chain);

class CircuitParts {
 public:
  /// Keeps a reference to the netlist, and takes from `earlier` what is equal there.
  CircuitParts(const Netlist& netlist, const CircuitDescription& circuit,
               const CircuitParts* earlier);

  /// Referred to impedance(), or else to a chain's own modes.
  ElementResult evaluate(std::size_t element, const Conditions& at,
                         const Deviation& deviation = {}) const;
  std::optional<double> impedance() const { return impedance_; }

  /// Each once.
  const std::vector<std::shared_ptr<LineModel>>& lines() const { return lines_; }
  const std::vector<std::shared_ptr<ChainModel>>& chains() const { return chains_; }
  /// The ways in which the errors of an element's line or chain can move it, with no share yet.
  std::vector<Deviation> deviations(std::size_t element) const;
  /// It changes when a chain moves to a finer mesh.
  int revision() const;

 private:
  struct Uses {
    LineModel* line = nullptr;
    ChainModel* chain = nullptr;
  };

  ElementResult evaluate_chain(std::size_t element, const Conditions& at,
                               const Deviation& deviation) const;

  const Netlist& netlist_;
  std::optional<double> impedance_;
  std::vector<std::shared_ptr<LineModel>> lines_;
  std::vector<std::shared_ptr<ChainModel>> chains_;
  std::vector<Uses> uses_;  // by element
};

}  // namespace cryoguide
