// Where on a mesh a mode's error lies.
#pragma once

#include "modes/errors.hpp"

namespace cryoguide {

/// Collective. For a mode on an enriched mesh, shares out its measured errors over the blocks of
/// the mesh that it was made from, and their axes. A block's part is the energy, or the loss, in
/// the highest Legendre components of the field there, which that coarser block misses.
std::vector<BlockError> error_indicators(const Problem& problem, const Mode& mode,
                                         const ErrorKinds& measured);

/// Sums of those parts. They are rough, but unlike the change in a column they cannot cancel by
/// chance.
struct IndicatedErrors {
  ErrorKinds everywhere;
  ErrorKinds in_skin;  // of the current alone, along the depth of a resolved conductor
};
/// Collective.
IndicatedErrors indicated_errors(const Problem& problem, const Mode& mode);

/// Collective. The relative errors that lie in blocks at corners which are too small to cut, and so
/// do not show in the change between meshes. Only the most singular corners get that far.
Errors unresolvable_errors(const Problem& problem, const Mode& mode);
bool has_unresolvable_corner(const Problem& problem, const Space& space);
inline constexpr const char* unresolvable_warning =
    "the field at a corner is too singular to resolve to this tolerance";

}  // namespace cryoguide
