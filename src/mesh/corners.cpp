#include "mesh/corners.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace cryoguide {
namespace {

// The four cells around a vertex, anticlockwise from the upper right. Arm k is the side that
// parts cell k from cell k + 1.
struct Vertex {
  Vertex(const Layout& layout, int i, int j)
      : cells{{{i, j}, {i - 1, j}, {i - 1, j - 1}, {i, j - 1}}},
        arms{layout.surfaces_on(0, i, j), layout.surfaces_on(1, j, i - 1),
             layout.surfaces_on(0, i, j - 1), layout.surfaces_on(1, j, i)} {
    for (int k = 0; k < 4; ++k) {
      open[k] = layout.has_field(cells[k]) && layout.medium(cells[k]).role == Role::dielectric;
    }
  }

  bool barred(int arm) const { return !arms[arm % 4].empty() || !open[(arm + 1) % 4]; }
  bool starts_wedge(int cell) const {
    return open[cell] && !(arms[(cell + 3) % 4].empty() && open[(cell + 3) % 4]);
  }
  int end_of_wedge(int cell) const {
    while (!barred(cell)) ++cell;
    return cell;
  }

  std::array<Cell, 4> cells;
  std::array<std::vector<int>, 4> arms;
  std::array<bool, 4> open{};
};

// What bounds a wedge of dielectric at this arm, with the cell that lies beyond it.
const Material* bound(const Layout& layout, const Vertex& vertex, int arm, int beyond) {
  const std::vector<int>& surfaces = vertex.arms[arm % 4];
  return surfaces.empty() ? layout.medium(vertex.cells[beyond % 4]).material.get()
                          : layout.surfaces()[surfaces.back()].material.get();
}

// A wedge wider than 180° is singular, and so is a flat one whose wall changes.
bool has_singular_wedge(const Layout& layout, const Vertex& vertex) {
  for (int first = 0; first < 4; ++first) {
    const int before = (first + 3) % 4;
    if (!vertex.starts_wedge(first)) continue;
    const int last = vertex.end_of_wedge(first);
    const int quadrants = last - first + 1;
    if (quadrants > 2) return true;
    if (quadrants == 2 &&
        bound(layout, vertex, before, before) != bound(layout, vertex, last, last + 1)) {
      return true;
    }
  }
  return false;
}

bool is_dielectric_corner(const Layout& layout, const Vertex& vertex) {
  std::array<int, 4> media{};
  for (int k = 0; k < 4; ++k) {
    if (vertex.barred(k)) return false;
    media[k] = layout.medium(vertex.cells[k]).alike;
  }
  return !(media[0] == media[1] && media[2] == media[3]) &&
         !(media[0] == media[3] && media[1] == media[2]);
}

// Near a corner the potential goes as r^ν u(θ). Across a quadrant, (u, ε u'/ν) turns by this
// matrix.
Eigen::Matrix2d quadrant_transfer(double permittivity, double exponent) {
  const double cosine = std::cos(exponent * pi / 2);
  const double sine = std::sin(exponent * pi / 2);
  return Eigen::Matrix2d{{cosine, sine / permittivity}, {-permittivity * sine, cosine}};
}

// The least ν at which u meets the bounds of a wedge, or returns to itself around the vertex.
double least_exponent(const Layout& layout, const Vertex& vertex, const Conditions& at) {
  constexpr double step = 0.01;
  const bool periodic =
      !vertex.barred(0) && !vertex.barred(1) && !vertex.barred(2) && !vertex.barred(3);
  double least = 1.0;
  for (int first = 0; first < (periodic ? 1 : 4); ++first) {
    const int before = (first + 3) % 4;
    if (!periodic && !vertex.starts_wedge(first)) continue;
    const int last = periodic ? 3 : vertex.end_of_wedge(first);
    const auto magnetic = [&](int arm, int beyond) {
      return !periodic && bound(layout, vertex, arm, beyond)->kind() == MaterialKind::pmc;
    };
    std::vector<double> permittivities;
    for (int k = first; k <= last; ++k) {
      const auto [xx, yy, zz] =
          layout.medium(vertex.cells[k % 4]).material->effective_permittivity(at);
      permittivities.push_back(std::sqrt(std::abs(xx * yy)));
    }
    const auto mismatch = [&](double exponent) {
      Eigen::Matrix2d transfer = Eigen::Matrix2d::Identity();
      for (const double value : permittivities)
        transfer = quadrant_transfer(value, exponent) * transfer;
      return periodic
                 ? transfer.trace() - 2
                 : transfer(magnetic(last, last + 1) ? 1 : 0, magnetic(before, before) ? 0 : 1);
    };
    const double at_start = mismatch(step / 10);
    double exponent = step;
    while (exponent < least && mismatch(exponent + step) * at_start > 0) exponent += step;
    least = std::min(least, exponent + step / 2);
  }
  return least;
}

void measure(const Layout& layout, const Vertex& vertex, Corner& corner) {
  const Cell edges = vertex.cells[0];
  corner.scale = corner.smallest = std::max(layout.size(0), layout.size(1));
  std::vector<std::array<int, 2>> thicknesses;  // axis and segment
  const auto in_box = [&](Cell cell) {
    return cell[0] >= 0 && cell[0] < layout.segments(0) && cell[1] >= 0 &&
           cell[1] < layout.segments(1);
  };
  for (int k = 0; k < 4; ++k) {
    const Cell cell = vertex.cells[k];
    if (!in_box(cell)) continue;
    const int thin = layout.length(0, cell[0]) < layout.length(1, cell[1]) ? 0 : 1;
    if (!vertex.open[k]) thicknesses.push_back({thin, cell[thin]});
  }
  for (const int axis : {0, 1}) {
    for (const int segment : {edges[axis] - 1, edges[axis]}) {
      if (segment < 0 || segment >= layout.segments(axis)) continue;
      corner.smallest = std::min(corner.smallest, layout.length(axis, segment));
      if (std::ranges::count(thicknesses, std::array{axis, segment}) == 0) {
        corner.scale = std::min(corner.scale, layout.length(axis, segment));
      }
    }
  }
}

}  // namespace

std::vector<Corner> find_corners(const Layout& layout, const Conditions& at) {
  std::vector<Corner> corners;
  for (int j = 0; j <= layout.segments(1); ++j) {
    for (int i = 0; i <= layout.segments(0); ++i) {
      const Vertex vertex(layout, i, j);
      Corner corner;
      const bool metal = has_singular_wedge(layout, vertex);
      if (!metal && !is_dielectric_corner(layout, vertex)) continue;
      corner.at = {layout.edges(0)[i], layout.edges(1)[j]};
      // The magnetic field sees no dielectric, and has ν = 2/3 at a conductor's right angle.
      corner.exponent = std::min(least_exponent(layout, vertex, at), metal ? 2.0 / 3 : 1.0);
      for (const std::vector<int>& arm : vertex.arms) {
        corner.surfaces.insert(corner.surfaces.end(), arm.begin(), arm.end());
      }
      measure(layout, vertex, corner);
      corners.push_back(corner);
    }
  }
  return corners;
}

}  // namespace cryoguide
