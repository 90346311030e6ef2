// Brings a nearly known lone root to round-off, in a few solves with one factorization.
#pragma once

#include <optional>

#include "eigen/scaled_system.hpp"

namespace cryoguide {

/// Inverse iteration on the form of T that is linear in n² (see RootFinder::nearest). Newton steps
/// in n itself stall on a line at low frequency, where the terms in n and n² nearly cancel. On a
/// small system this takes a tenth of the time that SLEPc needs to set a solver up.
///
/// The start vector may be empty. Gives nothing unless it converges quickly. Collective.
std::optional<Eigenpair> polish_root(ScaledSystem& system, Complex guess, Eigen::VectorXcd start);

}  // namespace cryoguide
