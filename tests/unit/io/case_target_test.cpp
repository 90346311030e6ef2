#include "io/case/case_loader.hpp"
#include "model/target.hpp"
#include "refusal.hpp"

namespace cryoguide {
namespace {

Study pair_with(const std::string& sweep_keys) {
  return parse_study(
      "line = {type = 'coupled-microstrip', strip_width = '1 mm', spacing = '1 mm', substrate = "
      "'quartz', substrate_thickness = '1 mm'}\nguide.width = '20 mm'\n[sweep]\nfrequency = '1 "
      "GHz'\n" +
      sweep_keys);
}

TEST(TwoParameters, TheSecondChangesFastestAndOneIsWrittenAsAText) {
  const Study study = pair_with("vary = ['spacing = 1mm, 2mm', 'strip_width = 1mm:3mm:3']");
  ASSERT_EQ(study.series.size(), 6U);
  EXPECT_EQ(study.series[4].parameter, 2e-3);
  EXPECT_EQ(study.series[4].parameter2, 2e-3);
  EXPECT_NEAR(study.series[5].section.regions.back().x.length(), 3e-3, 1e-15);
  EXPECT_EQ(parse_study(study.resolved_case).resolved_case, study.resolved_case);
  EXPECT_NE(pair_with("vary = ['spacing=1mm,2mm']")
                .resolved_case.find("\nvary = \"spacing = 1 mm, 2 mm\"\n"),
            std::string::npos);
}

TEST(CaseTarget, ItNamesAModeAColumnAndABracket) {
  const Study given =
      pair_with("target = 'ODD.capacitance = 80 pF/m'\nsolve_for = 'spacing=2mm:1mm'");
  const Study study = parse_study(given.resolved_case);
  EXPECT_EQ(study.resolved_case, given.resolved_case);
  const Target& target = *study.target;
  EXPECT_EQ(target.goal.column, "capacitance_f_per_m");
  EXPECT_EQ(target.goal.value, 80e-12);
  EXPECT_EQ(target.goal.mode, 1U);
  EXPECT_EQ(target.bracket.value_or(Interval{}).to, 2e-3);
  EXPECT_NEAR(target.series_at(0, 4e-3).section.regions.back().x.from, 12e-3, 1e-15);
}

TEST(CaseTarget, FaultsOfParametersAndTargetsAreRefused) {
  const std::string spacing = "solve_for = 'spacing'\n";
  const std::string fifty = "target = 'z_pv = 50 ohm'\n";
  const std::pair<std::string, const char*> cases[] = {
      {"vary = ['spacing = 1mm', 'line.spacing = 2mm']", "spacing is varied twice"},
      {"vary = ['spacing = 1mm', 'width = 9mm', 'height = 9mm']", "at most 2"},
      {"vary = 'spacing = 1mm, width = 9mm'", "a --vary of its own"},
      {"vary = ['spacing = 1mm', 'strip_width = 1cm']",
       "(with spacing = 1 mm, strip_width = 10 mm)"},
      {"vary = ['spacing = 1mm:2mm:400', 'strip_width = 1mm:2mm:400']", "160000 cross-sections"},
      {fifty, "sweep.target: say what to change"},
      {spacing, "sweep.solve_for: say what to meet"},
      {fifty + spacing + "vary = 'spacing = 1mm'", "both varied and solved for"},
      {fifty + "solve_for = 'spacing = 1mm:2mm:5'", "LOW:HIGH"},
      {fifty + "solve_for = 'spacing = 1mm:1mm'", "ends are equal"},
      {fifty + "solve_for = 'spacing = 1mm:30mm'", "at the bracket's end spacing = 30 mm"},
      {fifty + "solve_for = 'trench_depth'", "no value to start from; add a bracket"},
      {spacing + "target = 'z_pw = 50'", "unknown column 'z_pw'"},
      {spacing + "target = 'frequency = 1 GHz'", "not a computed quantity"},
      {spacing + "target = 'inductance = 1 nF/m'", "the unit is H/m"},
      {spacing + "target = 'TE10.z_pv = 50'", "not asked for by name"},
      {spacing + "target = '50 ohm'", "COLUMN=VALUE"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(is_refused([&] { pair_with(each.first); }, each.second));
  }
}

}  // namespace
}  // namespace cryoguide
