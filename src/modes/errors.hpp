// The error of every column, from its change between two meshes.
#pragma once

#include "modes/problem.hpp"
#include "post/mode.hpp"

namespace cryoguide {

/// A smaller part of the loss or the inductance has the absolute error of a part of this size.
inline constexpr double least_share = 1e-3;
/// Likewise for a region's part of the electric energy.
inline constexpr double least_participation = 1e-6;

/// Of |γ|: less radiation than this is round-off.
inline constexpr double least_radiation = 1e-12;

// A column that is measured of the fields joins one of these lists. It then counts in that error,
// and is interpolated within it; one that joins none would keep the value of a neighbouring row.

/// For `impedance_error`.
inline constexpr std::array impedance_columns{
    &ModeResult::group_velocity, &ModeResult::wave_impedance, &ModeResult::z_pv,
    &ModeResult::z_pi,           &ModeResult::z_vi,           &ModeResult::inductance,
    &ModeResult::capacitance};
/// For `loss_error`. Each is a part of what `whole_of` gives.
inline constexpr std::array loss_columns{
    &ModeResult::resistance, &ModeResult::conductance,      &ModeResult::kinetic_inductance,
    &ModeResult::alpha_wall, &ModeResult::alpha_dielectric, &ModeResult::alpha_radiation};
/// For `peak_error`, which `report` sets.
inline constexpr std::array peak_columns{&ModeResult::peak_electric_field,
                                         &ModeResult::peak_magnetic_field,
                                         &ModeResult::peak_current_density, &ModeResult::max_power};

/// A value for each of a row's stated errors.
using Errors = Eigen::Array<double, 6, 1>;
enum ErrorIndex { for_alpha, for_beta, for_impedance, for_loss, for_participation, for_peak };
struct NamedErrors {
  double alpha = 0.0, beta = 0.0, impedance = 0.0, loss = 0.0, participation = 0.0, peak = 0.0;
};
inline Errors errors_with(const NamedErrors& of) {
  return {of.alpha, of.beta, of.impedance, of.loss, of.participation, of.peak};
}

Errors errors_of(const ModeResult& row);
/// An error that does not apply stays empty, and a part of γ that is exactly zero stays exact.
void set_errors(const Errors& errors, ModeResult& row);
inline void add_errors(const Errors& more, ModeResult& row) {
  set_errors(errors_of(row) + more, row);
}

/// What the tolerances allow each error of a row.
Errors tolerances_for(const Tolerances& tolerances, const ModeResult& row);

/// The whole that one of the loss columns is a part of, in that column's unit.
double whole_of(const ModeResult& row, double ModeResult::*column);

/// How much an error in a guide's fields counts in its current: more where the mode has little.
inline double weakness_of_current(const ModeResult& row) {
  return std::sqrt(std::fmax(row.z_pi / row.wave_impedance, 1.0));
}

/// The share of the change between two meshes that the reported one is taken to have left.
struct Safety {
  double large_part = 1.0;
  double small_part = 1.0;
  double impedance = 1.0;
  double uncancelled = 0.0;  // γ's change counts as no less than this share of the impedances'
};

/// For a mesh that was enriched from the other.
Safety enrichment_safety(const Problem& problem);

/// Sets a row's errors from its distance to another row of the same mode, from round-off, and from
/// what the method of its root leaves.
void estimate_errors(const FoundRoot& root, const ModeResult& other, const Safety& safety,
                     ModeResult& row);

/// Errors that arise in different places: those of the large part of γ and the impedances, that of
/// its small part, and those of the shares.
using ErrorKinds = Eigen::Array3d;
enum ErrorKind { in_fields, in_loss, in_shares };

/// For each kind, the largest ratio of one of a row's errors to what the tolerances allow it.
ErrorKinds excess_of(const Problem& problem, const Mode& mode, const ModeResult& row);

/// Of |γ|: the round-off in the α of a mode that radiates.
double radiation_noise(const FoundRoot& root);

/// Whether round-off alone passes the tolerance, so that no finer mesh will help.
bool drowned_in_round_off(const Problem& problem, const Mode& mode);

}  // namespace cryoguide
