// The rows of an adaptive sweep that need no fields.
#pragma once

#include "sweep/local_polynomials.hpp"
#include "sweep/reduced_solver.hpp"

namespace cryoguide {

/// Serves one mode along frequency, or along temperature in a series of one frequency.
///
/// γ is still solved at the point, by the reduced model, with its residual in the full operator.
/// What comes from the fields is interpolated between rows that had them. So is γ, as a check: it
/// must agree with the solved one. Static rows have no reduced model, and their γ is interpolated
/// like the rest. Collective.
class RowInterpolator {
 public:
  RowInterpolator(const Problem& problem, const Identity& identity, bool by_frequency);

  /// Takes a row that was made from its fields.
  void add(const Conditions& at, const RefinedMode& solved, const ModeResult& row);
  /// Nothing unless the row is within its tolerances.
  std::optional<ModeResult> row_at(const Conditions& at, ReducedSolver& solver) const;

 private:
  /// What must be alike in all the rows under one polynomial.
  struct Kind {
    std::shared_ptr<const Space> space;
    bool quasi_static = false;
    long unknowns = 0;
    Status status = Status::unconverged;
    PowerLimit power_limit = PowerLimit::none;
    bool peaks_indicative = false;
    std::string warning;
    std::string signs;  // of each column: '+', '-', '0', or ' ' where it does not apply

    bool operator==(const Kind&) const = default;
  };

  struct Knot {
    Kind kind;
    Sample sample;                   // the logarithms of the columns that have a sign
    std::vector<TermBounds> bounds;  // for those
    Complex square;                  // n²
    std::array<double, 6> errors{};
    double excess = 0.0;
    double shares = 0.0;  // the sum of the loss shares
    size_t regions = 0;
  };
  using Knots = std::map<double, Knot>;

  double along(const Conditions& at) const { return by_frequency_ ? at.frequency : at.temperature; }
  double allowed_gamma_error(const Kind& kind) const;
  double across(const Conditions& at) const;
  double position(const Conditions& at, Complex gamma) const;
  std::optional<Eigen::ArrayXd> logarithms_at(Knots::const_iterator above, double position) const;
  bool add_errors(const Knot& below, const Knot& above, const FoundRoot& root,
                  ModeResult& row) const;

  const Problem& problem_;
  Identity identity_;
  bool by_frequency_;
  double line_ = 0.0;  // the temperature or frequency that all the knots share
  Knots knots_;
};

}  // namespace cryoguide
