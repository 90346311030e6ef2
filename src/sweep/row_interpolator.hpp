// The rows of an adaptive sweep that need no fields.
#pragma once

#include "sweep/local_polynomials.hpp"
#include "sweep/refinement.hpp"

namespace cryoguide {

/// Serves one mode along frequency, or along temperature in a series of one frequency.
///
/// γ is still solved at the point, by the reduced model, with its residual in the full operator.
/// What comes from the fields is interpolated between rows that had them. So is γ, as a check: it
/// must agree with the solved one. Collective.
class RowInterpolator {
 public:
  RowInterpolator(const Plan& plan, const Seed& seed);

  /// Takes a row that was made from its fields.
  void add(const Conditions& at, const RefinedMode& refined, const ModeResult& row);
  /// Nothing unless the row is within its tolerances.
  std::optional<ModeResult> row_at(const Response& response) const;

 private:
  /// What must be alike in all the rows under one polynomial.
  struct Kind {
    Level* level = nullptr;
    Status status = Status::unconverged;
    PowerLimit power_limit = PowerLimit::none;
    std::string signs;  // of each column: '+', '-', '0', or ' ' where it does not apply

    bool operator==(const Kind&) const = default;
  };

  struct Knot {
    Kind kind;
    Sample sample;                   // the logarithms of the columns that have a sign
    std::vector<TermBounds> bounds;  // for those
    Complex square;                  // n²
    double alpha_error = 0.0;
    double beta_error = 0.0;
    double impedance_error = 0.0;
    double excess = 0.0;
    double shares = 0.0;  // the sum of the loss shares
    size_t regions = 0;
  };
  using Knots = std::map<double, Knot>;

  double along(const Conditions& at) const { return by_frequency_ ? at.frequency : at.temperature; }
  double across(const Conditions& at) const;
  double position(const Conditions& at, Complex gamma) const;
  Complex square_between(Knots::const_iterator above, const Conditions& at) const;
  std::optional<Eigen::ArrayXd> logarithms_at(Knots::const_iterator above, double position) const;
  bool add_errors(const Knot& below, const Knot& above, const SolvedRoot& solved,
                  ModeResult& row) const;

  const Plan& plan_;
  const Seed& seed_;
  bool by_frequency_;
  double line_ = 0.0;  // the temperature or frequency that all the knots share
  Knots knots_;
};

}  // namespace cryoguide
