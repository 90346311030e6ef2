#include "model/section.hpp"

#include <algorithm>
#include <cmath>

namespace cryoguide {

void Region::set_outline(Outline shape) {
  outline = std::move(shape);
  const auto [in_x, in_y] = bounds_of(outline);
  x = in_x;
  y = in_y;
}

bool Region::covers(Complex point, double margin) const {
  const auto is_clear = [&](const Curve& curve) { return curve.distance(point) > margin; };
  return std::min({point.real() - x.from, x.to - point.real(), point.imag() - y.from,
                   y.to - point.imag()}) > margin &&
         (outline.empty() ||
          (encloses(outline, point) && (margin == 0 || std::ranges::all_of(outline, is_clear))));
}

// That rectangle has the same area and perimeter. A film with sloped sides keeps its own height.
double Region::thickness() const {
  constexpr double film_like = 1.3;
  const double upright = std::min(x.length(), y.length());
  if (outline.empty()) return upright;
  double mean_side = 0.0;
  for (const Curve& curve : outline) mean_side += curve.length() / 4;
  const double area = area_of(outline);
  const double like = area / (mean_side + std::sqrt(std::max(mean_side * mean_side - area, 0.0)));
  return upright < film_like * like ? upright : like;
}

Outline Section::wall_outline() const {
  return round ? disc_outline({width / 2, height / 2}, width / 2)
               : rectangle_outline({0.0, width}, {0.0, height});
}

bool Section::is_shaped() const {
  return round ||
         std::ranges::any_of(regions, [](const Region& region) { return !region.outline.empty(); });
}

}  // namespace cryoguide
