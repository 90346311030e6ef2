#include "post/fitted_output.hpp"

#include <algorithm>
#include <cstring>

#include "post/integrals.hpp"
#include "shapes/drawing.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

constexpr double drawn_step = 1.0 / 96;  // of the box
constexpr int steps_an_arc = 6;          // at least, along a block that is not straight

// Even steps along an axis of a block, enough to draw its shape and its field.
int steps_along(const Space& space, int block, int axis) {
  const TrueBlock shape = space.true_block(block);
  const double box = std::max(space.layout().size(0), space.layout().size(1));
  const int for_shape =
      shape.is_parallelogram()
          ? 1
          : static_cast<int>(steps_an_arc * space.mesh.blocks[block].length(axis));
  return std::max({space.skeleton.links[block].degree[axis], for_shape,
                   static_cast<int>(shape.length(axis) / (drawn_step * box))});
}

// Rank 0 is given the items of all ranks.
template <typename Plain>
std::vector<Plain> gathered(MPI_Comm ranks, const std::vector<Plain>& own) {
  std::vector<Plain> all;
  gather_in_turn(ranks, {reinterpret_cast<const char*>(own.data()), own.size() * sizeof(Plain)},
                 [&](std::string_view bytes) {
                   const size_t known = all.size();
                   all.resize(known + bytes.size() / sizeof(Plain));
                   if (!bytes.empty()) std::memcpy(&all[known], bytes.data(), bytes.size());
                 });
  return all;
}

struct BlockPoint {
  Complex point;
  std::array<Complex, 9> values;
  int row_length;  // if a quadrilateral starts here
};

struct SurfacePoint {
  int surface;
  bool starts;  // the face of a block
  Complex point;
  std::array<Complex, 2> current;  // along the face and along z
};

// J = E/Zs on a surface with an impedance, and otherwise ν × H. The tangential parts are taken at
// the nodes: between them on a curve, a trace of the normal E would swamp the tangential one.
void add_face_points(const Mode& mode, Complex scale, const BlockFace& face, Reflection image,
                     std::vector<SurfacePoint>& points) {
  const Space& space = *mode.space;
  const Layout& layout = space.layout();
  const TrueBlock shape = space.true_block(face.block);
  const int normal = normal_of(face.side);
  const Place place = layout.reflected(space.place(face.block, face.side), image);
  const std::vector<int> surfaces = layout.surfaces_on(place);
  const int surface = layout.surfaces()[face.surface].sheet ? surfaces.back() : surfaces.front();
  const bool forward = (face.side == bottom) == (image[0] == image[1]);
  const int steps = 2 * steps_along(space, face.block, 1 - normal);
  const FaceFields along(mode, face);
  // The tangent is reflected with the field, so each tangential part has the axial one's parity.
  const double way = forward ? 1.0 : -1.0;
  const double electric = space.parity(image, ez);
  const double magnetic = space.parity(image, hz);
  Eigen::MatrixX2cd nodal = Eigen::MatrixX2cd::Zero(along.e.rows(), 2);
  if (layout.surfaces()[surface].has_impedance()) {
    nodal << way * along.e.col(0), along.e.col(1);
    nodal *= scale * electric * face.share / mode.response->impedance[surface];
  } else if (!layout.surfaces()[surface].is(MaterialKind::pmc)) {
    nodal << along.h.col(1), -way * along.h.col(0);
    nodal *= scale * magnetic / eta0;
  }
  for (int k = 0; k <= steps; ++k) {
    const double t = (forward ? k : steps - k) / (1.0 * steps);
    const Eigen::RowVector2cd current =
        space.rule_of(face.block, 1 - normal).interpolation(t).transpose().lazyProduct(nodal);
    points.push_back({is_wall(surface) ? 0 : surface,
                      k == 0,
                      layout.reflected(shape.at(oriented(normal, 0.0, t)), image),
                      {current[0], current[1]}});
  }
}

}  // namespace

FittedFields fitted_fields(const Mode& mode, Complex scale) {
  const Space& space = *mode.space;
  std::vector<BlockPoint> own;
  for (const int block : space.own_blocks()) {
    if (!lies_in_box(space.layout(), space.mesh.blocks[block])) continue;
    const int across = steps_along(space, block, 0);
    const int up = steps_along(space, block, 1);
    const Complex conductivity = space.medium(block).role == Role::resolved
                                     ? mode.response->conductivity[space.mesh.blocks[block].medium]
                                     : 0.0;
    for (const Reflection image : space.layout().images()) {
      for (int k = 0; k < (across + 1) * (up + 1); ++k) {
        const auto [j, i] = std::div(k, across + 1);
        const Position at{1.0 * i / across, 1.0 * j / up};
        const Eigen::VectorXcd field = space.interpolate(block, at, mode.fields);
        BlockPoint& point = own.emplace_back(
            BlockPoint{space.layout().reflected(space.true_block(block).at(at), image),
                       {},
                       i < across && j < up ? across + 1 : 0});
        for (int c = 0; c < 6; ++c)
          point.values[c] = scale * space.parity(image, c) * field[c] / (c < hx ? 1 : eta0);
        for (int c = 0; c < 3; ++c) point.values[6 + c] = conductivity * point.values[c];
      }
    }
  }
  const bool has_current = std::ranges::any_of(space.layout().media(), &Medium::shows_current);
  FittedFields fitted;
  for (int k = 0; const auto& [point, values, row] : gathered(space.ranks, own)) {
    fitted.points.push_back(point);
    for (int c = 0; c < (has_current ? 9 : 6); ++c) fitted.components[c].push_back(values[c]);
    if (row > 0) fitted.quadrilaterals.push_back({k, k + 1, k + 1 + row, k + row});
    ++k;
  }
  return fitted;
}

std::vector<SurfaceCurrent> currents_along_outlines(const Mode& mode, Complex scale,
                                                    const Section& section) {
  const Space& space = *mode.space;
  std::vector<SurfacePoint> own;
  for (const BlockFace& face : space.own_faces()) {
    if (!lies_in_box(space.layout(), space.mesh.blocks[face.block]) ||
        (is_wall(face.surface) && !section.round))
      continue;
    for (const Reflection image : space.layout().images())
      add_face_points(mode, scale, face, image, own);
  }
  std::vector<std::vector<SurfacePoint>> faces;
  for (const SurfacePoint& point : gathered(space.ranks, own))
    (point.starts ? faces.emplace_back() : faces.back()).push_back(point);
  // A run starts at its end, or if it is closed at its rightmost point.
  const double tolerance = 2 * point_tolerance * std::max(section.width, section.height);
  const auto joins = [tolerance](const SurfacePoint& end, const SurfacePoint& start) {
    return end.surface == start.surface && magnitude(end.point - start.point) <= tolerance;
  };
  const auto rank_of = [&](const std::vector<SurfacePoint>& face) {
    const bool continues = std::ranges::any_of(
        faces, [&](const auto& other) { return joins(other.back(), face.front()); });
    return std::tuple(face[0].surface, continues, -face[0].point.real(), face[0].point.imag());
  };
  std::vector<SurfaceCurrent> runs;
  while (!faces.empty()) {
    auto next = std::ranges::min_element(faces, {}, rank_of);
    const int surface = next->front().surface;
    SurfaceCurrent& run = runs.emplace_back(
        SurfaceCurrent{is_wall(surface) ? "wall" : section.regions[region_of_surface(surface)].name,
                       {},
                       {},
                       {},
                       {},
                       {}});
    while (next != faces.end()) {
      for (const auto& [own_surface, starts, point, current] : *next) {
        run.x.push_back(point.real());
        run.y.push_back(point.imag());
        run.along.push_back(current[0]);
        run.axial.push_back(current[1]);
        const double sides =
            space.layout().surfaces()[surface].sheet ? 2 : 1;  // each has half the current and loss
        run.loss_density.push_back(sides * mode.response->impedance[surface].real() *
                                   (std::norm(current[0]) + std::norm(current[1])) / 2);
      }
      const SurfacePoint end = next->back();
      faces.erase(next);
      next =
          std::ranges::find_if(faces, [&](const auto& face) { return joins(end, face.front()); });
    }
  }
  return runs;
}

}  // namespace cryoguide
