// Chooses how a conductor enters the equations. One choice holds for all of a sweep's conditions,
// so that its curves have no steps.
#pragma once

#include <span>

#include "model/section.hpp"

namespace cryoguide {

/// 1/√(ωμ0|σ|): the length over which a conductor screens the field.
double screening_depth(Complex conductivity, const Conditions& at);
/// |Zs|/ωμ0, which for a bulk conductor is the same.
double impedance_length(Complex impedance, const Conditions& at);

/// The share by which roughness raises a material's Zs. It enters the equations in no other way, so
/// a resolved conductor is smooth.
double roughness_excess(const Material& material, const Conditions& at);
/// Whether that matters anywhere in a sweep.
bool is_rough(const Material& material, std::span<const Conditions> extremes);

/// Whether the region is a body with its material's film on its faces.
bool is_coated(const Region& region);

struct TreatedRegion {
  Region region;  // with a definite treatment if it conducts; a sheet has no width or no height
  double thickness;
};

TreatedRegion treat(const Region& region, const Section& section,
                    std::span<const Conditions> extremes);

/// The films of a wall and last the dielectric behind them, if a magnetic field passes through.
/// Otherwise nothing.
std::vector<MaterialPtr> see_through_layers(const MaterialPtr& wall,
                                            std::span<const Conditions> extremes);

}  // namespace cryoguide
