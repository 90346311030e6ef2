// Which vectors of a multiple root are taken as its modes.
#pragma once

#include "linalg/null_space.hpp"
#include "modes/discretization.hpp"

namespace cryoguide {

/// The forms that part lines of one velocity, on a basis with these voltages: first the mode that
/// the path drives, and then the eigenvectors of the capacitance matrix. `terminals` has a row for
/// each conductor, and `along_path` is empty where there is no path.
std::vector<Eigen::MatrixXcd> line_perturbations(const Eigen::MatrixXcd& terminals,
                                                 const Eigen::RowVectorXcd& along_path);

/// Collective. Orthogonal parts of a null space, each as the weights of its vectors in columns.
/// Real conductors part it first, however slightly they act, and then the forms above.
std::vector<Eigen::MatrixXcd> parts_of_null_space(Discretization& discretization,
                                                  const Response& response,
                                                  const Identity& identity, const NullSpace& null);

}  // namespace cryoguide
