// What was measured, and where. Values are in the units of the result columns.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <string>
#include <vector>

#include "materials/material.hpp"

namespace cryoguide {

/// A number that is taken from one S-parameter.
struct ScatteringPart {
  enum class Form { real, imag, magnitude, db, degrees };

  int row = 0;  // from 0
  int column = 0;
  Form form = Form::real;

  double of(Complex s) const;
  /// How far that moves when `s` moves a little.
  double change_of(Complex s, Complex change) const;
};

struct MeasuredQuantity {
  std::string name;  // of its result column
  std::string title;
  std::string unit;
  std::optional<ScatteringPart> part{};
};

/// Each form of each S-parameter, named as s21_db is.
std::vector<MeasuredQuantity> scattering_quantities(int ports);

struct MeasuredPoint {
  Conditions at;      // NaN where the data do not say
  std::string place;  // in its file
  std::string mode{};
  Eigen::VectorXcd references{};  // Ω, of the ports; empty where S is referred to their own modes
};

struct Datum {
  int point = 0;
  int quantity = 0;
  double value = 0.0;
  /// Its standard deviation; all data of a quantity have one, or none.
  double sigma = not_applicable;
};

struct Measurements {
  std::vector<MeasuredQuantity> quantities;
  std::vector<MeasuredPoint> points;
  std::vector<Datum> data;

  /// The indices of each quantity's data.
  std::vector<std::vector<int>> by_quantity() const;
  /// `values`, one for each datum, less `others`. Angles differ by half a turn at most.
  Eigen::VectorXd difference(const Eigen::VectorXd& values, const Eigen::VectorXd& others) const;
  Eigen::VectorXd values() const;
  /// Whether every quantity is of S.
  bool is_scattering() const;
  /// Whether a quantity's noise is taken to grow with its value: it is not of S, and has one sign.
  bool is_relative(int quantity) const;
};

/// The upper of the two middle values, if there is an even number.
double median_of(Eigen::VectorXd values);

}  // namespace cryoguide
