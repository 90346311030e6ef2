#include "network/line_model.hpp"

#include <algorithm>

#include "linalg/dense.hpp"
#include "modes/quasi_static.hpp"
#include "modes/report.hpp"
#include "modes/solve.hpp"
#include "modes/solve_matrices.hpp"
#include "network/circuit_solver.hpp"
#include "post/integrals.hpp"
#include "post/terminals.hpp"
#include "support/text.hpp"
#include "sweep/blend.hpp"
#include "sweep/reduced_solver.hpp"

namespace cryoguide {
namespace {

// Of the tolerance of S: what the velocity and the loss are held to, and interpolation beside them.
constexpr double velocity_share = 0.1;
constexpr double loss_share = 2.0;
constexpr double interpolation_share = 0.1;
constexpr double mutual_floor = 0.1;  // a weaker coupling has the absolute error of this one
constexpr double least_loss = 1e-12;  // of the reactance; less is round-off
// R or G is held to this share of the whole loss, at least.
constexpr double least_loss_part = 1e-3;
constexpr int most_full_wave_lines = 16;

// The size that the error of each entry is relative to.
Eigen::ArrayXXd error_scale(const Eigen::ArrayXXd& matrix) {
  const Eigen::VectorXd roots = matrix.matrix().diagonal().cwiseAbs().cwiseSqrt();
  return matrix.abs().max(mutual_floor * roots.lazyProduct(roots.transpose()).array());
}

// Each mode is a line of its own, of impedance 2P/|I|², and T holds their currents:
// Z = T⁻ᵀ diag(γ Z0) T⁻¹ and Y = T diag(γ/Z0) Tᵀ.
LineConstants constants_of_modes(const std::vector<const Mode*>& modes,
                                 const std::vector<Signal>& signals) {
  const auto size = std::ssize(signals);
  Eigen::MatrixXcd currents(size, size);
  Eigen::MatrixXcd series = Eigen::MatrixXcd::Zero(size, size);
  Eigen::MatrixXcd shunt = series;
  for (int k = 0; k < size; ++k) {
    const std::vector<Complex> all = conductor_currents(*modes[k]);
    for (int i = 0; i < size; ++i) currents(i, k) = all[signals[i].conductor];
    const Complex impedance = 2.0 * complex_power(*modes[k]) / currents.col(k).squaredNorm();
    currents.col(k) /= std::sqrt(currents.col(k).array().square().sum());
    Complex gamma = gamma_of(modes[k]->response->k0, modes[k]->root.value);
    gamma.real(std::abs(gamma.real()));
    // The mesh's error in the phase of Z0 must not make R or G negative.
    const double limit = std::atan2(gamma.real(), gamma.imag());
    const Complex passive =
        std::polar(magnitude(impedance), std::clamp(std::arg(impedance), -limit, limit));
    series(k, k) = gamma * passive;
    shunt(k, k) = gamma / passive;
  }
  return {form_on(series, inverse_of(currents)), form_on(shunt, currents.transpose()), {}, {}};
}

double largest_change(const Eigen::MatrixXcd& matrix, const Eigen::MatrixXcd& other) {
  return ((matrix - other).array().abs() / error_scale(matrix.array().abs())).maxCoeff();
}

// The solver's warnings that concern a circuit are those that explain an error past its tolerance.
void add_warnings(const ModeResult& row, bool matter, LineConstants& line) {
  if (!matter || row.warning.empty()) return;
  std::ranges::copy_if(split(row.warning, '|'), std::back_inserter(line.warnings),
                       [](const std::string& sentence) {
                         return !sentence.ends_with("[voltage]") && !sentence.ends_with("empty");
                       });
}

// What interpolation of L and C is measured against. Those of coupled lines come from the modes'
// currents, and are no smoother than all their errors.
double reactive_error(const LineConstants& line, double tolerance) {
  const double own = line.series.size() == 1 ? line.errors[of_velocity]
                                             : std::max(line.errors.head(of_loss).maxCoeff(),
                                                        line.errors.tail(2).maxCoeff());
  return std::max(velocity_share * tolerance, own);
}

}  // namespace

void LineConstants::deviate(int error, double share) {
  const double change = share * errors[error];
  if (error == of_velocity || error == of_impedance) {
    series *= 1 + change;
    shunt *= error == of_velocity ? 1 + change : 1 / (1 + change);
  } else if (error == of_loss) {
    series.real() *= 1 + change;
    shunt.real() *= 1 + change;
  } else {
    Eigen::MatrixXcd& matrix = error == of_mutual_inductance ? series : shunt;
    Eigen::MatrixXd mutual = error_scale(matrix.imag());
    mutual.diagonal().setZero();
    matrix.imag() += change * mutual;
  }
}

struct LineModel::State {
  struct Solver {
    Solver(const Series& series, const ModeRequest& request, const SolverSettings& settings)
        : problem(series, request, settings), cache(MPI_COMM_SELF, problem) {}

    Problem problem;
    MeshCache cache;
    ReducedSolver reduced;
    bool has_solved = false;
  };

  State(Series given, const SolverSettings& settings)
      : series(std::move(given)),
        settings(settings),
        tolerance(std::min(settings.tolerance.value_or(1.0), default_s_tolerance)),
        signals(signals_of(series)) {}

  int size() const { return static_cast<int>(signals.size()); }
  Solver& static_solver();
  bool needs_modes();
  std::optional<LineConstants> from_modes(const Conditions& at);
  LineConstants from_matrices(const Conditions& at);
  LineConstants solve(const Conditions& at);
  CurveKnot knot(const Conditions& at);
  const CurvePiece& piece(const Conditions& at);

  const Series series;
  const SolverSettings settings;
  const double tolerance;
  const std::vector<Signal> signals;
  std::optional<bool> by_modes;
  std::optional<Solver> of_matrices;
  std::optional<Solver> of_modes;
  long unknowns = 0;                                                        // of the latest solve
  std::map<double, SmoothCurve> curves;                                     // by temperature
  std::array<std::pair<std::array<double, 3>, LineConstants>, 2> latest{};  // plain, and nudged
};

LineModel::State::Solver& LineModel::State::static_solver() {
  if (of_matrices) return *of_matrices;
  return of_matrices.emplace(
      series, ModeRequest{},
      SolverSettings{.tolerance = {}, .order = {}, .grid = {}, .symmetry = false});
}

// A single line's mode is solved with symmetry, and by the static equations wherever those do.
bool LineModel::State::needs_modes() {
  const Problem& problem = static_solver().problem;
  if (problem.line_count() != size() || size() > most_full_wave_lines) return false;
  if (size() == 1 || settings.operator_choice == OperatorChoice::vector) return true;
  if (settings.operator_choice == OperatorChoice::quasi_static) return false;
  return matrix_dispersion(*static_solver().cache.of({{Mirror::none, Mirror::none}}).first,
                           Response(problem.layout(), problem.extremes.back(), unbounded)) >
         tolerance;
}

// Nothing if a mode is lost.
std::optional<LineConstants> LineModel::State::from_modes(const Conditions& at) {
  if (!of_modes) {
    ModeRequest request;
    for (int k = 1; k <= size(); ++k)
      request.names.push_back({ModeName::Family::tem, size() > 1 ? k : 0});
    SolverSettings own = settings;
    own.tolerance.reset();
    if (tolerance < default_s_tolerance) own.tolerance = velocity_share * tolerance;
    of_modes.emplace(series, request, own);
  }
  Solver& solver = *of_modes;
  const bool in_full = !std::exchange(solver.has_solved, true) ||
                       settings.sweep == SweepMethod::direct ||
                       settings.eigensolver == Eigensolver::nep;
  const std::vector<RefinedMode> solved =
      solve_modes(solver.problem, at, solver.cache,
                  [&](auto&&... arguments) { return solver.reduced.solve(arguments..., in_full); });
  std::vector<const Mode*> fine;
  std::vector<const Mode*> coarse;
  for (const RefinedMode& one : solved) {
    if (!one.mode || !one.other) return std::nullopt;
    fine.push_back(&*one.mode);
    coarse.push_back(&*one.other);
  }
  LineConstants line = constants_of_modes(fine, signals);
  line.errors.setZero(line_error_count);
  unknowns = 0;
  for (const RefinedMode& one : solved) {
    const ModeResult row = report(solver.problem, one);
    line.errors[of_velocity] = std::fmax(line.errors[of_velocity], row.beta_error);
    line.errors[of_impedance] = std::fmax(line.errors[of_impedance], row.impedance_error);
    line.errors[of_loss] =
        std::fmax(line.errors[of_loss], std::fmax(row.alpha_error, row.loss_error));
    add_warnings(row, row.status == Status::unconverged || row.beta_error > tolerance, line);
    unknowns += row.unknowns;
  }
  if (size() == 1) return line;
  const LineConstants other = constants_of_modes(coarse, signals);
  const double safety = enrichment_safety(solver.problem).impedance;
  line.errors[of_mutual_inductance] = safety * largest_change(line.series, other.series);
  line.errors[of_mutual_capacitance] = safety * largest_change(line.shunt, other.shunt);
  return line;
}

LineConstants LineModel::State::from_matrices(const Conditions& at) {
  Solver& solver = static_solver();
  const auto [matrices, common] = solve_matrices(solver.problem, signals, at,
                                                 {loss_share * tolerance, tolerance}, solver.cache);
  const auto immittance = [&, &constants = matrices.constants](int loss,
                                                               int store) -> Eigen::MatrixXcd {
    return constants[loss] + constants[store] * Complex(0.0, angular_frequency(at.frequency));
  };
  LineConstants line{immittance(LineMatrices::resistance, LineMatrices::inductance),
                     immittance(LineMatrices::conductance, LineMatrices::capacitance),
                     Eigen::ArrayXd::Constant(line_error_count, common.impedance_error),
                     {}};
  line.errors[of_loss] = common.loss_error;
  add_warnings(common, common.impedance_error > tolerance, line);
  unknowns = common.unknowns;
  return line;
}

LineConstants LineModel::State::solve(const Conditions& at) {
  if (!by_modes) by_modes = needs_modes();
  std::optional<LineConstants> line = *by_modes ? from_modes(at) : std::nullopt;
  return line ? std::move(*line) : from_matrices(at);
}

// Its values are R/ω, L, G/ω and C.
CurveKnot LineModel::State::knot(const Conditions& at) {
  const LineConstants line = solve(at);
  const Eigen::Index entries = line.series.size();
  CurveKnot made{Eigen::ArrayXd(4 * entries), Eigen::ArrayXd(4 * entries), line.errors, unknowns,
                 line.warnings};
  const auto tangent = [](const Eigen::MatrixXcd& matrix) {
    return (matrix.diagonal().real().array() / matrix.diagonal().array().abs()).maxCoeff();
  };
  const double least =
      std::max(least_loss, least_loss_part * (tangent(line.series) + tangent(line.shunt)));
  for (Eigen::Index start = 0; const Eigen::MatrixXcd* matrix : {&line.series, &line.shunt}) {
    const Eigen::ArrayXXcd over_omega = *matrix / angular_frequency(at.frequency);
    const Eigen::ArrayXXd whole = error_scale(over_omega.abs());
    made.values.segment(start, 2 * entries) << over_omega.real().reshaped(),
        over_omega.imag().reshaped();
    made.allowed.segment(start, 2 * entries)
        << error_scale(over_omega.real()).max(least * whole).reshaped() *
               std::max(loss_share * tolerance, line.errors[of_loss]),
        whole.reshaped() * reactive_error(line, tolerance);
    start += 2 * entries;
  }
  made.allowed *= interpolation_share;
  return made;
}

const CurvePiece& LineModel::State::piece(const Conditions& at) {
  const auto solve_at = [this, temperature = at.temperature](double frequency) {
    return knot({frequency, temperature});
  };
  const Interval span{series.frequencies.front(), series.frequencies.back()};
  return curves.try_emplace(temperature_key(at.temperature), span, solve_at)
      .first->second.piece(at.frequency);
}

LineModel::LineModel(Series series, const SolverSettings& settings)
    : state_(std::make_unique<State>(std::move(series), settings)) {}

LineModel::~LineModel() = default;

const Section& LineModel::section() const { return state_->series.section; }

Interval LineModel::smooth_span(const Conditions& at) { return state_->piece(at).span(); }

// Many elements may share a line, and ask for the same in turn.
const LineConstants& LineModel::constants(const Conditions& at, double nudge) {
  auto& [key, constants] = state_->latest[nudge == 0.0 ? 0 : 1];
  if (const std::array asked{at.frequency, temperature_key(at.temperature), nudge}; asked != key) {
    constants = interpolated(at, nudge);
    key = asked;
  }
  return constants;
}

LineConstants LineModel::interpolated(const Conditions& at, double nudge) {
  const CurvePiece& piece = state_->piece(at);
  const double frequency = at.frequency * (1 + nudge);
  const Eigen::ArrayXd values = piece.values(frequency) * angular_frequency(frequency);
  const int size = state_->size();
  const auto matrix = [&](int first) -> Eigen::MatrixXcd {
    const auto part = [&](int k) {
      return Eigen::MatrixXd::Map(&values[k * size * size], size, size);
    };
    return part(first) + imaginary_unit * part(first + 1);
  };
  CurveKnot nearby = piece.nearby(at.frequency);
  LineConstants line{matrix(0), matrix(2), std::move(nearby.errors), std::move(nearby.warnings)};
  const double added = interpolation_share * piece.excess();
  const double in_velocity = added * reactive_error(line, state_->tolerance);
  line.errors[of_loss] += added * std::max(loss_share * state_->tolerance, line.errors[of_loss]);
  line.errors.head(of_loss) += in_velocity;
  return line;
}

}  // namespace cryoguide
