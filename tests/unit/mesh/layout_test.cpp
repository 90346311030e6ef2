#include "mesh/layout.hpp"

#include <gtest/gtest.h>

#include "io/case/case_loader.hpp"
#include "mesh/conductors.hpp"
#include "mesh/corners.hpp"

namespace cryoguide {
namespace {

// Regions in a 4 m by 2 m box.
Layout layout_of(const std::string& regions, const std::string& frequency = "100 MHz") {
  const Study study =
      parse_study("regions = [" + regions + "]\n[guide]\nwidth = '4 m'\nheight = '2 m'\n" +
                  "[sweep]\nfrequency = '" + frequency + "'\n");
  const std::array at{Conditions{study.series.front().frequencies.front()}};
  return {study.series.front().section, at, {true, true}, false};
}

std::vector<Corner> corners_of(const Layout& layout) { return find_corners(layout, {1e8}); }

std::string box(const std::string& material, double x0, double x1, double y0, double y1) {
  const auto pair = [](double from, double to) {
    return "['" + std::to_string(from) + " m', '" + std::to_string(to) + " m']";
  };
  return "{material = '" + material + "', x = " + pair(x0, x1) + ", y = " + pair(y0, y1) + "},";
}

TEST(Layout, FindsMirrorsByMaterialAndNotByRegion) {
  using Halved = std::array<bool, 2>;
  EXPECT_EQ(layout_of(box("ptfe", 0, 1, 0, 2) + box("ptfe", 3, 4, 0, 2)).halved(),
            (Halved{true, true}));
  EXPECT_EQ(layout_of(box("ptfe", 0, 1, 0, 2) + box("mgo", 3, 4, 0, 2)).halved(),
            (Halved{false, true}));
  EXPECT_EQ(layout_of(box("pec", 2, 2, 0, 1)).halved(), (Halved{true, false}));
}

TEST(Layout, CountsConductors) {
  EXPECT_EQ(Conductors(layout_of(box("pec", 1, 2, 0, 1))).count(), 1);
  EXPECT_EQ(Conductors(layout_of(box("pec", 1, 2, 1, 1))).count(), 2);
  EXPECT_EQ(Conductors(layout_of(box("pec", 1, 2, 1, 1) + box("pec", 2, 2, 1, 1.5))).count(), 2);
  EXPECT_EQ(Conductors(layout_of(box("pec", 1, 2, 1, 1) + box("pec", 3, 3, 1, 1.5))).count(), 3);
}

TEST(Layout, ALaterRegionHidesASheetButNotOneOnItsFace) {
  const std::string sheet = box("pec", 1, 3, 1, 1);
  EXPECT_EQ(Conductors(layout_of(sheet + box("ptfe", 0, 4, 0, 2))).count(), 1);
  EXPECT_EQ(Conductors(layout_of(sheet + box("ptfe", 0, 4, 0, 1))).count(), 2);
  EXPECT_EQ(Conductors(layout_of(box("ptfe", 0, 4, 0, 2) + sheet)).count(), 2);
}

TEST(Layout, ResolvesAConductorOnlyWhenItIsThinBesideItsSkinDepth) {
  const std::string strip = box("copper", 1, 3, 1, 1.001);
  EXPECT_EQ(layout_of(strip, "1 GHz").media()[1].role, Role::solid);
  EXPECT_EQ(layout_of(strip, "100 kHz").media()[1].role, Role::resolved);
}

TEST(Corners, AreReentrantEdgesAndDielectricCorners) {
  EXPECT_EQ(corners_of(layout_of(box("ptfe", 1, 2, 0, 2))).size(), 0U);
  EXPECT_EQ(corners_of(layout_of(box("pec", 1, 1, 0, 2))).size(), 0U);
  EXPECT_EQ(corners_of(layout_of(box("pec", 1, 1, 0, 1))).size(), 1U);
  EXPECT_EQ(corners_of(layout_of(box("pec", 1, 2, 0, 1))).size(), 2U);
  EXPECT_EQ(corners_of(layout_of(box("ptfe", 1, 2, 0.5, 1))).size(), 4U);
}

TEST(Corners, KnowHowSingularTheyAre) {
  EXPECT_NEAR(corners_of(layout_of(box("pec", 1, 1, 0, 1))).at(0).exponent, 0.5, 0.01);
  EXPECT_NEAR(corners_of(layout_of(box("pec", 1, 2, 0, 1))).at(0).exponent, 2.0 / 3, 0.01);
  // Two squares that touch at a corner: tan(νπ/4) = 1/√ε.
  const Layout board = layout_of(box("alumina", 0, 2, 0, 1) + box("alumina", 2, 4, 1, 2));
  const double permittivity = board.media()[1].material->permittivity()[0].real();
  EXPECT_NEAR(corners_of(board).at(0).exponent, 4 / pi * std::atan(1 / std::sqrt(permittivity)),
              0.01);
}

}  // namespace
}  // namespace cryoguide
