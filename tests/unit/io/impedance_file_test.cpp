#include "io/case/impedance_file.hpp"

#include "refusal.hpp"

namespace cryoguide {
namespace {

TEST(ImpedanceFile, EveryFormGivesTheCleanResult) {
  const std::vector clean{8e9, 1.5e-3, 0.04, 12.5e9, 3e-3, 0.06};
  for (const char* text : {
           "frequency_hz,rs_ohm,xs_ohm\n8e9,0.0015,0.04\n12.5e9,0.003,0.06\n",
           "Frequency (GHz);Rs (mΩ);Xs (mΩ)\n8;1,5;40\n12,500;3;60",
           "f [MHz]\tRs [µΩ]\tXs [Ohm]\n8000\t1500\t0,04\n12500\t3000\t0,06\n",
           "2024 run, film 7\nFrequency, Rs, Xs "
           "measured\n\nf/GHz,Rs/mohm,Xs/mohm\n,,\n12.5,3,60\n\n8,1.5,40,\n",
           "# Freq (GHz)  Rs (mohm/sq)  Xs (mohm/sq)\n  8  1.5  40\n# a remark\n  12.5\t3  60\n",
           "sep=,\n\"f (GHz)\",\"Rs (mohm)\",\"Xs "
           "(mohm)\"\n\"8\",\"1,5\",\"40\"\n\"12,5\",\"3\",\"60\"\n",
           "frequency,Rs,Xs\nGHz,(mohm),mohm\n8,1.5,40\n12.5,3,60\n",
           "f（GHz）,Rs at 77 K (mohm),Xs error (ohm),Im(Zs) (mohm)\n# f (MHz),Rs (ohm),Xs (ohm)\n"
           "8,1.5,9,40\n12.5,3,9,60\n",
           "8 GHz, 1.5 mohm, 40 mohm\n12.5 GHz, 3 mohm, 0.06 ohm\n",
           "note,Reactance in "
           "ohm,rs_error,rs_mohm,freq_ghz\na,0.04,9,1.5,8\nb,0.06,9,3,12.5\nc,0.06,9,3,12.5\n",
           "| f (GHz) | Rs (mohm) | Xs (mohm) |\n|---|---|---|\n| 8 | 1.5 | 40 |\n| 12.5 | 3 | 60 "
           "|\n",
       }) {
    EXPECT_EQ(parse_impedance_table(text, "z.csv"), clean) << text;
  }
}

TEST(ImpedanceFile, RefusalsNameTheLineAndTheCause) {
  const std::string header = "f (GHz),Rs (ohm),Xs (ohm)\n";
  const std::pair<std::string, const char*> cases[] = {
      {"8,1,2\n9,1,2\n", "z.csv:1: the numbers have no units"},
      {"f (GHz),Rs,Xs\n8,1,2\n9,1,2\n", "z.csv:2: Rs has no unit"},
      {"f (mHz),Rs (ohm),Xs (ohm)\n8,1,2\n9,1,2\n", "z.csv:1: 'mHz' is ambiguous"},
      {"f (GHz),Rs (ohm),Rs (mohm),Xs (ohm)\n8,1,2,3\n", "two columns hold Rs"},
      {"f (GHz),Rs (ohm)\n8,1\n9,1\n", "found no columns"},
      {header + "8,1,2\n9,1,2\n8,1,3\n", "z.csv:4: two different values at one frequency, 8 GHz"},
      {header + "8,1,5,2\n", "z.csv:2: the row has 4 cells"},
      {header + "8,1,2\n#N/A,1,2\n9,1,2\n", "z.csv:3: '#N/A' is not a number"},
      {"f(GHz) T(K) Rs(ohm) Xs(ohm) Q\n8 1 2 3\n9 1 2 3\n", "z.csv:2: the row has 4 cells"},
      {header + "8,,2\n", "z.csv:2: Rs is missing"},
      {header + "8,-1,2\n", "z.csv:2: Rs: must not be negative"},
      {header + "0,1,2\n", "must be positive"},
      {header + "8,1,2\n9,nan,2\n", "z.csv:3: 'nan' is not a finite number"},
      {header + "8,1,2\n", "at least two"},
      {"f (MHz)\tRs (ohm)\tXs (ohm)\n8,000\t1\t2\n9,000\t1\t2\n", "thousands"},
      {"f (MHz);Rs (ohm);Xs (ohm)\n8.000;0,1;2\n", "both points and commas"},
      {"", "found no columns"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(is_refused([&] { parse_impedance_table(each.first, "z.csv"); }, each.second));
  }
}

}  // namespace
}  // namespace cryoguide
