#include "mesh/layout.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/treatment.hpp"
#include "model/limits.hpp"

namespace cryoguide {
namespace {

// In sizes of the box. The field's energy behind a wall falls by e^(−4π) over this distance.
constexpr double space_behind_wall = 2.0;

template <typename Item, typename Same>
void mark_alike(std::vector<Item>& items, Same same) {
  for (Item& item : items) {
    while (!same(items[item.alike], item)) ++item.alike;
  }
}

// Mirror images are drawn with thicknesses that differ by the round-off of their coordinates.
bool same_thickness(double a, double b) { return !(std::abs(a - b) > 1e-6 * a); }

template <typename Item, typename DepthOf>
void set_depths(std::vector<Item>& items, std::span<const Conditions> extremes, DepthOf depth_of) {
  for (Item& item : items) {
    item.depth = items[item.alike].depth;
    if (&item != &items[item.alike]) continue;
    for (const Conditions& at : extremes) item.depth = std::min(item.depth, depth_of(item, at));
  }
}

}  // namespace

const MaterialPtr& ideal_wall(MaterialKind kind) {
  static const MaterialPtr electric = std::make_shared<Material>("pec", MaterialKind::pec);
  static const MaterialPtr magnetic = std::make_shared<Material>("pmc", MaterialKind::pmc);
  return kind == MaterialKind::pec ? electric : magnetic;
}

Complex conductivity_of(const Medium& medium, const Conditions& at) {
  if (medium.role == Role::solid) return 0.0;
  if (medium.film_thickness == 0) return medium.material->conductivity(at);
  return 1.0 / (medium.material->surface_impedance(at) * medium.film_thickness);
}

Complex impedance_of(const Surface& surface, const Conditions& at) {
  if (!surface.has_impedance() && !surface.is(MaterialKind::meissner)) return 0.0;
  return surface.sheet ? surface.material->sheet_impedance(at, surface.thickness)
                       : surface.material->surface_impedance(at);
}

Layout::Layout(const Section& section, std::span<const Conditions> extremes,
               std::array<bool, 2> may_halve, bool look_through_walls)
    : edges_{{{0.0, section.width}, {0.0, section.height}}},
      size_{section.width, section.height},
      round_(section.round) {
  media_.push_back({section.fill});
  for (const MaterialPtr& wall : section.walls) surfaces_.push_back({wall});
  std::vector<Region> regions;
  for (const Region& given : section.regions) add_region(given, section, extremes, regions);
  if (look_through_walls && !round_) add_wall_layers(section, extremes, regions);
  open_walls(section, extremes, regions);
  describe_materials(extremes);
  if (section.is_shaped()) {
    lay_out_patches(section, regions, may_halve);
  } else {
    lay_out_rectangles(std::move(regions), may_halve);
  }
  surroundings_.channels = channels_of(*this);
}

const Medium& Layout::no_medium() {
  static const Medium none{ideal_wall(MaterialKind::pmc), Role::solid};
  return none;
}

void Layout::describe_materials(std::span<const Conditions> extremes) {
  mark_alike(media_, [](const Medium& a, const Medium& b) {
    return a.material == b.material && a.role == b.role && a.ground == b.ground &&
           same_thickness(a.film_thickness, b.film_thickness);
  });
  mark_alike(surfaces_, [](const Surface& a, const Surface& b) {
    return a.material == b.material && a.sheet == b.sheet && a.ground == b.ground &&
           (!a.sheet || same_thickness(a.thickness, b.thickness));
  });
  set_depths(media_, extremes, [](const Medium& medium, const Conditions& at) {
    if (medium.role == Role::resolved) return screening_depth(conductivity_of(medium, at), at);
    const double permittivity = field_permittivity(medium)[2].real();
    return permittivity < 0 ? 1 / (vacuum_wavenumber(at.frequency) * std::sqrt(-permittivity))
                            : unbounded;
  });
  set_depths(surfaces_, extremes, [](const Surface& surface, const Conditions& at) {
    return surface.has_impedance() ? impedance_length(impedance_of(surface, at), at) : unbounded;
  });
}

void Layout::halve(std::array<bool, 2> axes) {
  halved_ = axes;
  images_ = {{false, false}};
  for (const int axis : {0, 1}) {
    for (size_t k = 0, count = images_.size(); k < count && halved_[axis]; ++k) {
      images_.push_back(images_[k]);
      images_.back()[axis] = true;
    }
  }
}

void Layout::add_region(const Region& given, const Section& section,
                        std::span<const Conditions> extremes, std::vector<Region>& regions) {
  const auto [region, thickness] = treat(given, section, extremes);
  const MaterialKind kind = given.material->kind();
  const Role role = kind == MaterialKind::dielectric          ? Role::dielectric
                    : region.treatment == Treatment::resolved ? Role::resolved
                                                              : Role::solid;
  const bool film = role == Role::resolved && kind == MaterialKind::impedance;
  media_.push_back({given.material, role, film ? thickness : 0.0, given.ground});
  surfaces_.push_back({role == Role::solid ? given.material : nullptr,
                       region.treatment == Treatment::sheet, thickness, given.ground});
  regions.push_back(region);
  media_.back().reported_as =
      static_cast<int>(std::ranges::find(regions, region.name, &Region::name) - regions.begin()) +
      1;
}

// The field behind a film closes as it would in open space. Far behind, a magnetic wall ends it.
void Layout::add_wall_layers(const Section& section, std::span<const Conditions> extremes,
                             std::vector<Region>& regions) {
  const double clearance = space_behind_wall * std::max(section.width, section.height);
  std::array<std::vector<MaterialPtr>, 4> layers;  // from the inside, and the backing last
  std::array<double, 4> films{};                   // their thickness
  for (const Side side : {left, right, bottom, top}) {
    layers[side] = see_through_layers(section.walls[side], extremes);
    if (layers[side].empty()) continue;
    for (size_t k = 0; k + 1 < layers[side].size(); ++k)
      films[side] += layers[side][k]->thickness();
    std::vector<double>& edges = edges_[side / 2];
    if (side % 2 == 0) edges.insert(edges.begin(), -films[side] - clearance);
    if (side % 2 == 1) edges.push_back(size(side / 2) + films[side] + clearance);
    surfaces_[side] = {ideal_wall(MaterialKind::pmc)};
  }
  const auto add = [&](Side side, const MaterialPtr& material, Interval depth, Interval along) {
    const double wall = size(side / 2);
    const Interval across = side % 2 == 0 ? Interval{-depth.to, -depth.from}
                                          : Interval{wall + depth.from, wall + depth.to};
    const auto [x, y] = oriented(side / 2, across, along);
    add_region({material, x, y, Treatment::resolved, ""}, section, extremes, regions);
    media_.back().wall = side;
    media_.back().reported_as = static_cast<int>(media_.size()) - 1;
  };
  for (const Side side : {left, right, bottom, top}) {
    if (layers[side].empty()) continue;
    const int axis = 1 - side / 2;
    add(side, layers[side].back(), {films[side], films[side] + clearance},
        {edges_[axis].front(), edges_[axis].back()});
    double depth = 0.0;
    for (size_t k = 0; k + 1 < layers[side].size(); depth += layers[side][k++]->thickness()) {
      add(side, layers[side][k], {depth, depth + layers[side][k]->thickness()},
          {-films[2 * axis], size(axis) + films[2 * axis + 1]});
    }
  }
}

std::vector<std::array<Interval, 2>> Layout::extents() const {
  constexpr Interval none{unbounded, -unbounded};
  std::vector all(media_.size(), std::array{none, none});
  for (int k = 0; k < std::ssize(cells_); ++k) {
    for (int corner = 0; corner < 4 && cells_[k] >= 0; ++corner) {
      const Complex at =
          point({2 * (k % segments(0) + corner % 2), 2 * (k / segments(0) + corner / 2)});
      for (const int axis : {0, 1}) {
        Interval& extent = all[cells_[k]][axis];
        extent = {std::min(extent.from, coordinate(at, axis)),
                  std::max(extent.to, coordinate(at, axis))};
      }
    }
  }
  return all;
}

bool Layout::has_meissner_wall() const {
  return std::ranges::any_of(surfaces_,
                             [](const Surface& wall) { return wall.is(MaterialKind::meissner); });
}

bool Layout::is_hollow() const {
  const auto [xx, yy, zz] = media_[0].material->permittivity();
  return media_.size() == 1 && xx == yy && yy == zz && !surroundings_.any();
}

int Layout::locate(int axis, double position) const {
  const auto above = std::ranges::lower_bound(edges_[axis], position);
  const int edge = std::min(static_cast<int>(above - edges_[axis].begin()), segments(axis));
  return edge > 0 && edges_[axis][edge] > position ? 2 * edge - 1 : 2 * edge;
}

double Layout::snapped(int axis, double position) const {
  const double margin = 2 * edge_tolerance * size(axis);
  const auto near = std::ranges::lower_bound(edges_[axis], position - margin);
  return near != edges_[axis].end() && *near <= position + margin ? *near : position;
}

Place Layout::reflected(Place place, Reflection image) const {
  if (atlas_) {
    const int row = static_cast<int>(std::ranges::find(images_, image) - images_.begin());
    return {place[0], place[1] ^ (4 * row)};
  }
  for (const int axis : {0, 1}) {
    if (image[axis]) place[axis] = 2 * segments(axis) - place[axis];
  }
  return place;
}

Complex Layout::reflected(Complex point, Reflection image) const {
  return {image[0] ? size(0) - point.real() : point.real(),
          image[1] ? size(1) - point.imag() : point.imag()};
}

bool Layout::on_mirror(Place place, int axis) const {
  if (atlas_) return atlas_->places[index(place)].on_mirror[axis];
  return halved_[axis] && place[axis] == segments(axis);
}

size_t Layout::place_count() const {
  if (atlas_) return atlas_->places.size() * images_.size() + 1;
  return static_cast<size_t>(2 * segments(0) + 1) * (2 * segments(1) + 1);
}

// The places between patches share the last number.
size_t Layout::index(Place place) const {
  if (!atlas_) return static_cast<size_t>(place[1]) * (2 * segments(0) + 1) + place[0];
  if (place[0] % 4 == 3 || place[1] % 4 == 3) return place_count() - 1;
  const int number = atlas_->pages[place[0] / 4].places[place[0] % 4 + 3 * (place[1] % 4)];
  if (place[1] < 4) return number;
  Reflection image = images_[place[1] / 4];
  for (const int axis : {0, 1})
    image[axis] = image[axis] && !atlas_->places[number].on_mirror[axis];
  return number + atlas_->places.size() * (std::ranges::find(images_, image) - images_.begin());
}

std::vector<Cell> Layout::cells_around(Place vertex) const {
  const auto [i, j] = Cell{vertex[0] / 2, vertex[1] / 2};
  if (!atlas_) return {{i, j}, {i - 1, j}, {i - 1, j - 1}, {i, j - 1}};
  std::vector<Cell> cells;
  for (const auto [page, place] : atlas_->places[index(vertex) % atlas_->places.size()].owners) {
    for (int row = 0; row < std::ssize(images_) && place == 0; ++row) {
      if (index({4 * page, 4 * row}) == index(vertex)) cells.push_back({2 * page, 2 * row});
    }
  }
  return cells;
}

Complex Layout::point(Place place) const {
  if (atlas_) {
    return reflected(atlas_->pages[place[0] / 4].patch.at({place[0] % 4 / 2.0, place[1] % 4 / 2.0}),
                     images_[place[1] / 4]);
  }
  const auto along = [&](int axis) {
    return (edges_[axis][place[axis] / 2] + edges_[axis][(place[axis] + 1) / 2]) / 2;
  };
  return {along(0), along(1)};
}

Curve Layout::curve(Place side) const {
  const int axis = side[0] % 2 == 1 ? 0 : 1;
  const auto end = [&](int step) {
    return point(oriented(axis, side[axis] + step, side[1 - axis]));
  };
  if (!atlas_) return {end(-1), end(1)};
  return reflected(atlas_->pages[side[0] / 4].patch.sides[2 * (1 - axis) + side[1 - axis] % 4 / 2],
                   images_[side[1] / 4]);
}

double Layout::area(Cell cell) const {
  if (!atlas_) return length(0, cell[0]) * length(1, cell[1]);
  const auto& [left, right, bottom, top] = atlas_->pages[cell[0] / 2].patch.sides;
  return area_of({bottom, right, top.reversed(), left.reversed()});
}

bool Layout::lies_within_field(Place side) const {
  const int normal = side[0] % 2 == 0 ? 0 : 1;
  if (side[normal] % 2 == 1) return true;
  if (!atlas_) {
    return has_field({side[0] / 2, side[1] / 2}) &&
           has_field(oriented(normal, side[normal] / 2 - 1, side[1 - normal] / 2));
  }
  const Atlas::Shared& shared = atlas_->places[index(side)];
  const auto count = std::ranges::count_if(shared.owners, [this](std::array<int, 2> owner) {
    return has_field({2 * owner[0], 0});
  });
  return count == (shared.on_mirror[0] || shared.on_mirror[1] ? 1 : 2);
}

bool Layout::has_field(Cell cell) const {
  return cell[0] >= 0 && cell[0] < segments(0) && cell[1] >= 0 && cell[1] < segments(1) &&
         medium(cell).role != Role::solid;
}

std::vector<int> Layout::surfaces_on(int normal, int edge, int segment) const {
  std::vector<int> found;
  const std::tuple wanted(normal, edge, segment);
  for (auto face = std::ranges::lower_bound(faces_, wanted, {}, face_order);
       face != faces_.end() && face_order(*face) == wanted; ++face) {
    found.push_back(face->surface);
  }
  return found;
}

}  // namespace cryoguide
