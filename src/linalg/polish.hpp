// Brings a nearly known simple root to round-off, in a few solves with one factorization.
#pragma once

#include <optional>

#include "linalg/scaled_system.hpp"

namespace cryoguide {

/// Inverse iteration on the form of T that is linear in n². On a small system this takes a tenth
/// of the time that SLEPc needs to set a solver up. Gives nothing unless it converges quickly.
/// Collective.
std::optional<Eigenpair> polish_root(ScaledSystem& system, Eigenpair start);

}  // namespace cryoguide
