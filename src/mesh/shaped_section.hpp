// Draws the solved part of a section that is not all rectangles, and covers it with tiles.
#pragma once

#include "mesh/layout.hpp"

namespace cryoguide {

/// Whether every region has a mirror image of a like medium. Medium 1 + r is region r.
bool has_mirror_regions(const Layout& layout, const std::vector<Region>& regions, int axis);

struct TiledSection {
  std::vector<Tile> tiles;
  std::vector<std::vector<int>> fillings;  // each starts with a medium for each image
};

/// Within the round wall or else these bounds, and out into the layout's surroundings. Throws
/// InputError, which names a region, if that cannot be done.
TiledSection tile_section(const Layout& layout, const std::vector<Region>& regions,
                          std::array<Interval, 2> bounds);

}  // namespace cryoguide
