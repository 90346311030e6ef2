// A block as it truly lies in the section.
#pragma once

#include "mesh/mesh.hpp"

namespace cryoguide {

/// An interval of the layout's coordinates as all blocks that share a line see it.
Interval along_line(const Layout& layout, Interval interval);

/// Not behind a wall.
bool lies_in_box(const Layout& layout, const Block& block);

class TrueBlock {
 public:
  /// Keeps references to both.
  TrueBlock(const Layout& layout, const Block& block)
      : layout_(layout),
        block_(block),
        page_(layout.atlas() != nullptr
                  ? &layout.atlas()->pages[static_cast<size_t>(block.extent[0].from) / 2]
                  : nullptr) {}

  /// In m, roughly.
  double length(int axis) const {
    return block_.length(axis) * (page_ != nullptr ? page_->lengths[axis] : 1.0);
  }
  /// To a corner, along one of the block's axes, roughly. Both are zero if the block touches it.
  double gap(int axis, Position corner) const {
    if (page_ == nullptr) return block_.gap(axis, corner[axis]);
    return std::max(local(axis).from * page_->lengths[axis],
                    magnitude(page_->patch.sides[left].from - point_of(corner)));
  }
  double distance(Position corner) const { return std::max(gap(0, corner), gap(1, corner)); }

  /// The true point at a position in the block's own unit square.
  Complex at(Position within) const;
  /// Its derivatives along the two axes.
  std::array<Complex, 2> slopes(Position within) const;
  bool is_parallelogram() const { return page_ == nullptr || page_->is_parallelogram; }
  /// Whether two outlines touch at its first corner, where the mapping then has no inverse.
  bool has_cusp() const;
  /// The inverse of `at`, if the block holds the point. One on a side, within round-off, is put on
  /// it.
  std::optional<Position> locate(Complex point) const;
  /// The true rectangle that holds it.
  std::array<Interval, 2> bounds() const;
  /// The fractions of a straight path between which it lies in the block.
  std::vector<Interval> crossed_by(Complex from, Complex to) const;

  /// How far it lies beyond the open walls.
  double beyond_walls() const;
  /// Along which true axes it lies in the absorbing layer.
  std::array<bool, 2> absorbs() const;
  bool is_in_absorber() const { return absorbs() != std::array<bool, 2>{}; }

 private:
  Interval local(int axis) const { return along_line(layout_, block_.extent[axis]); }
  Complex in_patch(Position within) const;

  const Layout& layout_;
  const Block& block_;
  const Atlas::Page* page_;
};

}  // namespace cryoguide
