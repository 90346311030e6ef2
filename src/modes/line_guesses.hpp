// The quasi-TEM modes of a section, from its static matrices.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

struct LineGuesses {
  std::vector<Guess> modes;  // named, and in order of Re γ²
  /// The one with the most voltage along the path for its energy, and those that it may yet mix
  /// with.
  std::vector<int> driven;
};

/// Collective.
LineGuesses line_guesses(const Problem& problem, const Response& response, MeshCache& cache);

/// Whether the first n² is that of the slower, or less attenuated, mode beyond doubt of round-off.
bool comes_before(Complex square, Complex other);

/// In order of Re γ². Modes that are equal within round-off keep their order.
template <typename Item, typename SquareOf>
void sort_by_propagation(std::vector<Item>& items, const SquareOf& square_of) {
  for (size_t k = 1; k < items.size(); ++k) {
    for (size_t j = k; j > 0 && comes_before(square_of(items[j]), square_of(items[j - 1])); --j)
      std::swap(items[j], items[j - 1]);
  }
}

}  // namespace cryoguide
