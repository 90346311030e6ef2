// What was measured: a cross-section or a circuit, with its data and its free parameters.
#pragma once

#include <memory>

#include "fit/fit_model.hpp"
#include "fit/measurements.hpp"
#include "io/case/fit_request.hpp"
#include "materials/catalog.hpp"

namespace cryoguide {

struct CircuitDescription;

/// Works on the calling rank alone. Values are those of `free`, in SI units.
class FitSubject {
 public:
  virtual ~FitSubject() = default;

  /// As FitModel::settle. This and `predict` throw InputError if there is no such subject.
  virtual void settle(const Eigen::VectorXd& values) = 0;
  virtual Prediction predict(const Eigen::VectorXd& values) = 0;
  virtual MaterialCatalog materials_at(const Eigen::VectorXd& values) const = 0;

  std::vector<FreeParameter> free;
  Measurements measured;
  std::vector<std::string> warnings;  // about the data

 protected:
  /// Throws InputError at `entry` if the parameter is free already, or has no start.
  void add_free(const CaseEntry& entry, const std::string& name, const Bounds& bounds,
                const std::optional<SearchStart>& start);
  /// Throws InputError if the data are of more ports.
  void check_ports(int ports, const std::string& subject) const;
  /// Gives every point the request's reference, if it has one.
  void apply_reference(const FitRequest& request, int ports);
  /// The least and the greatest of the points' frequencies or temperatures; one if they are equal.
  std::vector<double> span(double Conditions::*member) const;
  /// The indices of the points, in an order that suits a reduced model.
  std::vector<long> solving_order() const;
  Prediction blank_prediction() const;
  /// Without repeated warnings. Throws InputError at the first datum that has no finite value.
  Prediction checked(Prediction prediction) const;
};

/// `root` has had the options applied. These throw InputError.
std::unique_ptr<FitSubject> section_subject(CaseEntry root, const FitRequest& request,
                                            const std::filesystem::path& folder);
std::unique_ptr<FitSubject> circuit_subject(CircuitDescription circuit, const FitRequest& request);

}  // namespace cryoguide
