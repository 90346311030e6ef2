// The error of what stands for the endless dielectric behind a thin film: a plane wave's impedance,
// an open circuit, or a magnetic wall some way behind.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

struct BackingError {
  Complex power;            // bounds on the two parts of the complex power, in W/m
  double in_current = 0.0;  // and on the relative change of the films' own |J|²
};

/// Whether a wall or a coating is a film on a dielectric.
bool has_backing_error(const Layout& layout, const Conditions& at);
/// Collective.
BackingError backing_error(const Mode& mode);

inline constexpr const char* backing_warning =
    "the field passes through a wall of thin film into space that is only roughly modelled, and "
    "the stated errors include that; to solve it, draw the film as a region in a larger box";

}  // namespace cryoguide
