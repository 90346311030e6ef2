// What is known of one mode at one point, in SI units.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "model/fields.hpp"

namespace cryoguide {

enum class Status { ok, evanescent, unconverged };
enum class PowerLimit { none, critical_current, critical_field, breakdown };

/// How a row was got.
enum class Method {
  none,
  nep,           // a root from SLEPc's nonlinear eigensolver, and its vector from the SVD
  eps,           // from its linear eigensolver, where the nonlinear one gave none
  continued,     // by inverse iteration from a nearby point
  reduced,       // in the space of earlier solutions
  interpolated,  // γ likewise, and what comes from the fields between other rows
  quasi_static,
};

/// A value that does not apply stays not_applicable.
struct ModeResult {
  std::string mode;
  double polarization = not_applicable;  // 1 or 2, where a round guide has two modes of this name
  double alpha = not_applicable;
  double beta = not_applicable;
  double alpha_error = not_applicable;      // estimated, relative
  double beta_error = not_applicable;       //
  double impedance_error = not_applicable;  // of impedances, L, C and the group velocity
  double loss_error = not_applicable;       // of R, G, kinetic L and the parts of the loss
  double participation_error = not_applicable;
  double peak_error = not_applicable;
  double excess =
      0.0;  // the largest ratio of an error to its tolerance, of those that a mesh reduces
  double residual = not_applicable;  // backward error against the full operator
  /// The next singular value of the scaled T(γ) over the null vector's; full solves only.
  double singular_gap = not_applicable;
  Status status = Status::unconverged;
  Method method = Method::none;
  std::string warning;  // why the row is unconverged, or a value in it empty or uncertain
  long unknowns = 0;    // of the matrix that was solved

  double cutoff_frequency = not_applicable;
  double guide_wavelength = not_applicable;
  double phase_velocity = not_applicable;
  double group_velocity = not_applicable;
  double effective_permittivity = not_applicable;  // (β/k0)²
  double q_beta = not_applicable;                  // β/2α
  double q_group = not_applicable;                 // ω/(2α v_g)

  double wave_impedance = not_applicable;  // rms transverse E over rms transverse H
  double z_pv = not_applicable;
  double z_pi = not_applicable;
  double z_vi = not_applicable;
  double z0_real = not_applicable;  // √((R + jωL)/(G + jωC))
  double z0_imag = not_applicable;
  double path_drive = 1.0;           // the share of the mode's V² or I² that these measure
  double coupling = not_applicable;  // (Z_even − Z_odd)/(Z_even + Z_odd)

  double resistance = not_applicable;  // per metre, for lines of two or more conductors
  double inductance = not_applicable;
  double kinetic_inductance = not_applicable;
  double conductance = not_applicable;
  double capacitance = not_applicable;

  double alpha_wall = not_applicable;  // walls and other conductors
  double alpha_dielectric = not_applicable;
  double alpha_radiation = not_applicable;  // through open walls
  std::array<double, 4> wall_loss_share{not_applicable, not_applicable, not_applicable,
                                        not_applicable};  // by Side, of the whole loss
  std::vector<double> region_loss_share;                  // one for each region
  std::vector<double> region_participation;  // of the electric energy; not for conductors
  std::vector<double> region_q;              // that the region's loss alone allows

  double peak_electric_field = not_applicable;   // V/m at 1 W
  double peak_magnetic_field = not_applicable;   // A/m at 1 W, on conductors
  double peak_current_density = not_applicable;  // A/m² at 1 W
  double max_power = not_applicable;
  PowerLimit power_limit = PowerLimit::none;
  bool peaks_indicative = false;  // the section has an ideal edge, where the field is infinite

  std::optional<Fields> fields;

  void warn(const std::string& sentence) { warning += (warning.empty() ? "" : " | ") + sentence; }
};

}  // namespace cryoguide
