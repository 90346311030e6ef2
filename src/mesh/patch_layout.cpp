// Lays out the patches of a section that is not all rectangles.
#include <numeric>

#include "mesh/layout.hpp"
#include "mesh/shaped_section.hpp"
#include "shapes/drawing.hpp"

namespace cryoguide {
namespace {

// The last sheet that a side lies on, or −1 if there is none or it is covered. Beyond an open wall,
// a region that reached it goes on.
int sheet_under(const Layout& layout, const std::vector<Region>& regions, const Curve& side) {
  const double tolerance = 2 * point_tolerance * std::max(layout.size(0), layout.size(1));
  const auto in_box = [&](Complex point, int axis, double depth) {
    const double at = coordinate(point, axis);
    const double size = layout.size(axis);
    if (layout.surroundings().open[2 * axis] && at < -tolerance) return depth;
    return layout.surroundings().open[2 * axis + 1] && at > size + tolerance ? size - depth : at;
  };
  const Complex middle{in_box(side.at(0.5), 0, 2 * tolerance),
                       in_box(side.at(0.5), 1, 2 * tolerance)};
  const auto on_sheet = [&](const Region& region, Complex point) {
    return std::ranges::all_of(std::array{0, 1}, [&](int axis) {
      const Interval span = axis == 0 ? region.x : region.y;
      const double at = span.length() > 0 ? in_box(point, axis, 0.0) : coordinate(point, axis);
      return std::abs(std::clamp(at, span.from, span.to) - at) <= tolerance;
    });
  };
  for (int r = static_cast<int>(regions.size()) - 1; r >= 0 && side.turn == 0; --r) {
    if (layout.surfaces()[surface_of_region(r)].sheet && on_sheet(regions[r], side.from) &&
        on_sheet(regions[r], side.to))
      return is_covered(regions, r, middle, tolerance) ? -1 : r;
  }
  return -1;
}

// The wall that a side on the rim lies on, by the way that it faces.
Side wall_toward(Complex outward) {
  if (std::abs(outward.real()) > std::abs(outward.imag())) return outward.real() > 0 ? right : left;
  return outward.imag() > 0 ? top : bottom;
}

}  // namespace

void Layout::lay_out_patches(const Section& section, const std::vector<Region>& regions,
                             std::array<bool, 2> may_halve) {
  const std::array bounds{Interval{edges_[0].front(), edges_[0].back()},
                          Interval{edges_[1].front(), edges_[1].back()}};
  // The order of the regions can still spoil a symmetry, which shows only in the cells.
  for (std::array axes{may_halve[0] && has_mirror_regions(*this, regions, 0),
                       may_halve[1] && has_mirror_regions(*this, regions, 1)};
       ; axes = {}) {
    halve(axes);
    const auto [tiles, fillings] = tile_section(*this, regions, bounds);
    atlas_.emplace(tiles,
                   std::array{axes[0] ? section.width / 2 : not_applicable,
                              axes[1] ? section.height / 2 : not_applicable},
                   point_tolerance * std::max(section.width, section.height));
    edges_ = {std::vector<double>(2 * atlas_->pages.size()),
              std::vector<double>(2 * images_.size())};
    for (std::vector<double>& edges : edges_) std::iota(edges.begin(), edges.end(), 0.0);
    cells_.assign(static_cast<size_t>(segments(0)) * segments(1), -1);
    for (size_t row = 0; row < images_.size(); ++row) {
      for (size_t page = 0; page < atlas_->pages.size(); ++page)
        cells_[2 * (row * segments(0) + page)] = fillings[atlas_->pages[page].filling][row];
    }
    if (images_are_alike()) break;
  }
  for (int row = 0; row < std::ssize(images_); ++row) add_patch_faces(regions, row);
  std::ranges::stable_sort(faces_, {}, face_order);
}

bool Layout::images_are_alike() const {
  for (int j = 2; j < segments(1); j += 2) {
    for (int i = 0; i < segments(0); i += 2) {
      if (medium({i, j}).alike != medium({i, 0}).alike) return false;
    }
  }
  return true;
}

// Only the two sides at a patch's origin lie on outlines. Each patch with field lists its own
// faces.
void Layout::add_patch_faces(const std::vector<Region>& regions, int row) {
  for (int page = 0; page < std::ssize(atlas_->pages); ++page) {
    const Cell cell{2 * page, 2 * row};
    for (int normal = 0; normal < 2 && has_field(cell); ++normal) {
      Face face{normal, cell[normal], cell[1 - normal], 0};
      const Atlas::Shared& shared = atlas_->places[atlas_->pages[page].places[normal == 0 ? 3 : 1]];
      std::optional<Cell> beyond;
      for (const auto [other, place] : shared.owners) {
        if (other != page) beyond = {2 * other, 2 * row};
      }
      if (shared.on_mirror[0] || shared.on_mirror[1])
        beyond = {2 * page, reflected(Place{0, 4 * row}, shared.on_mirror)[1] / 2};
      const Curve side = curve(face);
      if (!beyond || !has_field(*beyond)) {
        const Reflection image = images_[row];
        const bool on_its_left = (normal == 1) == (image[0] == image[1]);
        face.surface =
            beyond
                ? surface_of_medium(medium_index(*beyond))
                : wall_toward((on_its_left ? -imaginary_unit : imaginary_unit) * side.slope(0.5));
        faces_.push_back(face);
      }
      const int sheet = sheet_under(*this, regions, side);
      face.surface = surface_of_region(sheet);
      if (sheet >= 0) faces_.push_back(face);
    }
  }
}

}  // namespace cryoguide
