#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include "refusal.hpp"
#include "run/dispenser.hpp"
#include "run/work_queue.hpp"
#include "scratch_folder.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

Study study_of_sizes(const std::vector<int>& frequencies, int temperatures = 1) {
  Study study;
  for (const int count : frequencies) {
    Series& series = study.series.emplace_back();
    series.frequencies.resize(count);
    series.temperatures.resize(temperatures);
  }
  return study;
}

std::vector<long> every_point(const Study& study) {
  std::vector<long> points(PointIndex(study).size());
  std::iota(points.begin(), points.end(), 0);
  return points;
}

TEST(Points, ShardsCoverAllPointsEvenly) {
  for (long points = 1; points < 20; ++points) {
    for (long count = 1; count < 25; ++count) {
      long next = 0;
      for (long index = 0; index < count; ++index) {
        const PointRange shard = shard_of(points, index, count);
        ASSERT_EQ(shard.first, next);
        ASSERT_TRUE(shard.size() == points / count || shard.size() == points / count + 1);
        next = shard.end;
      }
      ASSERT_EQ(next, points);
    }
  }
}

TEST(Points, AnAdaptiveSweepGoesFromCoarseToFineAtEachTemperature) {
  Study study = study_of_sizes({5}, 2);
  EXPECT_EQ(plan_stretches(study, every_point(study), 1),
            (std::vector<Stretch>{{0, 4, 2, 1, 3, 5, 9, 7, 6, 8}}));
  study.solver.sweep = SweepMethod::direct;
  EXPECT_EQ(plan_stretches(study, every_point(study), 2),
            (std::vector<Stretch>{{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}}));
}

TEST(Points, StretchesHoldEachPointOnceAndOneSeriesEach) {
  std::mt19937 random(5);
  const auto up_to = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
  for (int trial = 0; trial < 100; ++trial) {
    const Study study = study_of_sizes({up_to(30), up_to(3), up_to(30)}, up_to(3));
    const PointIndex index(study);
    std::vector<long> points = every_point(study);
    std::erase_if(points, [&](long) { return up_to(4) == 1; });
    const int parts = up_to(12);
    const std::vector<Stretch> stretches = plan_stretches(study, points, parts);
    ASSERT_LE(stretches.size(), parts + study.series.size());
    std::vector<long> planned;
    for (const Stretch& stretch : stretches) {
      for (const long point : stretch) ASSERT_EQ(index[point].series, index[stretch[0]].series);
      planned.insert(planned.end(), stretch.begin(), stretch.end());
    }
    std::ranges::sort(planned);
    ASSERT_EQ(planned, points);
  }
}

std::vector<long> take_from(WorkQueue& queue, int group, long wanted) {
  const std::span<const long> taken = queue.take(group, wanted);
  return {taken.begin(), taken.end()};
}

TEST(WorkQueue, AGroupKeepsItsStretchAndThenJoinsTheLongest) {
  using Points = std::vector<long>;
  WorkQueue queue({{0, 1, 2, 3}, {4, 5, 6, 7, 8, 9, 10, 11}, {12, 13, 14}}, 3);
  EXPECT_EQ(take_from(queue, 0, 9), (Points{0}));
  EXPECT_EQ(take_from(queue, 0, 9), (Points{1, 2, 3}));
  EXPECT_EQ(take_from(queue, 1, 9), (Points{4}));
  EXPECT_EQ(take_from(queue, 2, 9), (Points{12}));
  EXPECT_EQ(take_from(queue, 0, 9), (Points{5}));
  EXPECT_EQ(take_from(queue, 1, 9), (Points{6, 7, 8}));
  queue.stop();
  EXPECT_EQ(take_from(queue, 2, 9), Points{});
}

TEST(Ranks, EachPointIsDispensedOnce) {
  for (const auto& sizes : {std::vector{500, 3, 40}, std::vector{1}}) {
    const Study study = study_of_sizes(sizes);
    std::vector<int> times(every_point(study).size());
    const auto dispenser = Dispenser::open(MPI_COMM_WORLD, study, every_point(study));
    while (const auto point = dispenser->next()) ++times.at(*point);
    MPI_Allreduce(MPI_IN_PLACE, times.data(), static_cast<int>(times.size()), MPI_INT, MPI_SUM,
                  MPI_COMM_WORLD);
    EXPECT_EQ(times, std::vector(times.size(), 1));
  }
}

// The first rank makes no call to MPI until a file shows that the last has taken everything.
TEST(Threads, AFreeRankTakesOverWhileTheFirstIsDeepInASolve) {
  const int rank = rank_in(MPI_COMM_WORLD);
  const ScratchFolder folder;
  std::string sign = folder.path() / "all taken";
  broadcast_text(MPI_COMM_WORLD, sign);
  const Study study = study_of_sizes({90});
  const auto dispenser = Dispenser::open(MPI_COMM_WORLD, study, every_point(study));
  EXPECT_TRUE(dispenser->next());
  if (rank == size_of(MPI_COMM_WORLD) - 1) {
    int taken = 0;
    while (dispenser->next()) ++taken;
    EXPECT_EQ(taken, 90 - size_of(MPI_COMM_WORLD));
    std::ofstream{sign};
  }
  while (rank == 0 && !std::filesystem::exists(sign)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  MPI_Barrier(MPI_COMM_WORLD);
}

TEST(Ranks, OneRankStopsAll) {
  const Study study = study_of_sizes({9000});
  const auto dispenser = Dispenser::open(MPI_COMM_WORLD, study, every_point(study));
  if (rank_in(MPI_COMM_WORLD) == size_of(MPI_COMM_WORLD) - 1) dispenser->stop();
  long taken = 0;
  for (; dispenser->next(); ++taken) std::this_thread::sleep_for(std::chrono::milliseconds(10));
  EXPECT_LT(taken, 1000);
}

TEST(Ranks, AnErrorOnOneIsThrownOnAll) {
  const auto fail_on_last = [] {
    if (rank_in(MPI_COMM_WORLD) == size_of(MPI_COMM_WORLD) - 1) throw InputError("the cause");
  };
  EXPECT_TRUE(is_refused([&] { together(MPI_COMM_WORLD, fail_on_last); }, "the cause"));
  EXPECT_THROW(on_first_rank(MPI_COMM_WORLD, [] { throw Failure("failed"); }), Failure);
}

// Ends the whole job, and so is run only by tests/end_to_end/test_parallel.py.
TEST(Ranks, DISABLED_AnErrorWhileOthersWaitEndsTheJob) {
  const Communicator inner = Communicator::duplicate(MPI_COMM_WORLD);
  together(MPI_COMM_WORLD, [&] {
    if (rank_in(inner) == 0) throw InputError("alone");
    MPI_Barrier(inner);
  });
  ADD_FAILURE() << "the job went on";
}

}  // namespace
}  // namespace cryoguide
