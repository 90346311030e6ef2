#include "modes/indicator.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/treatment.hpp"
#include "post/integrals.hpp"
#include "support/host.hpp"

namespace cryoguide {
namespace {

// Of a block at a corner, the highest components show only this share of what the block misses.
constexpr double seen_at_corner = 0.5;
// An axis of a block leads into a conductor unless it is so many times longer than the other.
constexpr double along_the_face = 2.0;

// A block too small to cut holds about the energy of one layer round its corner, and stands for all
// the layers within. Against the limit of ever smaller blocks, their sum was up to 1.3 times too
// low.
constexpr double unresolved_safety = 2.0;

// What a unit of ∫|E|² or ∫|η0 H|² that is missed adds to each kind of relative error.
class Worth {
 public:
  explicit Worth(const Mode& mode)
      : layout_(mode.space->layout()),
        response_(*mode.response),
        sums_(integrate(mode)),
        radiated_(mode.response->radiates()
                      ? std::abs(2 * complex_power(mode).real() *
                                     gamma_of(response_.k0, mode.root.value).real() -
                                 sums_.loss())
                      : 0.0),
        loss_(sums_.loss() + radiated_),
        electric_(std::transform_reduce(sums_.medium_energy.begin(), sums_.medium_energy.end(), 0.0,
                                        std::plus(),
                                        [](double energy) { return std::abs(energy); })),
        magnetic_(sums_.transverse_h + sums_.axial_h),
        carriers_(
            std::abs((sums_.transverse_admittance + sums_.axial_admittance) * eta0 / response_.k0 -
                     imaginary_unit * electric_)) {}

  // An error in the field at large spreads to every loss and share.
  ErrorKinds of_magnetic() const { return ErrorKinds::Constant(1 / magnetic_); }
  // Radiation comes from the part of the field that is out of phase with the rest. This turns a
  // relative error in their product into those of the loss.
  ErrorKinds of_quadrature() const {
    const double stored = magnetic_ * response_.k0 / (2 * eta0);  // the loss at which α would be β
    return {0.0, stored / std::max(loss_, least_radiation * stored),
            stored / std::max({radiated_, least_share * loss_, least_radiation * stored})};
  }
  double of_unweighted() const { return 1 / sums_.transverse_e; }
  ErrorKinds of_electric(int medium, int component) const {
    const Complex permittivity = response_.permittivity(layout_, medium)[component];
    const int region = layout_.media()[medium].reported_as;
    ErrorKinds worth =
        of_loss(-permittivity.imag() * response_.k0 / eta0, sums_.medium_loss[region]);
    if (layout_.media()[medium].role == Role::resolved) {
      const double of_kinetic_inductance =
          std::abs(permittivity.real()) / std::max(carriers_, least_share * magnetic_);
      worth[in_shares] = std::max(worth[in_shares], of_kinetic_inductance);
      return worth + std::abs(permittivity) / (magnetic_ + carriers_);
    }
    worth[in_shares] +=
        std::abs(permittivity.real()) /
        std::max(std::abs(sums_.medium_energy[region]), least_participation * electric_);
    return worth + std::abs(permittivity.real()) / electric_;
  }
  ErrorKinds of_surface(int surface) const {
    const Complex admittance = 1.0 / response_.impedance[surface];
    return of_loss(admittance.real(), sums_.surface_power[surface].real()) +
           std::abs(admittance) * eta0 / response_.k0 / (magnetic_ + carriers_);
  }

 private:
  ErrorKinds of_loss(double conductance, double own) const {
    if (!(loss_ > 0)) return ErrorKinds::Zero();
    return {0.0, conductance / (2 * loss_), conductance / (2 * std::max(own, least_share * loss_))};
  }

  const Layout& layout_;
  const Response& response_;
  Integrals sums_;
  double radiated_;
  double loss_;
  double electric_;
  double magnetic_;
  double carriers_;  // ∫ |σ||E|²/ωε0: their energy or loss, on the scale of those two
};

bool is_unresolvable(const Problem& problem, const Block& block) {
  return !(problem.cuts.can_cut(block, 0) && problem.cuts.can_cut(block, 1)) &&
         problem.refinement.corner_of(block) != nullptr;
}

using Missed = Eigen::Array<double, 3, 2>;  // by kind and axis

// A coarser block lacks the highest Legendre component, and its weights misjudge the one before.
int first_missed(const Block& block, int axis) { return block.degree[axis] - 1; }

// What a block holds of each kind, and how much of that is missed.
struct Content {
  ErrorKinds whole = ErrorKinds::Zero();
  Missed missed = Missed::Zero();
  ErrorKinds missed_in_skin = ErrorKinds::Zero();
};

// By axis: 0 along a face, and 1 into a thick normal metal. A superconductor's resistance goes as
// the cube of its depth, so into one it is 3.
Eigen::Vector2d skin_weights(const Mode& mode, int block) {
  if (mode.space->medium(block).role != Role::resolved) return Eigen::Vector2d::Zero();
  const Complex conductivity = mode.response->conductivity[mode.space->mesh.blocks[block].medium];
  const double depth = screening_depth(conductivity, mode.response->at);
  const TrueBlock shape = mode.space->true_block(block);
  return Eigen::Vector2d::NullaryExpr([&](Eigen::Index k) {
    const int axis = static_cast<int>(k);
    const bool inward =
        shape.length(axis) > depth && shape.length(axis) < along_the_face * shape.length(1 - axis);
    return inward ? 3 - 2 * conductivity.real() / magnitude(conductivity) : 0.0;
  });
}

// Collective. What makes the transverse E, or H, real.
Complex unturning(const Mode& mode, Component first) {
  const Space& space = *mode.space;
  Complex sum = 0.0;
  for (const int block : space.own_blocks()) {
    if (!mode.is_true_in(block)) continue;
    const auto nodes = Eigen::seqN(space.first_node(block), space.node_count(block));
    for (const int c : {first + 0, first + 1})
      sum += (mode.fields.col(c)(nodes).array().square() * space.weights()(nodes).array()).sum();
  }
  return std::polar(1.0, -std::arg(sum_over(space.ranks, sum)) / 2);
}

Content in_volume(const Mode& mode, const Worth& worth, std::array<Complex, 2> turns, int block) {
  allow_interruption();
  const Space& space = *mode.space;
  const Block& shape = space.mesh.blocks[block];
  const double area = space.of_block(block, space.weights().data()).sum();
  Content content;
  Eigen::MatrixXcd in_x;
  Eigen::ArrayXXcd amplitudes;
  const auto add_missed = [&](const ErrorKinds& weight, const Eigen::ArrayXXd& squares) {
    content.missed.col(0) +=
        weight * squares.bottomRows(squares.rows() - first_missed(shape, 0)).sum();
    content.missed.col(1) +=
        weight * squares.rightCols(squares.cols() - first_missed(shape, 1)).sum();
    return squares.sum();
  };
  for (int c = 0; c < 6; ++c) {
    if (c == hx) content.missed_in_skin = content.missed.matrix() * skin_weights(mode, block);
    const auto values = space.of_block(block, mode.fields.col(c).data());
    if (values.isZero(0.0)) continue;
    in_x = space.rule_of(block, 0).to_legendre.lazyProduct(values);
    amplitudes = in_x.lazyProduct(space.rule_of(block, 1).to_legendre.transpose());
    const ErrorKinds weight =
        area * (c < hx ? worth.of_electric(shape.medium, c) : worth.of_magnetic());
    content.whole += weight * add_missed(weight, amplitudes.abs2());
    if (mode.response->radiates())
      add_missed(weight[in_fields] * worth.of_quadrature(),
                 (amplitudes * turns[c / 3]).square().imag().abs());
  }
  return content;
}

// By block; zero for those of other ranks.
std::vector<Content> contents_of(const Problem& problem, const Mode& mode) {
  const Space& space = *mode.space;
  const Worth worth(mode);
  const auto turns = mode.response->radiates()
                         ? std::array{unturning(mode, ex), unturning(mode, hx)}
                         : std::array<Complex, 2>{};
  std::vector<Content> contents(space.mesh.blocks.size());
  for (const int block : space.own_blocks()) {
    contents[block] = in_volume(mode, worth, turns, block);
    // The innermost block stands for its whole parent, of whose energy it has a known share.
    if (const Corner* corner = problem.refinement.corner_of(space.mesh.blocks[block]))
      contents[block].missed /= seen_at_corner * Refinement::gain_at(*corner);
  }
  for (const BlockFace& face : space.own_faces()) {
    if (!space.layout().surfaces()[face.surface].has_impedance()) continue;
    const int axis = tangent_of(face.side);
    const FaceFields along(mode, face);
    const Eigen::MatrixX2d squares =
        space.rule_of(face.block, axis).to_legendre.lazyProduct(along.e).cwiseAbs2();
    const ErrorKinds weight = face.share * along.weights.sum() * worth.of_surface(face.surface);
    contents[face.block].whole += weight * squares.sum();
    contents[face.block].missed.col(axis) +=
        weight *
        squares.bottomRows(squares.rows() - first_missed(space.mesh.blocks[face.block], axis))
            .sum();
  }
  return contents;
}

// A loss or a share may lie where the field is weak, as in a thin layer or on a distant wall. That
// field comes from blocks with a stronger one, whose relative error it then has too.
void add_errors_on_the_way(const Space& space, std::vector<Content>& contents) {
  Eigen::Array<double, 3, 2> sums = Eigen::Array<double, 3, 2>::Zero();
  for (const int block : space.own_blocks()) {
    const ErrorKinds& whole = contents[block].whole;
    if (!(whole[in_fields] > 0)) continue;
    sums.col(0) += whole - whole[in_fields];
    sums.col(1) += (whole - whole[in_fields]) * std::log(whole[in_fields]);
  }
  sum_over(space.ranks, sums.data(), sums.size());
  for (const ErrorKind kind : {in_loss, in_shares}) {
    if (!(sums(kind, 0) > 0)) continue;
    const double weak =
        std::exp(sums(kind, 1) / sums(kind, 0));  // the energy of a block it lies in
    for (const int block : space.own_blocks()) {
      auto& [whole, missed, in_skin] = contents[block];
      missed.row(kind) =
          missed.row(kind).max(sums(kind, 0) * missed.row(in_fields) / (whole[in_fields] + weak));
    }
  }
}

// By block of the coarser mesh.
std::vector<Missed> missed_by_parents(const Space& space, const std::vector<Content>& contents) {
  std::vector<Missed> missed(space.mesh.blocks.back().parent + 1, Missed::Zero());
  for (const int block : space.own_blocks())
    missed[space.mesh.blocks[block].parent] += contents[block].missed;
  sum_over(space.ranks, missed.front().data(), Missed::SizeAtCompileTime * std::ssize(missed));
  return missed;
}

ErrorKinds sum_of(const std::vector<Missed>& missed) {
  ErrorKinds sums = ErrorKinds::Constant(std::numeric_limits<double>::min());
  for (const Missed& block : missed) sums += block.rowwise().sum();
  return sums;
}

}  // namespace

IndicatedErrors indicated_errors(const Problem& problem, const Mode& mode) {
  const std::vector<Content> contents = contents_of(problem, mode);
  ErrorKinds in_skin = ErrorKinds::Zero();
  for (const Content& content : contents) in_skin += content.missed_in_skin;
  sum_over(mode.space->ranks, in_skin.data(), in_skin.size());
  const auto images = static_cast<double>(mode.space->layout().images().size());
  return {images * sum_of(missed_by_parents(*mode.space, contents)), images * in_skin};
}

std::vector<BlockError> error_indicators(const Problem& problem, const Mode& mode,
                                         const ErrorKinds& measured) {
  std::vector<Content> contents = contents_of(problem, mode);
  add_errors_on_the_way(*mode.space, contents);
  const std::vector<Missed> missed = missed_by_parents(*mode.space, contents);
  const ErrorKinds sums = sum_of(missed);
  std::vector<BlockError> errors;
  errors.reserve(missed.size());
  for (const Missed& block : missed) {
    errors.push_back(
        {(block.col(0) / sums * measured).maxCoeff(), (block.col(1) / sums * measured).maxCoeff()});
  }
  return errors;
}

bool has_unresolvable_corner(const Problem& problem, const Space& space) {
  return std::ranges::any_of(space.mesh.blocks,
                             [&](const Block& block) { return is_unresolvable(problem, block); });
}

// The wave impedance weighs the energy without the permittivity.
Errors unresolvable_errors(const Problem& problem, const Mode& mode) {
  const Space& space = *mode.space;
  Errors errors = Errors::Zero();
  if (!has_unresolvable_corner(problem, space)) return errors;
  const Worth worth(mode);
  for (const int block : space.own_blocks()) {
    const Block& shape = space.mesh.blocks[block];
    if (!is_unresolvable(problem, shape)) continue;
    const double layers =
        1 / (1 - std::pow(layer_ratio, 2 * problem.refinement.corner_of(shape)->exponent));
    for (const int c : {ex, ey}) {
      const ErrorKinds of = worth.of_electric(shape.medium, c);
      errors += layers * space.integral_of_squares(block, mode.fields.col(c)) *
                errors_with({.alpha = of[in_loss],
                             .beta = of[in_fields],
                             .impedance = of[in_fields] + worth.of_unweighted(),
                             .loss = of[in_shares],
                             .participation = of[in_shares]});
    }
  }
  sum_over(space.ranks, errors.data(), errors.size());
  return errors * unresolved_safety * static_cast<double>(space.layout().images().size());
}

}  // namespace cryoguide
