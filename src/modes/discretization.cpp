#include "modes/discretization.hpp"

#include <algorithm>

namespace cryoguide {

Discretization::Discretization(MPI_Comm communicator, const Plan& plan, const Probes& probes,
                               const GridSpans& grid, SymmetryClass mirrors)
    : probes(probes),
      domain(plan.layout, plan.conductors, grid, mirrors),
      placement(probes.place_on(domain)),
      equations(plan.vector ? vector_operator(domain) : helmholtz_operator(domain)),
      problem(equations->assemble(communicator)) {}

Signature Discretization::signature(const Response& response, Complex n,
                                    const Eigen::VectorXcd& vector) const {
  return probes.of_fields(domain, placement, equations->fields(response, n, vector));
}

Mode Discretization::complete(const Response& response, Root root) const {
  NodalFields fields = equations->fields(response, root.value, root.vector);
  Signature signature = probes.of_fields(domain, placement, fields);
  return {{std::move(root)}, std::move(fields), std::move(signature)};
}

bool is_taken(const Mode& mode, const std::vector<Guess>& taken) {
  return std::ranges::any_of(taken, [&](const Guess& other) {
    return std::abs(other.square - mode.square()) < 1e-6 * std::max(std::abs(other.square), 1.0) &&
           overlap(other.signature, mode.signature) > 0.999;
  });
}

}  // namespace cryoguide
