// A cross-section cut into cells of one medium each, which are rectangles in the layout's
// coordinates.
//
// A section of rectangles is cut along every edge, and those coordinates are the true ones. Any
// other is covered by curved patches. They are laid out as unit squares in a row, with an empty
// cell after each, and a row above for each mirror image; an Atlas says how they join.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "mesh/atlas.hpp"
#include "mesh/leakage.hpp"
#include "model/section.hpp"

namespace cryoguide {

enum class Role {
  dielectric,
  resolved,  // a conductor with field inside
  solid,     // cut out; its faces carry a boundary condition
};

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// What fills a cell. Medium 0 is the fill, medium 1 + r is region r, and any further ones are the
/// layers of see-through walls.
struct Medium {
  MaterialPtr material;
  Role role = Role::dielectric;
  double film_thickness = 0.0;  // of a resolved `impedance` material, whose σ is 1/(Z thickness)
  bool ground = false;
  std::optional<Side> wall{};  // that it is a layer of
  double depth = unbounded;    // the least screening depth, if resolved or of negative ε
  int reported_as = 0;         // the first medium of its name
  int alike = 0;               // the first medium that acts the same

  /// Whether its current density is stored with the fields.
  bool shows_current() const { return role == Role::resolved && !wall; }
};

/// Relative ε along x, y and z, without a conductor's σ.
inline std::array<Complex, 3> field_permittivity(const Medium& medium) {
  return medium.role == Role::dielectric ? medium.material->permittivity()
                                         : std::array<Complex, 3>{1.0, 1.0, 1.0};
}

/// pec or pmc.
const MaterialPtr& ideal_wall(MaterialKind kind);

/// σ in S/m; zero where the medium is cut out.
Complex conductivity_of(const Medium& medium, const Conditions& at);

/// What lies on a face.
struct Surface {
  MaterialPtr material;  // null for a region that has no faces
  bool sheet = false;
  double thickness = not_applicable;  // of a sheet, or of a solid's thinner side
  bool ground = false;
  double depth = unbounded;  // the least |Zs|/ωμ0: the scale of its current near an edge
  int alike = 0;

  bool is(MaterialKind kind) const { return material && material->kind() == kind; }
  bool has_impedance() const { return is(MaterialKind::conductor) || is(MaterialKind::impedance); }
};

// Surfaces are numbered with the walls first, by Side, and then the regions.
constexpr int surface_of_region(int region) { return 4 + region; }
constexpr int surface_of_medium(int medium) { return surface_of_region(medium - 1); }
constexpr int region_of_surface(int surface) { return surface - surface_of_region(0); }
constexpr bool is_wall(int surface) { return region_of_surface(surface) < 0; }

/// Zs in Ω; zero for pec and pmc.
Complex impedance_of(const Surface& surface, const Conditions& at);

/// One side of a cell that bounds the field or carries a sheet.
struct Face {
  int normal = 0;   // the axis across it
  int edge = 0;     // on that axis
  int segment = 0;  // on the other axis
  int surface = 0;
};

/// An edge (2s) or the inside of a segment (2s + 1) on each axis: a vertex, a side or a cell.
using Place = std::array<int, 2>;
using Cell = std::array<int, 2>;
using Position = std::array<double, 2>;
using Reflection = std::array<bool, 2>;  // in the middle of each axis

/// The pair with `along` on this axis and `across` on the other.
template <typename T>
constexpr std::array<T, 2> oriented(int axis, T along, T across) {
  return axis == 0 ? std::array<T, 2>{along, across} : std::array<T, 2>{across, along};
}

inline Complex point_of(Position at) { return {at[0], at[1]}; }
inline double coordinate(Complex point, int axis) {
  return axis == 0 ? point.real() : point.imag();
}

/// Beyond an open wall lies a buffer of plain space, and then a layer that absorbs.
struct Surroundings {
  std::array<bool, 4> open{};  // by Side
  double buffer = 0.0;         // m
  double reach = 0.0;          // from the box to the wall that ends the layer
  std::vector<Channel> channels{};

  bool any() const { return reach > 0; }
};

class Layout {
 public:
  /// The extreme conditions decide how each real conductor is treated. An axis is halved if that is
  /// allowed and the section is its own mirror image along it. With `look_through_walls`, a wall of
  /// thin film and the space behind it are laid out too, outside the box. Throws InputError for
  /// outlines that cannot be meshed.
  Layout(const Section& section, std::span<const Conditions> extremes,
         std::array<bool, 2> may_halve, bool look_through_walls);

  const std::vector<double>& edges(int axis) const { return edges_[axis]; }
  int segments(int axis) const { return static_cast<int>(edges_[axis].size()) - 1; }
  double length(int axis, int segment) const {
    return edges_[axis][segment + 1] - edges_[axis][segment];
  }
  /// Of the box, which starts at 0.
  double size(int axis) const { return size_[axis]; }
  const std::vector<Medium>& media() const { return media_; }
  const std::vector<Surface>& surfaces() const { return surfaces_; }
  const std::vector<Face>& faces() const { return faces_; }

  int medium_index(Cell cell) const { return cells_[cell[1] * segments(0) + cell[0]]; }
  const Medium& medium(Cell cell) const {
    return medium_index(cell) < 0 ? no_medium() : media_[medium_index(cell)];
  }
  /// The edge that a position lies on, or else the segment that it lies in, as in a Place.
  int locate(int axis, double position) const;
  /// The same for a position that may be off by round-off: it is first moved onto a near edge.
  double snapped(int axis, double position) const;
  /// Whether the cell is in the box and not cut out.
  bool has_field(Cell cell) const;
  /// The surfaces on one side of a cell: none, one, or a sheet and what it lies on.
  std::vector<int> surfaces_on(int normal, int edge, int segment) const;

  std::vector<int> surfaces_on(Place side) const {
    const int normal = side[0] % 2;
    return surfaces_on(normal, side[normal] / 2, side[1 - normal] / 2);
  }
  /// Whether the place, a side, has field on both sides.
  bool lies_within_field(Place side) const;

  /// Whether any cell is of this medium, which later regions may have covered.
  bool holds(int medium) const { return std::ranges::find(cells_, medium) != cells_.end(); }
  /// By medium, the least true rectangle that holds its cells; it ends before it starts if there
  /// are none.
  std::vector<std::array<Interval, 2>> extents() const;
  bool is_round() const { return round_; }
  const Surroundings& surroundings() const { return surroundings_; }
  /// Whether the surface is a far wall that stands in for an open one.
  bool ends_open_space(int surface) const {
    return is_wall(surface) && surroundings_.open[surface];
  }
  bool has_meissner_wall() const;
  /// No regions, and an isotropic fill.
  bool is_hollow() const;

  /// The middle of a halved axis is an edge.
  std::array<bool, 2> halved() const { return halved_; }
  /// The last edge of the half, or the whole, that is solved.
  int last_solved_edge(int axis) const {
    if (atlas_) return axis == 0 ? segments(0) : 1;
    return segments(axis) / (halved_[axis] ? 2 : 1);
  }
  /// The reflections, none included, that carry the solved part over the whole section.
  const std::vector<Reflection>& images() const { return images_; }
  Place reflected(Place place, Reflection image) const;
  Complex reflected(Complex point, Reflection image) const;
  Curve reflected(const Curve& curve, Reflection image) const {
    return {reflected(curve.from, image), reflected(curve.to, image),
            image[0] == image[1] ? curve.turn : -curve.turn};
  }
  /// For a place of the solved part.
  bool on_mirror(Place place, int axis) const;

  /// Null for a section of rectangles.
  const Atlas* atlas() const { return atlas_ ? &*atlas_ : nullptr; }
  /// Numbers the places. Those of two patches that are one in the section have one number.
  size_t index(Place place) const;
  size_t place_count() const;
  /// The cells that meet at a vertex, in all images. Of patches, only those whose origin it is.
  std::vector<Cell> cells_around(Place vertex) const;
  /// Where a place truly is, or its middle.
  Complex point(Place place) const;
  /// The true shape of a side.
  Curve curve(Place side) const;
  Curve curve(const Face& face) const { return curve(place_of(face)); }
  double area(Cell cell) const;

  static Place place_of(const Face& face) {
    return oriented(face.normal, 2 * face.edge, 2 * face.segment + 1);
  }

 private:
  static const Medium& no_medium();
  void add_region(const Region& given, const Section& section, std::span<const Conditions> extremes,
                  std::vector<Region>& regions);
  void add_wall_layers(const Section& section, std::span<const Conditions> extremes,
                       std::vector<Region>& regions);
  void describe_materials(std::span<const Conditions> extremes);
  void halve(std::array<bool, 2> axes);

  // In surroundings.cpp.
  void open_walls(const Section& section, std::span<const Conditions> extremes,
                  const std::vector<Region>& regions);

  // In rectangle_layout.cpp.
  void lay_out_rectangles(std::vector<Region> regions, std::array<bool, 2> may_halve);
  void cut(const std::vector<Region>& regions);
  void add_faces(const std::vector<Region>& regions, int normal);
  bool mirrors(int axis) const;

  // In patch_layout.cpp.
  void lay_out_patches(const Section& section, const std::vector<Region>& regions,
                       std::array<bool, 2> may_halve);
  void add_patch_faces(const std::vector<Region>& regions, int row);
  bool images_are_alike() const;

  std::array<std::vector<double>, 2> edges_;
  std::array<double, 2> size_;
  bool round_;
  Surroundings surroundings_;
  std::array<bool, 2> halved_{};
  std::vector<Reflection> images_{{false, false}};
  std::vector<Medium> media_;
  std::vector<Surface> surfaces_;
  std::vector<int> cells_;   // −1 between patches
  std::vector<Face> faces_;  // ordered by normal, edge and segment
  std::optional<Atlas> atlas_;
};

/// Whether a later region hides this point of a sheet.
inline bool is_covered(const std::vector<Region>& regions, int sheet, Complex point,
                       double margin) {
  return std::any_of(regions.begin() + sheet + 1, regions.end(),
                     [&](const Region& later) { return later.covers(point, margin); });
}

inline auto face_order(const Face& face) {
  return std::tuple(face.normal, face.edge, face.segment);
}

}  // namespace cryoguide
