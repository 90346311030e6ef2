// The modes of the empty box, as guesses for a hollow guide's and as names for a loaded one's.
#pragma once

#include "modes/discretization.hpp"

namespace cryoguide {

/// An ideal mode's pattern at this propagation constant.
Pattern ideal_pattern(const Problem& problem, const IdealMode& mode, Complex beta);

Guess ideal_guess(const Problem& problem, const Response& response, const IdealMode& mode);

/// The first `count` modes of a hollow guide, and any that its walls could move ahead of the last.
std::vector<Guess> first_ideal_guesses(const Problem& problem, const Response& response, int count);

/// The ideal modes of a class that could resemble one of a section's first `count` modes.
std::vector<IdealMode> resembling_modes(const Problem& problem, SymmetryClass mirrors, int count);

}  // namespace cryoguide
