// By Faraday's law the voltage is the flux of Hz on one side of the path. That through whole blocks
// is very accurate, but not that through a part of one. Where the path cuts a block, the change
// between two degrees vanishes at just those places where the error is greatest. So the block's
// highest Legendre component is taken here at its worst place.
#include "post/voltage_error.hpp"

#include "post/terminals.hpp"

namespace cryoguide {
namespace {

// A Legendre polynomial of degree n and unit norm has a partial integral of up to this over n.
constexpr double partial_integral = 0.55;
constexpr double on_a_side = 1e-6;  // of a block

// In V for each metre of path.
double flux_in_doubt(const Mode& mode, int block) {
  const Space& space = *mode.space;
  const Eigen::MatrixXcd in_x = space.rule_of(block, 0).to_legendre.lazyProduct(
      space.of_block(block, mode.fields.col(hz).data()));
  const Eigen::MatrixXcd amplitudes =
      in_x.lazyProduct(space.rule_of(block, 1).to_legendre.transpose());
  double largest = 0.0;
  for (const int axis : {0, 1}) {
    const int degree = std::max(space.mesh.blocks[block].degree[axis] - 1, 1);  // that of Hz
    const auto [i, j] = oriented<int>(axis, degree, 0);
    largest = std::max(largest,
                       space.true_block(block).length(axis) * magnitude(amplitudes(i, j)) / degree);
  }
  return partial_integral * mode.response->k0 * largest;
}

}  // namespace

double voltage_error(const Mode& mode, const VoltagePath& path) {
  const Space& space = *mode.space;
  double own = 0.0;
  for (const Reflection image : space.layout().images()) {
    const Curve way{space.layout().reflected(point_of(path.from), image),
                    space.layout().reflected(point_of(path.to), image)};
    for (const int block : space.own_blocks()) {
      const TrueBlock shape = space.true_block(block);
      for (const Interval part : shape.crossed_by(way.from, way.to)) {
        const std::optional<Position> middle = shape.locate(way.at((part.from + part.to) / 2));
        const auto is_inner = [](double at) { return at > on_a_side && at < 1 - on_a_side; };
        if (middle && std::ranges::all_of(*middle, is_inner))
          own += part.length() * way.length() * flux_in_doubt(mode, block);
      }
    }
  }
  return sum_over(space.ranks, own) / magnitude(voltage(space, mode.fields, path));
}

}  // namespace cryoguide
