// With E = (e, jw), b = k0 n and Y = jωμ0/Zs, T(n) is the quadratic form
//
//   ∫ (curl e)² + (b e + ∇w)² − k0² (e·εe + ε_z w²) + ∮ Y (e_t² + w²),
//
// where a resolved conductor has ε = 1 − jσ/(ωε0). In the unknowns of space/gauge.hpp,
// w = χ − bψ and b e + ∇w = b a + ∇χ, with a = c + ∇(φ − ψ).
#include "physics/admittances.hpp"
#include "physics/mode_operator.hpp"
#include "space/gauge.hpp"

namespace cryoguide {
namespace {

// These terms come first, and then those below for each admittance in turn.
enum MagneticTerm { curl_squared, grad_chi_squared, a_grad_chi, a_squared, magnetic_terms };
enum ElectricTerm { e_squared, chi_squared, chi_psi, psi_squared, electric_terms };

constexpr int electric_term(int admittance, ElectricTerm term) {
  return magnetic_terms + admittance * electric_terms + term;
}

// The columns of the field table.
enum Tabulated { e_x, e_y, chi_column, psi_column, a_x, a_y, curl_column, tabulated_columns };

class VectorOperator final : public ModeOperator {
 public:
  VectorOperator(const Space& space, const Response& typical)
      : space_(space), admittances_(space.layout(), typical) {
    const Gauge gauge(space, SpanningTree(space), good_conductors(*space.geometry, typical),
                      GaugePart::all);
    std::vector<Parity> terms;  // the magnetic ones, and then a like group for each admittance
    for (int group = 0; group <= admittances_.count(); ++group) {
      terms.insert(terms.end(), {Parity::even, Parity::odd, Parity::mixed, Parity::even});
    }
    Assembler assembler(space, gauge.numbering.odd, terms, /*stretches=*/true);
    for (int block = 0; block < std::ssize(space.mesh.blocks); ++block)
      add_block(assembler, gauge, block);
    assembly_ = std::move(assembler).finish();
    terminals_ = gauge.terminals;
  }

  // η0 H = (z × (b e + ∇w), j curl e)/k0.
  NodalFields fields(const Response& response, const Eigenpair& root) const override {
    Eigen::MatrixXcd values = tabulated(space_, root.vector, tabulated_columns);
    space_.to_cartesian(values.middleCols(e_x, 2));
    space_.to_cartesian(values.middleCols(a_x, 2));
    space_.per_area(values.col(curl_column));
    const Eigen::MatrixXcd grad_chi = space_.gradient(values.col(chi_column));
    const double k0 = response.k0;
    NodalFields fields(space_.node_count(), 6);
    fields.leftCols(2) = values.middleCols(e_x, 2);
    fields.col(ez) =
        imaginary_unit * (values.col(chi_column) - k0 * root.value * values.col(psi_column));
    fields.col(hx) = -root.value * values.col(a_y) - (1 / k0) * grad_chi.col(1);
    fields.col(hy) = root.value * values.col(a_x) + (1 / k0) * grad_chi.col(0);
    fields.col(hz) = imaginary_unit / k0 * values.col(curl_column);
    return fields;
  }

  std::vector<int> terminals() const override { return terminals_; }

 private:
  Coefficients plain_terms(const Response& response) const override {
    const double k0 = response.k0;
    Coefficients all{{1.0, 0.0, 0.0}, {1.0, 0.0, 0.0}, {0.0, k0, 0.0}, {0.0, 0.0, k0 * k0}};
    for (const Complex y : admittances_.values(response)) {
      all.insert(all.end(),
                 {{y, 0.0, 0.0}, {y, 0.0, 0.0}, {0.0, -y * k0, 0.0}, {0.0, 0.0, y * k0 * k0}});
    }
    return all;
  }

  void add_block(Assembler& assembler, const Gauge& gauge, int block) const {
    const Expansion psi = expand(space_, gauge.subtracted, block);
    const Expansion held = expand(space_, gauge.held, block);
    const Expansion chi = expand(space_, gauge.axial, block);
    const VectorExpansion c = gauge.rotational(space_, block);
    if (!assembler.begin(block, {&psi, &held, &chi, &c[0], &c[1]})) return;

    const VectorExpansion grad_chi = gradient_of(chi);
    VectorExpansion a = c;
    VectorExpansion e = gradient_of(Expansion(psi).add(held));
    for (const int axis : {0, 1}) {
      a[axis].add(held.derivative(axis));
      e[axis].add(c[axis]);
    }
    const Expansion curl = c[1].derivative(0).add(c[0].derivative(1), -1.0);
    assembler.add_curl(curl_squared, curl);
    assembler.add_vectors(grad_chi_squared, {1.0, 1.0}, grad_chi, grad_chi);
    assembler.add_vectors(a_grad_chi, {1.0, 1.0}, a, grad_chi);
    assembler.add_vectors(a_squared, {1.0, 1.0}, a, a);
    for (const auto& [y, weights] : admittances_.in_medium(space_.mesh.blocks[block].medium)) {
      assembler.add_vectors(electric_term(y, e_squared), {weights[0], weights[1]}, e, e);
      assembler.add_scalars(electric_term(y, chi_squared), weights[2], chi, chi);
      assembler.add_scalars(electric_term(y, chi_psi), weights[2], chi, psi);
      assembler.add_scalars(electric_term(y, psi_squared), weights[2], psi, psi);
    }
    for (const Side side : all_sides) {
      for (const BlockFace& face : space_.faces_on(block, side)) {
        const int y = admittances_.on_surface(face.surface);
        if (y < 0) continue;
        const Expansion& along = e[tangent_of(side)];
        assembler.add_on_side(electric_term(y, e_squared), face.share, side, along, along);
        assembler.add_on_side(electric_term(y, chi_squared), face.share, side, chi, chi);
        assembler.add_on_side(electric_term(y, chi_psi), face.share, side, chi, psi);
        assembler.add_on_side(electric_term(y, psi_squared), face.share, side, psi, psi);
      }
    }
    assembler.keep({&e[0], &e[1], &chi, &psi, &a[0], &a[1], &curl});
  }

  const Space& space_;
  Admittances admittances_;
  std::vector<int> terminals_;
};

std::unique_ptr<ModeOperator> make_vector(const Space& space, const Response& typical) {
  return std::make_unique<VectorOperator>(space, typical);
}

}  // namespace

const OperatorKind vector_operator{.name = "vector",
                                   .make = make_vector,
                                   .unknowns_a_point = 3,
                                   .entries_a_row = 20,
                                   .fill_a_row = 7,
                                   .budget = 1.5e5};

}  // namespace cryoguide
