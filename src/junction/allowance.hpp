// The errors that a chain's result may have.
#pragma once

#include "junction/cascade.hpp"
#include "junction/renormalization.hpp"

namespace cryoguide {

/// A cascade's S, referred to an impedance at each port that is a line. Each mesh uses its own
/// lines' impedances for that, so their errors cancel in a short chain.
Renormalized referred(const Cascade& cascade, std::optional<double> reference);

struct Allowance {
  double tolerance;  // in each S
  /// Relative. Where S is steep, an error passes that such a shift of frequency would explain.
  double shift;
  std::optional<double> reference;  // Ω

  Eigen::Matrix2d in_s(const ChainLayout& chain, const Cascade& cascade) const;
  /// The same for the cascade's own S, before it is referred.
  Eigen::Matrix2d in_modal_s(const ChainLayout& chain, const Cascade& cascade) const;
  /// In the complex power that real conductors take from a wave into each port. It holds their
  /// loss to a share of all the loss, however small that is.
  Eigen::Vector2d in_conductors(const ChainBases& bases, const Cascade& cascade) const;
};

}  // namespace cryoguide
