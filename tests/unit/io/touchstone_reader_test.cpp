#include "io/formats/touchstone_reader.hpp"

#include <gtest/gtest.h>

#include "junction/renormalization.hpp"
#include "support/constants.hpp"

#include "refusal.hpp"

namespace cryoguide {
namespace {

TEST(TouchstoneReader, ReadsOneTwoPortInEveryForm) {
  const std::string version_2 = "[Version] 2.0\n# GHz S RI\n[Number of Ports] 2\n";
  for (const std::string& text : std::vector<std::string>{
           "# GHz S RI R 50\n1.5 0.1 0 0 1 -0.01 0 0 0\n",
           "! made by hand\n#mhz s ri r 50 ! why\n\n+1.5E3\t.1 0 0 1\n  -1D-2 0 0 0",
           "#\n1.5 0.1 0 1 90 0.01 180 0 0\n",
           "# R 50 DB Hz\n1500000000 -20 0 0 90 -40 -180 -inf 0\n",
           "# GHz S RI R 50,0\n1,5 0,1 0 0 1 -0,01 0 0 0\n",
           "# GHz S RI R 50\n1.5, 0.1,0, 0,1, -0.01,0, 0,0\n",
           "# GHz S RI\n1.5 0.1 0 0 1 -0.01 0 0 0\n! noise\n1 0.7 0.6 69 0.4\n2 2.7 0.4 -33 0.4\n",
           version_2 +
               "[two-port data order] 12_21\n[Number of Frequencies] 1\n[Reference] 50\n50\n"
               "[Begin Information]\n[Any] thing\n[End Information]\n"
               "[Network Data]\n1.5 0.1\n0 -0.01 0 0 1 0 0\n[Noise Data]\n4 1 1 1 1\n[End]\n"}) {
    const SampledNetwork network = parse_touchstone(text, "a.S2P");
    ASSERT_EQ(network.samples.size(), 1U) << text;
    Eigen::MatrixXcd expected(2, 2);
    expected << 0.1, -0.01, imaginary_unit, 0.0;
    EXPECT_EQ(network.samples[0].frequency, 1.5e9) << text;
    EXPECT_LT((network.samples[0].s - expected).norm(), 1e-15) << text;
    EXPECT_EQ(network.samples[0].references(1), 50.0) << text;
  }
}

TEST(TouchstoneReader, ReadsLargerMatricesByRow) {
  const Eigen::MatrixXcd s =
      parse_touchstone("# RI\n1 1 0 2 0 3 0\n4 0 5 0 6 0\n7 0 8 0 9 0\n", "a.txt").samples[0].s;
  EXPECT_EQ(s(0, 2), 3.0);
  EXPECT_EQ(s(2, 1), 8.0);
  const std::string head = "[Version] 2.1\n# RI\n[Number of Ports] 3\n[Matrix Format] ";
  EXPECT_EQ(parse_touchstone(head + "Lower\n1 1 0 2 0 4 0 3 0 5 0 6 0", "a.ts").samples[0].s,
            parse_touchstone(head + "Upper\n1 1 0 2 0 3 0 4 0 5 0 6 0", "a.ts").samples[0].s);
}

// 25 Ω in series and then 100 Ω in shunt, between ports of 50 and 100 Ω.
TEST(TouchstoneReader, TurnsImmittancesIntoScattering) {
  for (const char* data : {"Z\n1 125 0 100 0 100 0 100 0", "Y\n1 .04 0 -.04 0 -.04 0 .05 0",
                           "H\n1 25 0 1 0 -1 0 .01 0", "G\n1 .008 0 -.8 0 .8 0 20 0"}) {
    const std::string head =
        "[Version] 2.0\n[Reference] 50 100\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n# "
        "RI ";
    const NetworkSample sample = parse_touchstone(head + data, "a.ts").samples[0];
    EXPECT_LT(std::abs(sample.s(0, 0) - 0.2), 1e-14) << data;
    EXPECT_LT(std::abs(sample.s(1, 0) - 0.8 * std::sqrt(0.5)), 1e-14) << data;
    EXPECT_LT(std::abs(sample.s(0, 1) - sample.s(1, 0)), 1e-14) << data;
    const Eigen::MatrixXcd at_100 =
        Renormalized(sample.s, sample.references, Eigen::VectorXcd::Constant(2, 100.0)).s;
    EXPECT_LT(std::abs(at_100(0, 0) + 1.0 / 7.0), 1e-14);
  }
  EXPECT_EQ(parse_touchstone("# Z RI R 75\n1 3 0", "a.z1p").samples[0].s(0, 0), 0.5);
}

TEST(TouchstoneReader, TakesPortImpedancesFromAFieldSolversComments) {
  const SampledNetwork network = parse_touchstone(
      "# RI\n2 0 0\n! Gamma ! 0 9\n! Port Impedance 480 -1\n1 0 0\n! Port Impedance500 0\n",
      "a.s1p");
  EXPECT_TRUE(network.own_references);
  EXPECT_EQ(network.samples[0].references(0), 500.0);
  EXPECT_EQ(network.samples[1].references(0), Complex(480.0, -1.0));
  const SampledNetwork fixed =
      parse_touchstone("#\n1 0 0\n! Port Impedance 75 0\n2 0 0\n! Port Impedance 75 0\n", "a.s1p");
  EXPECT_FALSE(fixed.own_references);
  EXPECT_EQ(fixed.samples[1].references(0), 75.0);
}

TEST(TouchstoneReader, NamesTheLineAndTheCause) {
  const std::string row = " 0 0 1 0 1 0 0 0\n";
  const std::string version_2 = "[Version] 2.0\n#\n[Number of Ports] 2\n";
  const std::pair<std::string, const char*> cases[] = {
      {"", "a.s2p: it holds no Touchstone data"},
      {"1" + row, "a.s2p:1: '1 0 0 1 0 1 0 0 0' comes before any line of options"},
      {"# GHz S XY\n", "a.s2p:1: 'XY' is not an option"},
      {"#\n1" + row + "2 0 0 1 0 1 0 0\n3" + row, "a.s2p:3: the frequency that starts here has 7"},
      {"#\n1 0 0\n2 0 0\n3 0 0\n", "a.s2p:2: the frequency that starts here has 2"},
      {"#\n1 0 0 1 nan 1 0 0 0\n", "a.s2p:2: 'nan' is not a number"},
      {"#\n1 0 0 -inf 0 1 0 0 0\n", "a.s2p:2: the pair -inf 0 is too large"},
      {"#\n-1" + row, "a.s2p:2: the frequency is negative"},
      {"#\n1" + row + "1 1 0 1 0 1 0 0 0\n", "a.s2p:3: line 2 has other values"},
      {"#\n1" + row + "! Port Impedance 9 0 9 0\n2" + row, "a.s2p:4: this frequency lacks"},
      {"# R 0\n1" + row, "must be above zero"},
      {"# R 1 2 3\n1" + row, "2 ports but 3 reference"},
      {"# Z RI\n1 -1 0 0 0 0 0 1 0\n", "a.s2p:2: this matrix has no S-parameters"},
      {version_2 + "1" + row, "[Two-Port Data Order] is missing"},
      {version_2 + "[Mixed-Mode Order] D1,2 C1,2\n", "a.s2p:4: mixed-mode"},
      {version_2 + "[Two-Port Data Order] 21_12\n[Number of Frequencies] 2\n1" + row,
       "is 2, but the file has 1"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(is_refused([&] { parse_touchstone(each.first, "a.s2p"); }, each.second));
  }
}

}  // namespace
}  // namespace cryoguide
