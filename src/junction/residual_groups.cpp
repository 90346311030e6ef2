// The field is tested with functions f(z) = sinh p(L − z) / sinh pL, which fall from 1 at a
// junction at each of the chain's rates p. The difference of two tests the section alone, and the
// sum over both sides of a junction tests its field.
#include "junction/residual_groups.hpp"

#include "linalg/dense.hpp"

namespace cryoguide {
namespace {

// With pL below this, f is a straight line whatever p is, and its integrals would cancel.
constexpr double least_decay = 0.7;

constexpr size_t most_like_joints = 4;  // that are tested; they stand for the rest

using Pairs = std::vector<Eigen::MatrixXcd>;

Eigen::MatrixXcd side_by_side(const Pairs& pairs) {
  Eigen::MatrixXcd all(pairs.front().rows(), 2 * std::ssize(pairs));
  for (int k = 0; k < std::ssize(pairs); ++k) all.middleCols(2 * k, 2) = pairs[k];
  return all;
}

// ∫ f g dz for the test functions of two rates; ∫ f² is its limit.
double test_overlap(double p, double q, double length) {
  constexpr double just_apart = 1.001;  // near enough for an estimate, with digits to spare
  if (p == q) q *= just_apart;
  return (StretchAdmittance(p, length).self - StretchAdmittance(q, length).self).real() /
         (p * p - q * q);
}

// By joint: what its residuals are multiplied by for each port, or zero if it is not tested. Joints
// are alike if they have one junction, between stretches of about the same lengths.
std::vector<Eigen::Vector2d> joint_weights(const ChainLayout& chain, const Cascade& cascade) {
  const auto octave = [&chain](int stretch) {
    return chain.leads_to_port(stretch) ? unbounded : std::logb(chain.stretches[stretch].length);
  };
  std::map<std::tuple<int, int, double, double>, std::vector<int>> alike;
  for (int joint = 0; const int junction : chain.joints) {
    alike[{junction, chain.stretches[joint].section, octave(joint), octave(joint + 1)}].push_back(
        joint);
    ++joint;
  }
  std::vector<Eigen::Vector2d> weights(chain.joints.size(), Eigen::Vector2d::Zero());
  for (const auto& [kind, joints] : alike) {
    const size_t run = (joints.size() + most_like_joints - 1) / most_like_joints;
    for (size_t first = 0; first < joints.size(); first += run) {
      Eigen::Array2d sum = Eigen::Array2d::Constant(std::numeric_limits<double>::min());
      Eigen::Array2d strongest = Eigen::Array2d::Zero();
      int tested = joints[first];
      for (size_t k = first; k < std::min(first + run, joints.size()); ++k) {
        const Eigen::Array2d squares = cascade.fields[joints[k]].colwise().squaredNorm();
        sum += squares;
        if (squares.prod() < strongest.prod()) continue;
        strongest = squares;
        tested = joints[k];
      }
      weights[tested] = (sum / (strongest + std::numeric_limits<double>::min())).sqrt();
    }
  }
  return weights;
}

class Tester {
 public:
  Tester(ChainBases& bases, const Cascade& cascade)
      : bases_(bases),
        cascade_(cascade),
        rates_(bases.rates),
        weights_(joint_weights(bases.chain, cascade)),
        at_joints_(bases.chain.joints.size(), std::vector<Residuals>(rates_.size())) {}

  std::vector<ResidualGroup> groups() && {
    for (int section = 0; section < std::ssize(bases_.sections); ++section) test_section(section);
    for (int junction = 0; junction < std::ssize(bases_.junctions); ++junction)
      test_junction(junction);
    return std::move(groups_);
  }

 private:
  using ByRate = std::vector<std::map<Part, Pairs>>;

  double length_of(const Cascade::End& end) const {
    return end.far_end < 0 ? unbounded : bases_.chain.stretches[end.stretch].length;
  }

  void test_section(int index) {
    ByRate found(rates_.size());
    std::vector<const Cascade::End*> ends;
    for (const Cascade::End& end : cascade_.ends) {
      if (bases_.chain.stretches[end.stretch].section == index && !weights_[end.joint].isZero())
        ends.push_back(&end);
    }
    for (const Cascade::End* end : ends) test_end(index, *end, found);
    test_slow_modes(index, ends, found[0]);
    keep(&bases_.sections[index], nullptr, found);
  }

  // By parts, ∫ f′u′ + p² ∫ f u and ∫ f′u′ + γ² ∫ f u are both known from the ends.
  void test_end(int section, const Cascade::End& end, ByRate& found) {
    const ModeSet& modes = cascade_.modes[section];
    const double length = length_of(end);
    std::vector<double> rates;
    Pairs values;
    Pairs slopes;
    for (const double rate : rates_) {
      const double p = rates.emplace_back(std::max(rate, least_decay / length));
      const StretchAdmittance test(p, length);
      Eigen::MatrixXcd from_ends = test.self * end.values;
      if (end.far_end >= 0) from_ends -= test.mutual * cascade_.ends[end.far_end].values;
      const Eigen::VectorXcd gaps = modes.gamma.array().square() - p * p;
      values.emplace_back(gaps.cwiseInverse().asDiagonal() * (end.fluxes - from_ends));
      slopes.emplace_back((from_ends - p * p * values.back()) * weights_[end.joint].asDiagonal());
      values.back() *= weights_[end.joint].asDiagonal();
    }
    for (const auto& [part, all] :
         bases_.sections[section].residuals(modes, side_by_side(values), side_by_side(slopes))) {
      for (int k = 0; k < std::ssize(rates); ++k) {
        const auto tested = all.middleCols(2 * k, 2);
        const double p = rates[k];
        const double q = rates[std::min<size_t>(k + 1, rates.size() - 1)];
        if (part == Part::axial) {  // whose test function is f′
          const double square =
              StretchAdmittance(p, length).self.real() - p * p * test_overlap(p, p, length);
          if (q > p) found[0][part].emplace_back(tested / std::sqrt(square));
          continue;
        }
        Eigen::MatrixXcd& sum = at_joints_[end.joint][k]
                                    .try_emplace(part, Eigen::MatrixXcd::Zero(all.rows(), 2))
                                    .first->second;
        sum += tested;
        if (q * length < 2 * least_decay || q == p) continue;
        const double square = test_overlap(p, p, length) - 2 * test_overlap(p, q, length) +
                              test_overlap(q, q, length);
        // A bubble varies at least as a half wave does, and then belongs to a later band.
        const int band = k + (p * length < 1 ? 1 : 0);
        found[band][part].emplace_back((tested - all.middleCols(2 * k + 2, 2)) / std::sqrt(square));
      }
    }
  }

  // These go on beyond the reach of any f, and an error in their γ adds up along the stretch.
  void test_slow_modes(int section, const std::vector<const Cascade::End*>& ends,
                       std::map<Part, Pairs>& found) {
    const ModeSet& modes = cascade_.modes[section];
    if (modes.gamma.size() == 0) return;
    const double slow = std::max(rates_[0], modes.gamma.real().minCoeff());
    for (int m = 0; m < modes.gamma.size(); ++m) {
      const Complex gamma = modes.gamma[m];
      if (gamma.real() > slow) continue;
      const Eigen::MatrixXcd alone = Eigen::VectorXcd::Unit(modes.gamma.size(), m);
      Residuals residuals =
          bases_.sections[section].residuals(modes, alone, -gamma * gamma * alone);
      residuals[Part::axial] /= gamma;
      for (const Cascade::End* end : ends) {
        const double length = bases_.chain.stretches[end->stretch].length;
        const double reach = end->far_end < 0 ? length + 1 / std::abs(gamma) : length / 2;
        const Eigen::RowVector2d energy = reach * cascade_.mean_square(bases_.chain, *end, m);
        for (const auto& [part, residual] : residuals)
          found[part].emplace_back(residual.lazyProduct(energy.cwiseSqrt()) *
                                   weights_[end->joint].asDiagonal());
      }
    }
  }

  // A junction's operator is about √K(0), and 1/√K = (2/π) ∫ dp / (K + p²).
  void test_junction(int index) {
    JunctionModel& junction = bases_.junctions[index];
    ByRate found(rates_.size());
    for (size_t joint = 0; joint < at_joints_.size(); ++joint) {
      if (bases_.chain.joints[joint] != index || weights_[joint].isZero()) continue;
      const Eigen::MatrixXcd field = mixed_product(
          junction.basis.fields, cascade_.fields[joint] * weights_[joint].asDiagonal());
      Eigen::MatrixXcd current = Eigen::MatrixXcd::Zero(field.rows(), 2);
      for (const JunctionForms::Face& face : junction.forms.faces)
        current += face.admittance(cascade_.at) * Eigen::MatrixXcd(face.mass * field);
      const Eigen::MatrixXcd charge = bases_.unknowns.gradient.transpose() * current;
      for (size_t k = 0; k < rates_.size(); ++k) {
        const double weight = std::sqrt(2 / pi * std::log(rate_ratio) * rates_[k]);
        for (const auto& [part, sum] : at_joints_[joint][k])
          found[k][part].emplace_back(weight *
                                      (sum + (part == Part::rotational ? current : charge)));
      }
    }
    keep(nullptr, &junction, found);
  }

  void keep(SectionModel* section, JunctionModel* junction, const ByRate& found) {
    for (const Part part : {Part::rotational, Part::charge, Part::axial}) {
      for (size_t k = 0; k < found.size(); ++k) {
        if (!found[k].contains(part)) continue;
        const double unit = part == Part::charge ? vacuum_wavenumber(cascade_.at.frequency) : 1.0;
        groups_.emplace_back(section, junction, part, rates_[k],
                             side_by_side(found[k].at(part)) / unit);
      }
    }
  }

  ChainBases& bases_;
  const Cascade& cascade_;
  const std::vector<double>& rates_;
  std::vector<Eigen::Vector2d> weights_;
  std::vector<std::vector<Residuals>> at_joints_;  // by joint and rate
  std::vector<ResidualGroup> groups_;
};

}  // namespace

ResidualGroup::ResidualGroup(SectionModel* section, JunctionModel* junction, Part part, double rate,
                             Eigen::MatrixXcd given)
    : section(section),
      junction(junction),
      part(part),
      rate(rate),
      residuals(std::move(given)),
      corrections(preconditioners().solver(part, rate).solve(residuals)),
      energies(residuals.conjugate()
                   .cwiseProduct(corrections)
                   .real()
                   .colwise()
                   .sum()
                   .cwiseAbs()
                   .transpose()) {}

void add_conductor_groups(std::vector<ResidualGroup>& groups, const Conditions& at) {
  for (size_t k = 0, count = groups.size(); k < count; ++k) {
    const ResidualGroup& whole = groups[k];
    if (!whole.preconditioners().has_real_conductor()) continue;
    const Part part = whole.part == Part::charge
                          ? Part::current
                          : (whole.part == Part::axial ? Part::axial_wall : Part::wall);
    const double unit = part == Part::current ? vacuum_wavenumber(at.frequency) : 1.0;
    ResidualGroup within(whole.section, whole.junction, part, whole.rate, unit * whole.residuals);
    groups.push_back(std::move(within));
  }
}

std::vector<ResidualGroup> residual_groups(ChainBases& bases, const Cascade& cascade) {
  return Tester(bases, cascade).groups();
}

}  // namespace cryoguide
