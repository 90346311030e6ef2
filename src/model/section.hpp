// The cross-section: a rectangular or round box, and the regions in it. Lengths are in metres.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "materials/material.hpp"
#include "model/outline.hpp"

namespace cryoguide {

enum Side { left, right, bottom, top };
inline constexpr std::array<const char*, 4> side_names{"left", "right", "bottom", "top"};

/// How a real conductor enters the equations.
enum class Treatment { automatic, sheet, surface, resolved };
inline const std::vector<std::string> treatment_names{"automatic", "sheet", "surface", "resolved"};

struct Region {
  MaterialPtr material;
  Interval x;  // with an outline, the least that hold it
  Interval y;
  Treatment treatment = Treatment::automatic;
  std::string name;     // "region1", ... by default; only rectangles of one [line] share a name
  bool ground = false;  // a conductor tied to the box's ground by vias or bridges
  Outline outline{};    // empty for a rectangle
  bool traced = false;  // its outline is meshed even where later regions cover it

  void set_outline(Outline shape);
  /// Of a rectangle too.
  Outline boundary() const { return outline.empty() ? rectangle_outline(x, y) : outline; }
  /// Whether a point lies within it, and further than the margin from its boundary.
  bool covers(Complex point, double margin = 0.0) const;
  /// The thinner side, or that of the rectangle which is most like it.
  double thickness() const;
};

/// A straight path along which E is integrated.
struct VoltagePath {
  std::array<double, 2> from{};
  std::array<double, 2> to{};
  int lines = 1;  // like lines that share the power; impedances are those of one line
};

struct Section {
  double width = 0.0;
  double height = 0.0;
  MaterialPtr fill;
  std::array<MaterialPtr, 4> walls;  // by Side; one material is one pointer throughout a section
  std::vector<Region> regions;       // later ones cover earlier ones
  std::optional<VoltagePath> voltage;
  bool round = false;  // the wall is the circle within the box, and the four walls are alike

  Outline wall_outline() const;
  /// Whether anything in it is round or sloped.
  bool is_shaped() const;
  bool is_open(Side side) const { return walls[side]->kind() == MaterialKind::open; }
};

}  // namespace cryoguide
