// A solved mode. It stands alone: all that is measured of it needs nothing else.
#pragma once

#include "linalg/root.hpp"
#include "model/mode_name.hpp"
#include "model/mode_result.hpp"
#include "post/pattern.hpp"

namespace cryoguide {

/// Modes of one group are solved on the same meshes.
struct MeshGroup {
  SymmetryClass mirrors{};
  /// By axis: how many times √2 slower they vary than the fastest of the modes asked for.
  std::array<int, 2> slower{};

  auto operator<=>(const MeshGroup&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// What a mode is taken to be.
struct Identity {
  ModeName name{};
  SymmetryClass mirrors{};
  bool quasi_tem = false;
  std::optional<VoltagePath> path{};  // for its impedances
  int serial = 0;                     // tells it from the other modes of its section
  std::array<int, 2> slower{};

  MeshGroup group() const { return {mirrors, slower}; }
};

/// A root, with how it was found.
struct FoundRoot : Root {
  Method method = Method::none;
  double smallest_singular_value = not_applicable;  // of the scaled T, if the SVD was taken
  double next_singular_value = not_applicable;      // after the null ones
  int multiplicity = 1;
  bool split = false;          // a multiple root, of which a perturbation chose this vector
  double vector_error = 0.0;   // estimated, of an approximate method
  double square_error = 0.0;   // likewise, of n²
  double loss_error = 0.0;     // of Im n², relative
  double share_error = 0.0;    // of the shares of the loss and the energy, beyond the vector's
  double current_error = 0.0;  // and of the conductors' currents

  void raise_errors_to(const FoundRoot& other) {
    for (const auto error :
         {&FoundRoot::vector_error, &FoundRoot::square_error, &FoundRoot::loss_error,
          &FoundRoot::share_error, &FoundRoot::current_error})
      this->*error = std::max(this->*error, other.*error);
  }
};

/// Its vector and fields are spread over the ranks of its space, so functions of it are collective.
struct Mode {
  Identity identity;
  std::shared_ptr<const Space> space;
  std::shared_ptr<const Response> response;
  FoundRoot root;      // n = γ/(jk0)
  Complex dispersion;  // d(n²)/d(ln f)
  long unknowns = 0;
  NodalFields fields;
  Pattern pattern;
  Complex drift = 0.0;  // d(n²)/d(ln s) for the stretch s beyond open walls; an exact mode has none

  Complex square() const { return root.square(); }
  /// A line's own mode has no cutoff, however resistive the line.
  bool propagates() const { return identity.quasi_tem || square().real() > 0; }
  /// Whether a block holds the true field, as one that absorbs does not.
  bool is_true_in(int block) const {
    return !response->radiates() || !space->true_block(block).is_in_absorber();
  }
};

inline Complex gamma_of(double k0, Complex n) { return {0.0 - k0 * n.imag(), k0 * n.real()}; }

/// From 0 for orthogonal electric fields to 1 for proportional ones. The two modes are of one
/// section, and may come from different meshes.
inline double overlap(const Mode& a, const Mode& b) { return overlap(a.pattern, b.pattern); }

}  // namespace cryoguide
