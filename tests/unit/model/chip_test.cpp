#include <algorithm>
#include <map>
#include <set>

#include "io/case/case_loader.hpp"
#include "refusal.hpp"

namespace cryoguide {
namespace {

constexpr double um = 1e-6;

std::string chip_case(const std::string& type, const std::string& keys) {
  return "sweep.frequency = '5 GHz'\n[line]\ntype = '" + type +
         "'\nstrip_width = '10 um'\nsubstrate = 'sapphire'\nconductor = 'gold'\n"
         "conductor_thickness = '0.2 um'\n" +
         (type.ends_with("stripline") ? "ground_spacing" : "substrate_thickness") + " = '50 um'\n" +
         (type.ends_with("coplanar") ? "gap = '6 um'\n" : "") +
         (type.starts_with("coupled") ? "spacing = '7.3 um'\n" : "") + keys;
}

const std::string under_metal = "metal_substrate = 'quartz'\nmetal_substrate_thickness = '20 nm'\n";
const std::string interfaces = under_metal +
                               "metal_air = 'quartz'\nmetal_air_thickness = '10 nm'\n"
                               "substrate_air = 'quartz'\nsubstrate_air_thickness = '30 nm'\n";
const std::string flipped =
    "top_chip = 'quartz'\ntop_chip_thickness = '40 um'\nchip_spacing = '8 um'\n";
const std::string two_layers =
    "layers = [{material = 'quartz', thickness = '2 um', name = 'box'}, "
    "{material = 'alumina', thickness = '1 um'}]\n";

Section chip_section(const std::string& type, const std::string& keys) {
  return parse_study(chip_case(type, keys)).series.at(0).section;
}

std::string name_at(const Section& section, double x, double y) {
  std::string name = "air";
  for (const Region& region : section.regions) {
    if (region.x.from < x && x < region.x.to && region.y.from < y && y < region.y.to) {
      name = region.name;
    }
  }
  return name;
}

std::set<double> edges_of(const Section& section, Interval Region::*axis, double extent) {
  std::set<double> edges{0.0, extent};
  for (const Region& region : section.regions)
    edges.insert({(region.*axis).from, (region.*axis).to});
  return edges;
}

// In µm², of what later regions leave to be seen.
std::map<std::string, double> visible_areas(const Section& section) {
  const std::set<double> xs = edges_of(section, &Region::x, section.width);
  const std::set<double> ys = edges_of(section, &Region::y, section.height);
  std::map<std::string, double> areas;
  for (auto x1 = xs.begin(), x0 = x1++; x1 != xs.end(); x0 = x1++) {
    for (auto y1 = ys.begin(), y0 = y1++; y1 != ys.end(); y0 = y1++) {
      areas[name_at(section, (*x0 + *x1) / 2, (*y0 + *y1) / 2)] +=
          (*x1 - *x0) * (*y1 - *y0) / (um * um);
    }
  }
  return areas;
}

TEST(Chip, InterfaceLayersCoverTheirFacesAndNoMore) {
  const Section section = chip_section("coplanar", interfaces);
  const double metal = section.width / um - 12;
  auto areas = visible_areas(section);
  EXPECT_NEAR(areas["metal_substrate"], metal * 0.02, 1e-9);
  EXPECT_NEAR(areas["substrate_air"], 12 * 0.03, 1e-9);
  EXPECT_NEAR(areas["metal_air"], metal * 0.01 + 4 * 0.21 * 0.01, 1e-9);
  EXPECT_NEAR(areas["strip"], 10 * 0.2, 1e-9);
}

TEST(Chip, ATrenchCutsThroughLayersAndIsLined) {
  const Section section =
      chip_section("coplanar", interfaces + "trench_depth = '1.5 um'\n" + two_layers);
  const double width = section.width / um;
  auto areas = visible_areas(section);
  EXPECT_NEAR(areas["substrate_air"], 2 * 6 * 0.03 + 4 * (1.53 - 0.02) * 0.03, 1e-9);
  EXPECT_NEAR(areas["layer2"], (width - 2 * 6.06) * 0.98, 1e-9);
  EXPECT_NEAR(areas["box"], width * 2 - 2 * 6.06 * 0.53, 1e-9);
  EXPECT_NEAR(areas["substrate"], width * 50, 1e-7);
  const double surface = (section.height + 53 * um) / 2;
  EXPECT_EQ(name_at(section, section.width / 2 + 8 * um, surface - 1.4 * um), "air");
}

TEST(Chip, AGroundWallOfTheLinesConductorHasItsLayer) {
  const Section own = chip_section("microstrip", under_metal);
  EXPECT_EQ(name_at(own, um, 0.01 * um), "metal_substrate");
  const Section housed = chip_section("microstrip", under_metal + "[walls]\nall = 'pec'");
  EXPECT_EQ(name_at(housed, um, 0.01 * um), "substrate");
  const Section buried = chip_section("stripline", under_metal);
  EXPECT_NEAR(visible_areas(buried)["metal_substrate"],
              2 * buried.width / um * 0.02 + 10.04 * 0.24 - 10 * 0.2, 1e-9);
}

TEST(Chip, ATopChipFacesTheLineWithItsGround) {
  const Section section =
      chip_section("backed-coplanar", interfaces + flipped + "top_ground_opening = '30 um'");
  const double centre = section.width / 2 + um;
  const std::pair<double, const char*> beside[] = {{57.7, "air"},
                                                   {57.795, "metal_air"},
                                                   {57.9, "top_left_ground"},
                                                   {58.01, "metal_substrate"},
                                                   {97.9, "top_chip"},
                                                   {98.1, "air"}};
  for (const auto& [y, name] : beside) EXPECT_EQ(name_at(section, um, y * um), name);
  EXPECT_EQ(name_at(section, centre, 57.9 * um), "air");
  EXPECT_EQ(name_at(section, centre, 58.025 * um), "substrate_air");
  EXPECT_TRUE(section.regions.back().ground);
  EXPECT_EQ(name_at(chip_section("microstrip", flipped), um, 57.9 * um), "top_ground");
  EXPECT_EQ(name_at(chip_section("microstrip", flipped + "top_chip_face = 'bare'"), um, 57.9 * um),
            "air");
}

TEST(Chip, EveryFormMirrorsToTheLastBitAndReadsBack) {
  const std::string all = interfaces + flipped + two_layers +
                          "trench_depth = '0.37 um'\ntop_ground_opening = '31.7 um'\n";
  const std::pair<const char*, std::string> cases[] = {
      {"microstrip", all},
      {"coupled-microstrip", all},
      {"coplanar", all + "ground_width = '33.3 um'"},
      {"coupled-backed-coplanar", all + "centre_ground_width = '1.1 um'"},
      {"coupled-stripline", under_metal + two_layers}};
  for (const auto& [type, keys] : cases) {
    const Study study =
        parse_study("sweep.vary = 'strip_width = 3um:17um:12'\n" + chip_case(type, keys));
    EXPECT_EQ(parse_study(study.resolved_case).resolved_case, study.resolved_case);
    for (const Series& series : study.series) {
      const double width = series.section.width;
      const std::set<double> edges = edges_of(series.section, &Region::x, width);
      for (const double edge : edges) EXPECT_TRUE(edges.contains(width - edge)) << type;
    }
  }
}

TEST(Chip, ALayerAndAnInterfaceCanBeVaried) {
  const Study study =
      parse_study("sweep.vary = ['box.thickness = 3um', 'metal_substrate_thickness = 0, 5nm']\n" +
                  chip_case("coplanar", under_metal + two_layers));
  const Section& bare = study.series.at(0).section;
  EXPECT_NEAR(visible_areas(bare)["box"], 3 * bare.width / um, 1e-9);
  EXPECT_FALSE(visible_areas(bare).contains("metal_substrate"));
  EXPECT_TRUE(visible_areas(study.series.at(1).section).contains("metal_substrate"));
}

TEST(Chip, WhatCannotBeMadeIsRefused) {
  const std::array<std::string, 3> cases[] = {
      {"coplanar", "metal_air = 'quartz'", "metal_air needs metal_air_thickness"},
      {"coplanar", "substrate_air_thickness = '1 nm'", "needs substrate_air too"},
      {"coplanar", "metal_air = 'gold'\nmetal_air_thickness = '1 nm'", "must be a dielectric"},
      {"coplanar", "metal_air = 'quartz'\nmetal_air_thickness = '3 um'", "width of each gap, 6 um"},
      {"coplanar", "trench_depth = '50 um'", "less than the substrate's depth, 50 um"},
      {"coplanar", "chip_spacing = '5 um'", "chip_spacing needs top_chip"},
      {"coplanar", "top_chip = 'quartz'\ntop_chip_thickness = '1 um'\nchip_spacing = '0.4 um'",
       "less than chip_spacing"},
      {"coplanar", flipped + "top_chip_face = 'bare'\ntop_ground_opening = '1 um'",
       "needs a ground"},
      {"microstrip", flipped + "[guide]\nheight = '90 um'", "the back of the top chip, 98 um"},
      {"microstrip", "layers = [{material = 'quartz', thickness = '1 um', name = 'Strip'}]",
       "another part of the line"},
      {"microstrip", "layers = [{material = 'quartz', thickness = '1 um', name = 'gold'}]",
       "belongs to a conductor"},
      {"microstrip", "layers = [{material = 'quartz'}]", "'thickness' is missing"},
      {"microstrip",
       under_metal + "[[regions]]\nname = 'metal_substrate'\nmaterial = 'quartz'\n"
                     "x = [0, '1 um']\ny = [0, '1 um']",
       "already named"},
      {"stripline", "trench_depth = '1 um'", "buried in its substrate, so it can have no trench"},
      {"stripline", "layers = [{material = 'quartz', thickness = '25 um'}]", "under the strip"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(is_refused([&] { chip_section(each[0], each[1]); }, each[2]));
  }
}

}  // namespace
}  // namespace cryoguide
