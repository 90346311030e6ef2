#include "modes/solve_matrices.hpp"

#include "linalg/dense.hpp"
#include "modes/adaptation.hpp"
#include "modes/indicator.hpp"
#include "modes/quasi_static.hpp"
#include "physics/static_line.hpp"
#include "post/backing_error.hpp"
#include "post/integrals.hpp"
#include "post/model_error.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr LineMatrices::Change default_matrix_tolerances{5e-3, 1e-3};
// Of the indicators' sum. A mutual entry is not stationary, and its change can cancel on a coarse
// mesh.
constexpr double indicated_share = 1.2;
// Each line brings its own edges, and static solves are cheap. Counted as for the vector operator.
constexpr double unknowns_a_line = 2e4;
constexpr double most_static_unknowns = 1e6;
constexpr double meaningless_dispersion = 0.1;
constexpr MeshGroup whole_section{{Mirror::none, Mirror::none}};

// The materials, with only the part of each that stores the carriers' energy.
Response kinetic_part(const Layout& layout, Response response) {
  for (Complex& conductivity : response.conductivity) conductivity.real(0.0);
  for (size_t s = 0; s < response.impedance.size(); ++s) {
    if (!layout.surfaces()[s].has_impedance()) continue;
    Complex& impedance = response.impedance[s];
    const double reactance = kinetic_reactance(layout.surfaces()[s], response.at, impedance);
    impedance = {0.0, reactance != 0 ? std::norm(impedance) / reactance : unbounded};
  }
  return response;
}

// The static line of one mesh, with every conductor but the signals held at ground.
class SignalLine {
 public:
  SignalLine(Discretization& mesh, const std::vector<Signal>& signals,
             std::shared_ptr<const Response> response)
      : space_(mesh.space), response_(std::move(response)), line_(mesh.static_line(*response_)) {
    if (line_.size() != mesh.problem.line_count())
      throw InputError(
          "regions: pmc regions part some conductors from the ground, so they have no matrices");
    chosen_.setZero(line_.size(), std::ssize(signals));
    for (int k = 0; k < chosen_.cols(); ++k) chosen_(signals[k].conductor - 1, k) = 1.0;
    capacitance_ = form_on(line_.capacitance(), chosen_);
    reluctance_ = product(chosen_.transpose(), solve_dense(line_.inductance(), chosen_));
  }

  LineMatrices matrices() const {
    const Eigen::MatrixXcd inductance = inverse_of(reluctance_);
    const double omega = angular_frequency(response_->at.frequency);
    LineMatrices::Constants constants{
        -omega * mu0 * inductance.imag(), -omega * epsilon0 * capacitance_.imag(),
        mu0 * line_.inductance_in(kinetic_part(space_->layout(), *response_),
                                  product(chosen_, inductance)),
        mu0 * inductance.real(), epsilon0 * capacitance_.real()};
    for (Eigen::ArrayXXd& matrix : constants)
      matrix = ((matrix + matrix.transpose()) / 2 + 0.0).eval();
    return {response_->at.frequency, std::move(constants)};
  }

  // Between them, these fields weigh all that the matrices do: every conductor with the same
  // energy, all of one sign and then alternating.
  std::vector<Mode> probes() const {
    Eigen::VectorXcd voltages = capacitance_.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
    std::vector<Mode> modes{field_of(voltages)};
    for (int k = 1; k < size(); k += 2) voltages[k] *= -1;
    if (size() > 1) modes.push_back(field_of(voltages));
    return modes;
  }

  // No mode, but with the n that makes its two energies equal.
  Mode field_of(const Eigen::VectorXcd& voltages) const {
    const Complex n = forward_root(form_on(capacitance_, voltages).value() /
                                   form_on(reluctance_, voltages).value());
    FoundRoot root{{{n, {}}, {}}, Method::quasi_static};
    root.square_noise = line_.noise() * std::norm(n);
    return {{.mirrors = whole_section.mirrors, .quasi_tem = true},
            space_,
            response_,
            std::move(root),
            0.0,
            line_.unknowns(),
            line_.fields(*response_, n, product(chosen_, voltages)),
            {}};
  }

  int size() const { return static_cast<int>(chosen_.cols()); }
  const StaticLine& line() const { return line_; }

 private:
  std::shared_ptr<const Space> space_;
  std::shared_ptr<const Response> response_;
  const StaticLine& line_;
  Eigen::MatrixXcd chosen_;  // the signals among the line's conductors, in columns
  Eigen::MatrixXcd capacitance_;
  Eigen::MatrixXcd reluctance_;  // the inverse of the inductance
};

void add_corner_errors(const Problem& problem, const SignalLine& line,
                       const LineMatrices::Change& tolerances, ModeResult& common) {
  if (!has_unresolvable_corner(problem, line.line().space())) return;
  Errors errors = Errors::Zero();
  for (int k = 0; k < line.size(); ++k)
    errors = errors.max(
        unresolvable_errors(problem, line.field_of(Eigen::VectorXcd::Unit(line.size(), k))));

  common.impedance_error += errors[for_beta];  // matrices have no wave impedance
  common.loss_error += errors[for_loss];
  const double excess =
      std::max(common.impedance_error / tolerances.impedance, common.loss_error / tolerances.loss);
  if (std::exchange(common.excess, excess) <= 1 && excess > 1) common.warn(unresolvable_warning);
}

// What an error in the complex power of a field comes to in the matrices.
LineMatrices::Change change_by(Complex power_error, const Mode& field, const Integrals& sums) {
  const Complex error = 2.0 * power_error;                                             // ΔZ |I|²
  const double stored = sums.transverse_h * field.response->k0 / eta0 + sums.kinetic;  // ωL|I|²
  const double resistive = sums.axial_admittance.real();
  return {std::max(
              resistive > 0 ? error.real() / resistive : 0.0,
              sums.kinetic > 0 ? error.imag() / std::max(sums.kinetic, least_share * stored) : 0.0),
          error.imag() / stored};
}

// Of the surface impedances, the space behind films and lost roughness, with each conductor driven
// in turn.
void add_conductor_errors(const Problem& problem, const SignalLine& line, const Conditions& at,
                          ModeResult& common) {
  const double rough_loss = roughness_loss_error(problem.layout(), at);
  const bool uneven = has_surface_model_error(*problem.geometry);
  const bool backed = has_backing_error(problem.layout(), at);
  LineMatrices::Change of_surfaces{};
  LineMatrices::Change of_backings{};
  double rough_inductance = 0.0;
  const auto raise = [](LineMatrices::Change& most, const LineMatrices::Change& to) {
    most = {std::max(most.loss, to.loss), std::max(most.impedance, to.impedance)};
  };
  for (int k = 0; k < line.size() && (uneven || backed || rough_loss > 0); ++k) {
    const Mode field = line.field_of(Eigen::VectorXcd::Unit(line.size(), k));
    const Integrals sums = integrate(field);
    if (uneven) raise(of_surfaces, change_by(surface_power_error(field, sums), field, sums));
    const auto [power, in_current] = backing_error(field);
    raise(of_backings, change_by(power, field, sums));
    raise(of_backings, {in_current, 0.0});
    if (rough_loss > 0)
      rough_inductance = std::max(rough_inductance,
                                  change_by(roughness_power_error(field), field, sums).impedance);
  }
  common.loss_error += of_surfaces.loss + of_backings.loss + rough_loss;
  common.impedance_error += of_surfaces.impedance + of_backings.impedance + rough_inductance;
  if (std::max(of_surfaces.loss, of_surfaces.impedance) > notable_model_error)
    common.warn(uneven_surface_warning(problem.layout(), problem.extremes));
  if (std::max(of_backings.loss, of_backings.impedance) > notable_model_error)
    common.warn(backing_warning);
  warn_of_lost_roughness(problem.layout(), problem.extremes, common);
}

void add_dispersion(double error, double tolerance, ModeResult& common) {
  common.loss_error += error;
  common.impedance_error += error;
  if (error > meaningless_dispersion) {
    common.status = Status::unconverged;
    common.warn(
        "the section is too large beside the wavelength for matrices to describe it; 'cryoguide "
        "sweep' gives its modes");
  } else if (error > tolerance) {
    common.warn(
        "the matrices are static ones, and dispersion at this frequency passes the tolerance; the "
        "stated errors include it");
  }
}

}  // namespace

LineMatrices::Change matrix_tolerances(const SolverSettings& settings) {
  return settings.tolerance ? LineMatrices::Change{*settings.tolerance, *settings.tolerance}
                            : default_matrix_tolerances;
}

SolvedMatrices solve_matrices(const Problem& problem, const std::vector<Signal>& signals,
                              const Conditions& at, const LineMatrices::Change& tolerances,
                              MeshCache& cache) {
  const auto response = std::make_shared<const Response>(problem.layout(), at, unbounded);

  const Safety safety = enrichment_safety(problem);
  std::optional<LineMatrices> matrices;
  ModeResult common;
  const Attempt attempt = [&](MeshCache::Meshes& meshes) {
    const SignalLine fine(*meshes.fine, signals, response);
    const LineMatrices::Change change =
        matrices.emplace(fine.matrices())
            .change_from(SignalLine(*meshes.coarse, signals, response).matrices());
    std::vector<RefinedMode> probes;
    ErrorKinds errors{safety.impedance * change.impedance, 0.0, safety.small_part * change.loss};
    const ErrorKinds allowed{tolerances.impedance, unbounded, tolerances.loss};
    const bool may_suffice = (errors / allowed).maxCoeff() <= problem.settings.margin;
    for (Mode& probe :
         fine.probes()) {  // the indicator adds up the errors of all the conductors' shares
      if (may_suffice)
        errors = errors.max(indicated_share * indicated_errors(problem, probe).everywhere /
                            ErrorKinds(1.0, 1.0, fine.size()));
      probes.push_back({{}, std::move(probe)});
    }
    errors += fine.line().noise();
    common.impedance_error = errors[in_fields];
    common.loss_error = errors[in_shares];
    common.excess = (errors / allowed).maxCoeff();
    for (RefinedMode& probe : probes) probe.excesses = errors / allowed;
    return probes;
  };
  const double budget = std::clamp(unknowns_a_line * problem.line_count(),
                                   problem.operator_kind->budget, most_static_unknowns);
  common.warning =
      adapt_meshes(problem, whole_section, problem.settings.margin, budget, cache, attempt)
          .front()
          .row.warning;

  const SignalLine fine(*cache.of(whole_section).fine, signals, response);
  add_corner_errors(problem, fine, tolerances, common);
  common.status = common.excess <= 1 ? Status::ok : Status::unconverged;
  common.method = Method::quasi_static;
  common.unknowns = fine.line().unknowns();
  add_conductor_errors(problem, fine, at, common);
  add_dispersion(matrix_dispersion(*cache.of(whole_section).first, *response), tolerances.impedance,
                 common);
  return {std::move(matrices).value(), std::move(common)};
}

}  // namespace cryoguide
