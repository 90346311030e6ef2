#include "modes/degenerate.hpp"

#include "linalg/dense.hpp"
#include "linalg/multiple_root.hpp"
#include "post/terminals.hpp"

namespace cryoguide {
namespace {

constexpr double idle_path = 1e-6;  // of the conductors' voltages: less along the path is round-off

// Xᵀ (Σ factor A) X.
Eigen::MatrixXcd projected(const SplitProblem& problem, const Eigen::VectorXcd& factors,
                           const Eigen::MatrixXcd& vectors) {
  Eigen::MatrixXcd images = vectors;
  for (int k = 0; k < images.cols(); ++k)
    images.col(k) = problem.apply({factors, factors}, vectors.col(k));
  Eigen::MatrixXcd form = product(vectors.transpose(), images);
  sum_over(problem.rows().communicator, form.data(), form.size());
  return form;
}

// The change in T for a small share more of each conductor's impedance.
Eigen::VectorXcd conductor_perturbation(const ModeOperator& equations, const Layout& layout,
                                        const Response& response, Complex n) {
  constexpr double share = 1e-6;  // small enough to be linear, and leaving ten digits
  Response raised = response;
  for (Complex& impedance : raised.impedance) impedance *= 1 + share;
  for (size_t m = 0; m < raised.conductivity.size(); ++m) {
    if (layout.media()[m].role == Role::resolved) raised.conductivity[m] /= 1 + share;
  }
  return values_at(equations.coefficients(raised), n)[0] -
         values_at(equations.coefficients(response), n)[0];
}

}  // namespace

std::vector<Eigen::MatrixXcd> line_perturbations(const Eigen::MatrixXcd& terminals,
                                                 const Eigen::RowVectorXcd& along_path) {
  std::vector<Eigen::MatrixXcd> forms;
  if (along_path.norm() > idle_path * terminals.norm())
    forms.emplace_back(product(along_path.transpose(), along_path));
  forms.emplace_back(product(terminals.transpose(), terminals));
  const Eigen::VectorXd rank =
      Eigen::VectorXd::LinSpaced(terminals.rows(), static_cast<double>(terminals.rows()), 1.0);
  forms.emplace_back(
      product(terminals.transpose(), rank.asDiagonal() * terminals));  // for equal capacitances
  return forms;
}

std::vector<Eigen::MatrixXcd> parts_of_null_space(Discretization& discretization,
                                                  const Response& response,
                                                  const Identity& identity, const NullSpace& null) {
  const ModeOperator& equations = discretization.equations();
  const SplitProblem& problem = equations.problem();
  const Space& space = *discretization.space;
  const Eigen::MatrixXcd& vectors = null.vectors;
  std::vector<Eigen::MatrixXcd> forms{projected(
      problem, conductor_perturbation(equations, space.layout(), response, null.at), vectors)};
  if (identity.quasi_tem) {
    const Eigen::MatrixXcd terminals = rows_at(problem.rows(), vectors, equations.terminals());
    Eigen::RowVectorXcd along_path(identity.path ? vectors.cols() : 0);
    for (int k = 0; k < along_path.size(); ++k) {
      along_path[k] =
          voltage(space, equations.fields(response, {null.at, vectors.col(k)}), *identity.path);
    }
    std::ranges::move(line_perturbations(terminals, along_path), std::back_inserter(forms));
  }
  const Factors slopes = slopes_at(equations.coefficients(response), null.at);
  return split_multiple_root(projected(problem, (slopes[0] + slopes[1]) / 2, vectors), forms);
}

}  // namespace cryoguide
