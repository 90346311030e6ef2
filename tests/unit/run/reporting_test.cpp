#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "run/least_loss.hpp"
#include "run/progress.hpp"
#include "run/redo_command.hpp"
#include "run/time_left.hpp"
#include "scratch_folder.hpp"

namespace cryoguide {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

TEST(Progress, ALogGetsFewLinesAndNoneEarly) {
  const ScratchFolder folder;
  const Stream log(std::fopen((folder.path() / "log").c_str(), "w"), std::fclose);
  Progress progress(2000, 1000, log.get());
  for (int second = 0; second < 1000; ++second) {
    progress.update(second / 1000.0, Progress::Seconds(second));
  }
  const std::string text = folder.read("log");
  EXPECT_TRUE(text.starts_with("cryoguide: 1005 of 2000 points (50%)\n")) << text;
  EXPECT_TRUE(text.ends_with("cryoguide: 1640 of 2000 points (82%), about 6 min left\n")) << text;
  EXPECT_EQ(std::ranges::count(text, '\n'), 8);
}

TEST(Progress, ATerminalGetsABar) {
  const Stream screen(fdopen(posix_openpt(O_RDWR | O_NOCTTY), "r"), std::fclose);
  ASSERT_EQ(unlockpt(fileno(screen.get())), 0);
  const Stream terminal(fdopen(open(ptsname(fileno(screen.get())), O_WRONLY | O_NOCTTY), "w"),
                        std::fclose);
  Progress progress(100, 0, terminal.get());
  progress.update(0.25, Progress::Seconds(2));
  std::string shown(200, '\0');
  shown.resize(read(fileno(screen.get()), shown.data(), shown.size()));
  EXPECT_EQ(shown, "\r\033[K[#####...............] 25 of 100 points (25%), about 6 s left");
}

// The ratio of each estimate to the time that was truly left, for points that take these times.
std::vector<double> estimates_over_truth(const std::vector<double>& costs) {
  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  TimeLeft time_left(std::ssize(costs));
  std::vector<double> ratios;
  double elapsed = 0.0;
  for (std::size_t done = 1; done < costs.size(); ++done) {
    elapsed += costs[done - 1];
    time_left.record(static_cast<double>(done) / static_cast<double>(costs.size()), elapsed);
    if (const auto seconds = time_left.estimate()) ratios.push_back(*seconds / (total - elapsed));
  }
  return ratios;
}

// The seconds that the points of an adaptive sweep of a YBCO coplanar line took.
std::vector<double> adaptive_costs(std::size_t points) {
  std::vector<double> costs{1.64, 0.66, 0.34, 0.23, 0.22};
  costs.resize(points, 0.0033);
  return costs;
}

TEST(TimeLeft, TheSlowStartOfAnAdaptiveSweepIsNotExtrapolated) {
  EXPECT_TRUE(estimates_over_truth(adaptive_costs(401)).empty());
  const std::vector<double> ratios = estimates_over_truth(adaptive_costs(10000));
  EXPECT_GT(ratios.size(), 8500U);
  for (const double ratio : ratios) ASSERT_NEAR(ratio, 1.0, 0.25);
}

TEST(TimeLeft, AFewFullSolvesAtAnEvenPaceAreNotTrusted) {
  std::vector<double> costs(12, 10.0);
  costs.resize(101, 0.01);
  EXPECT_TRUE(estimates_over_truth(costs).empty());
}

TEST(TimeLeft, ADirectSweepIsEstimatedFromATenthOfTheWay) {
  for (const auto& [points, estimates] : {std::pair{1000U, 900U}, std::pair{10U, 5U}}) {
    const std::vector<double> ratios = estimates_over_truth(std::vector(points, 60.0));
    EXPECT_EQ(ratios.size(), estimates);
    for (const double ratio : ratios) ASSERT_NEAR(ratio, 1.0, 1e-9);
  }
}

TEST(TimeLeft, SeriesThatEachStartSlowlyAreAveraged) {
  std::vector<double> costs;
  for (int series = 0; series < 40; ++series) {
    std::ranges::copy(adaptive_costs(401), std::back_inserter(costs));
  }
  const std::vector<double> ratios = estimates_over_truth(costs);
  ASSERT_GT(ratios.size(), costs.size() / 2);
  for (std::size_t i = 0; i < costs.size() / 2; ++i) ASSERT_NEAR(ratios[i], 1.0, 0.3);
}

TEST(LeastLoss, FindsTheTextbookMinimumInFewSolves) {
  int solves = 0;
  const auto tm_loss = [&](double f) { return ++solves, std::sqrt(f / (1.0 - 1.0 / (f * f))); };
  const LeastLoss least = minimise_loss(tm_loss, 1.0, {1.02, 4.0});
  EXPECT_EQ(least.kind, LeastLoss::Kind::minimum);
  EXPECT_NEAR(least.frequency, std::sqrt(3.0), 1e-4);
  EXPECT_LE(solves, 12);
}

TEST(LeastLoss, TellsBoundsAndLosslessGuidesFromMinima) {
  const auto kind_of = [](double (*alpha)(double)) { return minimise_loss(alpha, 0, {1, 9}).kind; };
  EXPECT_EQ(kind_of([](double f) { return f; }), LeastLoss::Kind::at_most);
  EXPECT_EQ(kind_of([](double f) { return 1.0 / f; }), LeastLoss::Kind::at_least);
  EXPECT_EQ(kind_of([](double) { return 0.0; }), LeastLoss::Kind::none);
  EXPECT_EQ(kind_of([](double) { return not_applicable; }), LeastLoss::Kind::none);
}

TEST(RedoCommand, ContinuesTheNumberingOfSoundShards) {
  using Paths = std::vector<std::filesystem::path>;
  EXPECT_EQ(shard_names({{1, "wr90-01.h5"}}, {}, 2), (Paths{"wr90-00.h5", "wr90-01.h5"}));
  EXPECT_EQ(shard_names({{0, "1/out.h5"}}, {}, 2), (Paths{"1/out.h5", "2/out.h5"}));
  EXPECT_EQ(shard_names({{1, "1-of-2.h5"}}, {}, 2), (Paths{"0-of-2.h5", "1-of-2.h5"}));
  EXPECT_EQ(shard_names({{0, "a.h5"}}, {"b.h5"}, 3), (Paths{"a.h5", "b.h5", "shard-2-of-3.h5"}));
}

TEST(RedoCommand, KeepsAllButTheShardsOwnOptions) {
  const std::string command = command_of_all_shards(
      {"sweep", "it's.toml", "--shard=0/2", "-o", "0.h5", "--order", "4", "--force"}, {"-info"});
  EXPECT_EQ(redo_command({0, 2, command, "."}, 1, "1.h5", false),
            R"(cryoguide sweep 'it'\''s.toml' --order 4 --shard 1/2 -o 1.h5 --resume -- -info)");
}

}  // namespace
}  // namespace cryoguide
