// A chain as a part of a circuit: solved at each of a few frequencies, or fitted over many.
#pragma once

#include "network/chain_curve.hpp"

namespace cryoguide {

class ChainModel {
 public:
  struct Use {
    Interval frequencies;
    std::vector<double> temperatures;
    std::optional<double> reference;           // Ω, of the ports that are lines
    std::size_t points = 0;                    // how many frequencies are foreseen
    bool must_show_narrow_resonances = false;  // its own, or those of a network around it
  };

  ChainModel(Chain chain, const Use& use, const SolverSettings& settings);

  const Chain& chain() const { return chain_; }
  /// At the frequency times 1 + `nudge`, and smooth in that while revision() stays.
  ChainPoint result(const Conditions& at, double nudge, bool from_fit);
  /// The frequencies around this one that one fit covers, and that fit; null if none could.
  std::pair<Interval, const ChainCurve*> curve(const Conditions& at);
  /// It changes when results that are solved at their own frequency move to a finer mesh.
  int revision() const { return revision_; }

 private:
  struct Curves {
    ChainSamples samples;
    std::map<std::pair<double, double>, std::optional<ChainCurve>> by_span;
    ChainSamples singles;  // solved at their own frequency, on the latest mesh
    std::size_t single_solves = 0;
  };

  Chain chain_;
  Use use_;
  double accuracy_;
  bool is_direct_;
  ChainSolver solver_;
  int revision_ = 0;
  std::map<double, Curves> curves_;  // by temperature
};

}  // namespace cryoguide
