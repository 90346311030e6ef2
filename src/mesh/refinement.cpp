#include "mesh/refinement.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// Errors are predicted only so many cuts and degrees ahead; the next solve corrects the rest.
constexpr int most_cuts = 5;
constexpr int most_raises = 4;
constexpr int highest_degree = 12;  // beyond it two blocks cost less than one
// The share of a block's error that one more degree is trusted to leave, at the least and most.
constexpr double best_degree_gain = 0.02;
constexpr double worst_degree_gain = 0.3;
constexpr double most_elongated = 3.0;  // a longer block at a corner is cut across its length alone
constexpr int most_layers = 4;          // that enriching adds at one corner

constexpr double longest_part = 1 - layer_ratio / 2;  // of a block: a cut leaves less than this

bool mostly_overlap(Interval a, Interval b) {
  return std::min(a.to, b.to) - std::max(a.from, b.from) > std::min(a.length(), b.length()) / 2;
}

// Enough to leave a fifth of the error there, as one layer does at the edge of a sheet.
int layers_for(const Corner& corner) {
  return std::min(static_cast<int>(std::ceil(0.45 / corner.exponent)), most_layers);
}

// The level to which the largest errors must be lowered for all to sum to the goal.
double threshold_for(const std::vector<BlockError>& errors, double goal) {
  std::vector<double> sorted;
  for (const BlockError& error : errors) sorted.insert(sorted.end(), error.begin(), error.end());
  std::ranges::sort(sorted);
  // An error that is lowered in steps ends at about this share of the threshold.
  constexpr double overshoot = 0.4;
  // Errors this near each other are refined alike, so that round-off breaks no symmetry.
  constexpr double alike = 0.999;
  double below = 0.0;
  for (size_t k = 0; k < sorted.size(); below += sorted[k++]) {
    const double threshold = (goal - below) / (overshoot * static_cast<double>(sorted.size() - k));
    if (threshold < sorted[k])
      return std::min(k > 0 ? std::max(threshold, sorted[k - 1]) : threshold, alike * sorted[k]);
  }
  return alike * sorted.back();
}

}  // namespace

const Corner* Refinement::corner_of(const Block& block) const {
  const TrueBlock shape = true_block(block);
  const auto found = std::ranges::find(
      geometry_.corners, 0.0, [&](const Corner& corner) { return shape.distance(corner.at); });
  return found == geometry_.corners.end() ? nullptr : &*found;
}

// The field there is finite, but an impedance wall makes its slope singular.
std::optional<Corner> Refinement::junction_of(const Block& block) const {
  const Layout& layout = geometry_.layout;
  if (layout.atlas() != nullptr) return std::nullopt;  // a round wall has none
  for (const Side in_y : {bottom, top}) {
    for (const Side in_x : {left, right}) {
      const Place place{layout.locate(0, block.end(in_x)), layout.locate(1, block.end(in_y))};
      const auto on_edge = [&](int axis) {
        return place[axis] % 2 == 0 && !layout.on_mirror(place, axis);
      };
      if (on_edge(0) && on_edge(1) && geometry_.conductors.at(place) >= 0) {
        return Corner{.at = {block.end(in_x), block.end(in_y)}, .surfaces = {}};
      }
    }
  }
  return std::nullopt;
}

std::vector<Block> Refinement::quarters(const Block& block) const {
  std::vector<Block> parts{block};
  for (const int axis : {0, 1}) {
    if (!cuts_.can_cut(block, axis) ||
        most_elongated * true_block(block).length(axis) < true_block(block).length(1 - axis))
      continue;
    std::vector<Block> halved;
    for (const Block& part : parts)
      std::ranges::copy(cuts_.halves(part, axis), std::back_inserter(halved));
    parts = std::move(halved);
  }
  return parts;
}

void Refinement::add_layers(const Block& block, const Corner& corner, int layers,
                            Mesh& mesh) const {
  if (layers == 0 || true_block(block).distance(corner.at) > 0) return mesh.blocks.push_back(block);
  for (const Block& part : quarters(block)) add_layers(part, corner, layers - 1, mesh);
}

Mesh Refinement::enriched(const Mesh& mesh) const {
  Mesh finer;
  for (int parent = 0; Block block : mesh.blocks) {
    block.parent = parent++;
    for (int& degree : block.degree) ++degree;
    if (const Corner* corner = corner_of(block)) {
      add_layers(block, *corner, layers_for(*corner), finer);
    } else {
      finer.blocks.push_back(block);
    }
  }
  return finer;
}

double Refinement::gain_at(const Corner& corner) {
  return std::pow(layer_ratio, 2 * corner.exponent * layers_for(corner));
}

// The error falls as ρ^(−2p), with ρ the size of the Bernstein ellipse through the nearest corner.
double Refinement::degree_gain(const Block& block, int axis) const {
  const double decay = 1 / geometry_.layout.media()[block.medium].depth;
  const TrueBlock shape = true_block(block);
  const double length = shape.length(axis);
  const double phase = (waves_.wavenumber(shape, axis) + decay) * length;
  double gain = std::pow(phase / (4 * block.degree[axis] + 2), 2);
  for (const Corner& corner : geometry_.corners) {
    const double from_middle = geometry_.layout.atlas() != nullptr
                                   ? shape.gap(axis, corner.at) + length / 2
                                   : std::abs(corner.at[axis] - block.middle(axis));
    const Complex z = 2 / length * Complex(from_middle, shape.gap(1 - axis, corner.at));
    gain = std::max(gain, 1 / std::norm(z + std::sqrt(z - 1.0) * std::sqrt(z + 1.0)));
  }
  return std::clamp(gain, best_degree_gain, worst_degree_gain);
}

void Refinement::adapt(Block block, BlockError error, const Target& target, int cuts_left,
                       Mesh& mesh) const {
  const Corner* singular = corner_of(block);
  const std::optional<Corner> corner =
      singular != nullptr ? *singular : (target.at_junctions ? junction_of(block) : std::nullopt);
  if (corner && cuts_.can_cut(block, 0) && cuts_.can_cut(block, 1)) {
    // A cut brings three new blocks, so it pays only for a larger error than a degree does.
    const double whole = error[0] + error[1];
    if (std::max(error[0], error[1]) <= target.threshold || cuts_left == 0) {
      return mesh.blocks.push_back(block);
    }
    for (const Block& part : quarters(block)) {
      const double size = std::max(true_block(part).length(0), true_block(part).length(1)) /
                          std::max(true_block(block).length(0), true_block(block).length(1));
      const double inner = whole / 2 * std::pow(size, 2 * corner->exponent);
      const auto outer = [&](int axis) {
        return whole * std::pow(degree_gain(part, axis), part.degree[axis]);
      };
      adapt(part,
            true_block(part).distance(corner->at) == 0 ? BlockError{inner, inner}
                                                       : BlockError{outer(0), outer(1)},
            target, cuts_left - 1, mesh);
    }
    return;
  }
  std::optional<int> to_cut;
  for (const int axis : {0, 1}) {
    for (int raises = 0; raises < most_raises && error[axis] > target.threshold; ++raises) {
      if (block.degree[axis] >= highest_degree) {
        if (cuts_.can_cut(block, axis)) to_cut = axis;
        break;
      }
      error[axis] *= degree_gain(block, axis);
      ++block.degree[axis];
    }
  }
  if (!to_cut) return mesh.blocks.push_back(block);
  block.degree[*to_cut] = 3 * block.degree[*to_cut] / 4;
  std::ranges::copy(cuts_.halves(block, *to_cut), std::back_inserter(mesh.blocks));
}

Mesh Refinement::adapted(const Mesh& mesh, const std::vector<BlockError>& errors, double goal,
                         bool at_junctions) const {
  const Target target{threshold_for(errors, goal), at_junctions};
  Mesh finer;
  for (size_t k = 0; k < mesh.blocks.size(); ++k)
    adapt(mesh.blocks[k], errors[k], target, most_cuts, finer);
  return finer;
}

void Refinement::imitate(Block block, std::span<const Block> around, Mesh& mesh) const {
  std::vector<Block> model;
  std::ranges::copy_if(around, std::back_inserter(model), [&](const Block& other) {
    return mostly_overlap(block.extent[0], other.extent[0]) &&
           mostly_overlap(block.extent[1], other.extent[1]);
  });
  for (const int axis : {0, 1}) {
    const bool cut = std::ranges::all_of(model, [&](const Block& other) {
      return other.length(axis) < longest_part * block.length(axis);
    });
    if (model.empty() || !cut || !cuts_.can_cut(block, axis)) continue;
    for (const Block& half : cuts_.halves(block, axis)) imitate(half, model, mesh);
    return;
  }
  for (const Block& other : model) {
    for (const int axis : {0, 1})
      block.degree[axis] = std::max(block.degree[axis], other.degree[axis]);
  }
  mesh.blocks.push_back(block);
}

Mesh Refinement::like(const Mesh& mesh, const std::vector<Block>& model) const {
  Mesh finer;
  for (const Block& block : mesh.blocks) imitate(block, model, finer);
  return finer;
}

void Refinement::divide(const Block& block, std::array<double, 2> longest, Mesh& mesh) const {
  const int axis = block.length(0) / longest[0] > block.length(1) / longest[1] ? 0 : 1;
  if (block.length(axis) < longest[axis] || !cuts_.can_cut(block, axis))
    return mesh.blocks.push_back(block);
  for (const Block& half : cuts_.halves(block, axis)) divide(half, longest, mesh);
}

Mesh Refinement::at_degree(const Mesh& mesh, int degree, int halvings) const {
  Mesh divided;
  for (Block block : mesh.blocks) {
    std::array<double, 2> longest{};
    for (const int axis : {0, 1}) {
      const double pieces = std::ldexp(std::ceil(1.0 * block.degree[axis] / degree), halvings);
      longest[axis] =
          std::numbers::sqrt2 * block.length(axis) / pieces;  // halving gives the nearest
    }
    block.degree = {degree, degree};
    divide(block, longest, divided);
  }
  return divided;
}

}  // namespace cryoguide
