#include <algorithm>

#include "io/case/case_loader.hpp"
#include "refusal.hpp"

namespace cryoguide {
namespace {

const std::string coplanar_pair =
    "sweep.frequency = '1 GHz'\n[line]\ntype = 'coupled-coplanar'\nstrip_width = '10 um'\n"
    "spacing = '20 um'\ngap = '5 um'\nsubstrate = 'quartz'\nsubstrate_thickness = '0.1 mm'\n";

Section section_of(const std::string& text) { return parse_study(text).series.at(0).section; }

Region region_named(const Section& section, const std::string& name) {
  return section.regions.at(std::ranges::find(section.regions, name, &Region::name) -
                            section.regions.begin());
}

TEST(CoplanarGrounds, ThoseOfAWidthAreTiedAndClearOfTheDefaultBox) {
  const Section endless = section_of(coplanar_pair);
  EXPECT_EQ(region_named(endless, "left_ground").x.from, 0.0);
  const Section section = section_of(coplanar_pair + "ground_width = '2 mm'");
  for (const char* name : {"left_ground", "right_ground"}) {
    EXPECT_TRUE(region_named(section, name).ground);
    EXPECT_NEAR(region_named(section, name).x.length(), 2e-3, 1e-15);
  }
  EXPECT_NEAR(region_named(section, "left_ground").x.from, 5 * 50e-6, 1e-15);
  const Region strip = region_named(section, "right_strip");
  EXPECT_FALSE(strip.ground);
  EXPECT_EQ(section.voltage->from[0], strip.x.to);
  EXPECT_EQ(section.voltage->to[0], region_named(section, "right_ground").x.from);
  EXPECT_NEAR(section.voltage->to[0] - strip.x.to, 5e-6, 1e-15);
}

TEST(CoplanarGrounds, ACentreGroundLiesMidwayAndCanBeVaried) {
  const Study study =
      parse_study("sweep.vary = 'centre_ground_width = 4um, 12um'\n" + coplanar_pair);
  const Section section = parse_study(study.resolved_case).series.at(1).section;
  const Region centre = region_named(section, "centre_ground");
  EXPECT_TRUE(centre.ground);
  EXPECT_NEAR(centre.x.from - region_named(section, "left_strip").x.to, 4e-6, 1e-15);
  EXPECT_NEAR(region_named(section, "right_strip").x.from - centre.x.to, 4e-6, 1e-15);
}

TEST(CoplanarGrounds, ThoseThatDoNotFitAreRefused) {
  const std::pair<std::string, const char*> cases[] = {
      {coplanar_pair + "centre_ground_width = '20 um'",
       "line: centre_ground_width, 20 um, must be less than spacing, 20 um"},
      {"guide.width = '0.25 mm'\n" + coplanar_pair + "ground_width = '0.1 mm'",
       "whole width, 250 um, must be less than the box's width"},
      {coplanar_pair + "ground_width = 0", "line.ground_width"},
      {"line = {type = 'coplanar', centre_ground_width = '1 um'}", "unknown key"},
      {"line = {type = 'coupled-microstrip', centre_ground_width = '1 um'}", "unknown key"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(is_refused([&] { parse_study(each.first); }, each.second));
  }
}

TEST(LineConductors, AThickImpedanceInAGuideIsASurfaceUnlessChosenOtherwise) {
  const auto treatment = [](const std::string& line) {
    return section_of(
               "guide.standard = 'WR-28'\nmaterials.z = {model = 'impedance', resistance = 1, "
               "reactance = 1}\n"
               "line = {" +
               line + "}")
        .regions.back()
        .treatment;
  };
  const std::string ridge = "type = 'double-ridge', ridge_width = '2 mm', gap = '1 mm', ";
  const std::string printed =
      "substrate = 'quartz', substrate_thickness = '0.1 mm', conductor = 'z', ";
  const std::string fins = printed + "type = 'bilateral-finline', slot_width = '1 mm'";
  const std::string strip = printed + "type = 'microstrip', strip_width = '1 mm'";
  const std::string thick = ", conductor_thickness = '1 um'";
  EXPECT_EQ(treatment(ridge + "conductor = 'z'"), Treatment::surface);
  EXPECT_EQ(treatment(ridge + "conductor = 'gold'"), Treatment::automatic);
  EXPECT_EQ(treatment(fins + thick), Treatment::surface);
  EXPECT_EQ(treatment(fins + thick + ", treatment = 'resolved'"), Treatment::resolved);
  EXPECT_EQ(treatment(fins), Treatment::automatic);
  EXPECT_EQ(treatment(strip + thick), Treatment::automatic);
}

}  // namespace
}  // namespace cryoguide
