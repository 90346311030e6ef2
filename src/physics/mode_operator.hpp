// A discretization of Maxwell's equations on a space, as a split problem in n = γ/(jk0).
#pragma once

#include "model/fields.hpp"
#include "physics/response.hpp"
#include "space/assembler.hpp"

namespace cryoguide {

/// A column for each Component, at the nodes of a rank's own blocks. H is stored as η0 H, in V/m.
using NodalFields = Eigen::MatrixXcd;

class ModeOperator {
 public:
  virtual ~ModeOperator() = default;

  const SplitProblem& problem() const { return assembly_->problem; }
  /// What multiplies each of its matrices.
  Coefficients coefficients(const Response& response) const {
    Coefficients all = plain_terms(response);
    const size_t plain = all.size();
    for (size_t t = plain; std::ssize(all) < problem().term_count(); ++t) {
      all.push_back(all[t % plain]);
      for (Complex& value : all.back())
        value *= std::pow(response.stretch, stretch_powers[t / plain]);
    }
    return all;
  }
  /// Their derivatives by the logarithm of the absorbing layer's stretch.
  Coefficients stretch_slopes(const Response& response) const {
    Coefficients all = coefficients(response);
    const size_t plain = plain_terms(response).size();
    for (size_t t = 0; t < all.size(); ++t) {
      for (Complex& value : all[t]) value *= stretch_powers[t / plain];
    }
    return all;
  }
  /// Collective.
  virtual NodalFields fields(const Response& response, const Eigenpair& root) const = 0;
  /// False for a root of the matrix that is no solution of Maxwell's equations.
  virtual bool is_mode(const Response& /*response*/, Complex /*n*/) const { return true; }
  /// The unknowns that are the potentials of conductors.
  virtual std::vector<int> terminals() const { return {}; }

 protected:
  /// The (c₀, c₁, c₂) of each term, in the order of assembly, outside any absorbing layer.
  virtual Coefficients plain_terms(const Response& response) const = 0;
  /// The first columns of the field table, for a vector.
  Eigen::MatrixXcd tabulated(const Space& space, const Eigen::VectorXcd& vector, int count) const {
    return assembly_->fields.values(space, problem().halo().extend(vector), count);
  }

  std::optional<Assembly> assembly_;
};

/// How to make an operator, and what it will cost.
struct OperatorKind {
  const char* name;
  /// Collective. Keeps a reference to the space. The unknowns suit conditions near the typical
  /// ones.
  std::unique_ptr<ModeOperator> (*make)(const Space& space, const Response& typical);
  double unknowns_a_point;
  double entries_a_row;  // at degree 1
  double fill_a_row;     // of the factors, over log₂ of the unknowns
  double budget;         // the unknowns that take under a minute and 1 GB, where refinement stops
};

extern const OperatorKind helmholtz_operator;  // Ez and Hz, in a hollow guide of isotropic fill
extern const OperatorKind meissner_operator;   // Hz alone, between Meissner walls
extern const OperatorKind vector_operator;     // all of E, for any section

}  // namespace cryoguide
