// The cross-section: a box with four walls, holding rectangles. Lengths are in metres.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "materials/material.hpp"

namespace cryoguide {

enum Side { left, right, bottom, top };
inline constexpr std::array<const char*, 4> side_names{"left", "right", "bottom", "top"};

struct Interval {
  double from = 0.0;
  double to = 0.0;
  double length() const { return to - from; }
};

/// How a real conductor enters the equations.
enum class Treatment { automatic, sheet, surface, resolved };
inline const std::vector<std::string> treatment_names{"automatic", "sheet", "surface", "resolved"};

struct Region {
  MaterialPtr material;
  Interval x;
  Interval y;
  Treatment treatment = Treatment::automatic;
  std::string name;     // "region1", ... by default; only rectangles of one [line] share a name
  bool ground = false;  // a conductor tied to the box's ground by vias or bridges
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
};

}  // namespace cryoguide
