// From the modes that a user asks for to guesses, and from the solved guesses back to those modes.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

/// Throws InputError for a name that this section cannot have.
void check_mode_names(const Problem& problem);

struct Candidates {
  /// Collective. Guesses for the requested modes. Where one is asked for by its place in the order,
  /// those before it and beside it are guessed too.
  Candidates(const Problem& problem, const Response& response, MeshCache& cache);

  /// Takes the solved guesses. Returns the requested ones in the request's order, with their names.
  std::vector<RefinedMode> select(const Problem& problem, std::vector<RefinedMode> solved) const;

  static constexpr int by_place = -1;
  static constexpr int most_driven = -2;

  std::vector<Guess> guesses;
  /// For each requested mode, the serial of its guess; or else how the solved modes decide.
  std::vector<int> serials;
};

}  // namespace cryoguide
