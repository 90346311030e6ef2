#include "eigen/root_finder.hpp"

#include "eigen/root.hpp"

namespace cryoguide {
namespace {
constexpr double converged_residual = 1e-13;
constexpr double krylov_tolerance = 1e-9;
constexpr int large_system = 2000;  // unknowns from which remaking matrices costs next to nothing
}  // namespace

Mat RootFinder::power_matrix(int power) {
  if (matrices_[power] == nullptr) matrices_[power] = system_.create_matrix();
  return matrices_[power];
}

void RootFinder::use_factorization(KSP solver, PetscErrorCode (*apply)(PC, Vec, Vec)) {
  PC shell = nullptr;
  check(KSPSetType(solver, KSPPREONLY));
  check(KSPGetPC(solver, &shell));
  check(PCSetType(shell, PCSHELL));
  check(PCShellSetContext(shell, this));
  check(PCShellSetApply(shell, apply));
}

PetscErrorCode RootFinder::solve_plain(PC shell, Vec right_side, Vec solution) {
  RootFinder* finder = nullptr;
  PetscCall(PCShellGetContext(shell, &finder));
  return finder->system_.solve(right_side, solution);
}

PetscErrorCode RootFinder::solve_in_squares(PC shell, Vec right_side, Vec solution) {
  RootFinder* finder = nullptr;
  PetscCall(PCShellGetContext(shell, &finder));
  Vec scaled = finder->system_.work();
  PetscCall(VecCopy(right_side, scaled));
  PetscCall(finder->scale_odd(scaled, finder->odd_factor_));
  PetscCall(finder->system_.solve(scaled, solution));
  return finder->scale_odd(solution, 1.0 / finder->odd_factor_);
}

PetscErrorCode RootFinder::scale_odd(Vec vector, Complex factor) const {
  const SplitProblem& problem = system_.problem();
  PetscScalar* values = nullptr;
  PetscCall(VecGetArray(vector, &values));
  for (int row = 0; row < problem.rows().count(); ++row) {
    if (problem.odd(problem.rows().first() + row)) values[row] *= factor;
  }
  return VecRestoreArray(vector, &values);
}

// SLEPc 3.18 raises an error when RII ends with no root, so a stalled search is passed off as
// converged here and rejected afterwards.
PetscErrorCode RootFinder::judge_residual(NEP /*nep*/, PetscScalar /*value*/,
                                          PetscScalar /*unused*/, PetscReal residual,
                                          PetscReal* estimate, void* context) {
  std::vector<double>& residuals = static_cast<RootFinder*>(context)->residuals_;
  const bool stalled = residuals.size() >= 2 && !(residual < 0.1 * residuals[residuals.size() - 2]);
  residuals.push_back(residual);
  *estimate = stalled ? 0.0 : residual;
  return {};
}

void RootFinder::create_nep() {
  MPI_Comm communicator = system_.problem().rows().communicator();
  for (int power = 0; power < 3; ++power) {
    std::array<PetscScalar, 3> descending{1.0, 0.0, 0.0};
    check(FNCreate(communicator, monomials_[power].reset()));
    check(FNSetType(monomials_[power], FNRATIONAL));
    check(FNRationalSetNumerator(monomials_[power], power + 1, descending.data()));
  }
  check(NEPCreate(communicator, nep_.reset()));
  check(NEPSetType(nep_, NEPRII));
  check(NEPRIISetLagPreconditioner(nep_, 0));
  check(NEPRIISetMaximumIterations(nep_, 1));
  check(NEPRIISetHermitian(nep_, PETSC_TRUE));  // saves two solves a step; T is nearly so
  check(NEPSetDimensions(nep_, 1, 2, 2));
  check(NEPSetConvergenceTestFunction(nep_, judge_residual, this, nullptr));
  check(NEPSetTolerances(nep_, converged_residual, 100));
  KSP solver = nullptr;
  check(NEPRIIGetKSP(nep_, &solver));
  use_factorization(solver, solve_plain);
  check(NEPSetFromOptions(nep_));
}

RootFinder::Release::~Release() {
  if (finder.system_.problem().rows().size() < large_system) return;
  finder.nep_.reset();
  for (OwnedMat& matrix : finder.matrices_) matrix.reset();
}

void RootFinder::fill_powers() {
  system_.fill(power_matrix(0), {1.0, 0.0, 0.0}, 0.0);
  system_.fill(power_matrix(1), {0.0, 1.0, 0.0}, 1.0);
  system_.fill(power_matrix(2), {0.0, 0.0, 1.0}, 0.0);
}

std::optional<Eigenpair> RootFinder::refine(Complex guess) {
  const Release release{*this};
  const Complex shift = system_.factorize_beside(guess);
  fill_powers();
  if (nep_ == nullptr) create_nep();
  // Setting the operator anew resets the solver; without that, SLEPc 3.18 leaks two matrices.
  std::array<Mat, 3> matrices{power_matrix(0), power_matrix(1), power_matrix(2)};
  std::array<FN, 3> functions{monomials_[0], monomials_[1], monomials_[2]};
  check(NEPSetSplitOperator(nep_, 3, matrices.data(), functions.data(), SAME_NONZERO_PATTERN));
  check(NEPSetTarget(nep_, shift));
  system_.load({});
  Vec vector = system_.work();
  check(NEPSetInitialSpace(nep_, 1, &vector));
  residuals_.clear();
  check(NEPSolve(nep_));
  PetscInt converged = 0;
  check(NEPGetConverged(nep_, &converged));
  if (converged == 0 || (!residuals_.empty() && !(residuals_.back() <= converged_residual))) {
    return std::nullopt;
  }
  PetscScalar value = 0.0;
  check(NEPGetEigenpair(nep_, 0, &value, nullptr, vector, nullptr));
  return Eigenpair{value, system_.unload()};
}

void RootFinder::shift_and_invert(ST transform, PetscErrorCode (*apply)(PC, Vec, Vec)) {
  KSP solver = nullptr;
  check(STSetType(transform, STSINVERT));
  check(STSetMatMode(transform, ST_MATMODE_SHELL));
  check(STGetKSP(transform, &solver));
  use_factorization(solver, apply);
}

int RootFinder::subspace_size(int count) const {
  return std::min(system_.problem().rows().size(), std::max(2 * count, count + 10));
}

std::vector<Eigenpair> RootFinder::cluster(Complex centre, int count) {
  const Release release{*this};
  const Complex shift = system_.factorize(beside(centre, 1e-10));
  fill_powers();
  std::array<Mat, 3> matrices{power_matrix(0), power_matrix(1), power_matrix(2)};
  Owner<PEP, PEPDestroy> pep;
  ST transform = nullptr;
  check(PEPCreate(system_.problem().rows().communicator(), pep.reset()));
  check(PEPSetOperators(pep, 3, matrices.data()));
  check(PEPSetType(pep, PEPTOAR));
  check(PEPSetWhichEigenpairs(pep, PEP_TARGET_MAGNITUDE));
  check(PEPSetTolerances(pep, krylov_tolerance, 5));
  check(PEPSetDimensions(pep, count, subspace_size(count), subspace_size(count)));
  check(PEPSetTarget(pep, shift));
  check(PEPGetST(pep, &transform));
  shift_and_invert(transform, solve_plain);
  check(PEPSetFromOptions(pep));
  if (PEPSolve(pep) != 0) return {};  // a breakdown; the caller goes on to a wider search

  PetscInt converged = 0;
  check(PEPGetConverged(pep, &converged));
  std::vector<Eigenpair> pairs;
  for (PetscInt k = 0; k < std::min<PetscInt>(converged, count); ++k) {
    PetscScalar value = 0.0;
    check(PEPGetEigenpair(pep, k, &value, nullptr, system_.work(), nullptr));
    if (std::abs(value - centre) < std::abs(value + centre))
      pairs.push_back({value, system_.unload()});
  }
  return pairs;
}

std::vector<Eigenpair> RootFinder::nearest(Complex target_square, int count) {
  const Release release{*this};
  count = std::min(count, system_.problem().rows().size());
  // The scaling of the odd unknowns needs a shift that is not zero.
  if (std::abs(target_square) < 1e-6) target_square += 2e-6;
  const Complex shift = system_.factorize(beside(forward_root(target_square), 1e-10));
  const double typical = std::max(std::abs(shift), 1.0);
  odd_factor_ = shift / typical;
  system_.fill(power_matrix(0), {1.0, 0.0, 0.0}, typical);
  system_.fill(power_matrix(1), {0.0, -1.0 / typical, -1.0}, 0.0);

  Owner<EPS, EPSDestroy> eps;
  ST transform = nullptr;
  check(EPSCreate(system_.problem().rows().communicator(), eps.reset()));
  check(EPSSetOperators(eps, power_matrix(0), power_matrix(1)));
  check(EPSSetProblemType(eps, EPS_GNHEP));
  check(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  check(EPSSetTolerances(eps, krylov_tolerance, 200));
  check(EPSSetDimensions(eps, count, subspace_size(count), subspace_size(count)));
  check(EPSSetTarget(eps, shift * shift));
  check(EPSGetST(eps, &transform));
  shift_and_invert(transform, solve_in_squares);
  check(EPSSetFromOptions(eps));
  check(EPSSolve(eps));

  PetscInt converged = 0;
  check(EPSGetConverged(eps, &converged));
  std::vector<Eigenpair> pairs;
  for (PetscInt k = 0; k < converged; ++k) {
    PetscScalar square = 0.0;
    check(EPSGetEigenpair(eps, k, &square, nullptr, system_.work(), nullptr));
    if (std::abs(square.imag()) < krylov_tolerance * std::abs(square - shift * shift))
      square.imag(0.0);
    const Complex value = forward_root(square == 0.0 ? 1e-30 : square);
    check(scale_odd(system_.work(), value / typical));
    pairs.push_back({value, system_.unload()});
  }
  return pairs;
}

}  // namespace cryoguide
