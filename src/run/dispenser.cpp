#include "run/dispenser.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>
#include <utility>

#include "run/work_queue.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

using namespace std::chrono_literals;
using DispenserClock = std::chrono::steady_clock;

// MPI's own waiting spins, which would halve the pace of the solver on the same core. So the
// answering thread sleeps: briefly after a request, since they come in bursts, and then longer.
constexpr std::chrono::microseconds shortest_nap = 50us;
constexpr std::chrono::microseconds longest_nap = 1ms;

// Quick points come in batches that last long beside a nap, and longer among many groups, so that
// together they send some thousands of requests a second however many they are.
constexpr std::chrono::microseconds least_batch_time = 25ms;
constexpr std::chrono::microseconds batch_time_for_each_group = 200us;

constexpr long no_point = -1;
constexpr int work_tag = 0;

// The answer is a list of points. An empty one is the last that a group gets.
struct WorkRequest {
  long done = 0;    // since the last request
  long wanted = 0;  // none stops all groups
};

// Collective.
bool may_answer_from_thread(MPI_Comm leaders) {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  broadcast_value(leaders, level);
  return level == MPI_THREAD_MULTIPLE;
}

class QueueHolder final : public Dispenser {
 public:
  QueueHolder(MPI_Comm leaders, const Study& study, const std::vector<long>& points)
      : leaders_(Communicator::duplicate(leaders)),
        points_(static_cast<long>(points.size())),
        queue_(plan_stretches(study, points, size_of(leaders)), size_of(leaders)),
        working_others_(size_of(leaders) - 1) {
    const bool threaded = may_answer_from_thread(leaders_);
    std::vector<long> firsts(size_of(leaders));
    for (int group = 0; group < size_of(leaders); ++group) firsts[group] = take_one(group);
    MPI_Scatter(firsts.data(), 1, MPI_LONG, &first_, 1, MPI_LONG, 0, leaders_);
    if (threaded && working_others_ > 0) answerer_ = std::thread([this] { answer_to_the_end(); });
  }

  ~QueueHolder() override {
    if (answerer_.joinable()) answerer_.join();
    answer_to_the_end();
  }

  std::optional<long> next() override {
    if (std::exchange(solving_, false)) ++done_;
    if (!answerer_.joinable()) answer_those_waiting();
    const long point = first_ != no_point ? std::exchange(first_, no_point) : take_one(0);
    solving_ = point != no_point;
    if (solving_) return point;
    if (!answerer_.joinable()) answer_to_the_end();
    return std::nullopt;
  }

  void stop() override {
    first_ = no_point;
    take(0, 0);
    if (!answerer_.joinable()) answer_to_the_end();
  }

  std::optional<double> fraction_done() const override {
    return points_ == 0 ? 1.0 : static_cast<double>(done_) / static_cast<double>(points_);
  }

 private:
  std::span<const long> take(int group, long wanted) {
    const std::lock_guard lock(queue_mutex_);
    if (wanted == 0) queue_.stop();
    return queue_.take(group, wanted);
  }

  long take_one(int group) {
    const std::span<const long> taken = take(group, 1);
    return taken.empty() ? no_point : taken.front();
  }

  // Returns whether there were any.
  bool answer_those_waiting() {
    bool answered = false;
    for (; working_others_ > 0 && has_request(); answered = true) {
      WorkRequest request;
      MPI_Status from;
      MPI_Recv(&request, sizeof request, MPI_BYTE, MPI_ANY_SOURCE, work_tag, leaders_, &from);
      done_ += request.done;
      const std::span<const long> batch = take(from.MPI_SOURCE, request.wanted);
      if (batch.empty()) --working_others_;
      MPI_Send(batch.data(), static_cast<int>(batch.size()), MPI_LONG, from.MPI_SOURCE, work_tag,
               leaders_);
    }
    return answered;
  }

  // A probe may only move a message along, for a later one to find. Looking costs less than a nap.
  bool has_request() const {
    constexpr int looks = 16;
    int found = 0;
    for (int look = 0; look < looks && found == 0; ++look) {
      MPI_Iprobe(MPI_ANY_SOURCE, work_tag, leaders_, &found, MPI_STATUS_IGNORE);
    }
    return found != 0;
  }

  void answer_to_the_end() {
    for (auto nap = shortest_nap; working_others_ > 0;) {
      std::this_thread::sleep_for(nap);
      nap = answer_those_waiting() ? shortest_nap : std::min(2 * nap, longest_nap);
    }
  }

  Communicator leaders_;
  long points_;
  std::mutex queue_mutex_;
  WorkQueue queue_;
  std::atomic<long> done_ = 0;
  long first_ = no_point;
  bool solving_ = false;
  int working_others_;  // belongs to the thread that answers
  std::thread answerer_;
};

class QueueClient final : public Dispenser {
 public:
  explicit QueueClient(MPI_Comm leaders)
      : leaders_(Communicator::duplicate(leaders)),
        batch_time_(std::max(least_batch_time, size_of(leaders) * batch_time_for_each_group)),
        asks_ahead_(!may_answer_from_thread(leaders_)) {
    long first = no_point;
    MPI_Scatter(nullptr, 1, MPI_LONG, &first, 1, MPI_LONG, 0, leaders_);
    if (first != no_point) batch_.push_back(first);
    if (asks_ahead_) ask(1);
  }

  ~QueueClient() override { stop(); }

  std::optional<long> next() override {
    if (given_ == batch_.size() && !finished_) {
      unreported_ += static_cast<long>(batch_.size());
      const long wanted = next_batch_size();
      if (!asked_) ask(wanted);
      receive_batch();
      if (asks_ahead_ && !finished_) ask(wanted);
    }
    if (finished_) return std::nullopt;
    return batch_[given_++];
  }

  void stop() override {
    if (asked_) receive_batch();
    if (finished_) return;
    ask(0);
    receive_batch();
  }

 private:
  // As many as fill the batch time at the latest pace, but a few quick points prove little.
  long next_batch_size() const {
    const auto size = static_cast<double>(batch_.size());
    const std::chrono::duration<double> taken = DispenserClock::now() - received_;
    return std::max(1L, static_cast<long>(size * std::min(batch_time_ / taken, 2.0)));
  }

  // The answer is awaited from now on, so that sending it never holds up the first leader.
  void ask(long wanted) {
    answer_.resize(wanted);
    MPI_Irecv(answer_.data(), static_cast<int>(wanted), MPI_LONG, 0, work_tag, leaders_,
              &answer_request_);
    const WorkRequest request{std::exchange(unreported_, 0), wanted};
    MPI_Send(&request, sizeof request, MPI_BYTE, 0, work_tag, leaders_);
    asked_ = true;
  }

  void receive_batch() {
    MPI_Status status;
    MPI_Wait(&answer_request_, &status);
    int count = 0;
    MPI_Get_count(&status, MPI_LONG, &count);
    batch_.assign(answer_.begin(), answer_.begin() + count);
    given_ = 0;
    asked_ = false;
    finished_ = count == 0;
    received_ = DispenserClock::now();
  }

  Communicator leaders_;
  std::chrono::microseconds batch_time_;
  bool asks_ahead_;  // so as to work while the first leader finishes a point
  std::vector<long> batch_;
  std::size_t given_ = 0;
  long unreported_ = 0;
  DispenserClock::time_point received_ = DispenserClock::now();
  std::vector<long> answer_;
  MPI_Request answer_request_ = MPI_REQUEST_NULL;
  bool asked_ = false;
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Dispenser> Dispenser::open(MPI_Comm leaders, const Study& study,
                                           const std::vector<long>& points) {
  if (rank_in(leaders) == 0) return std::make_unique<QueueHolder>(leaders, study, points);
  return std::make_unique<QueueClient>(leaders);
}

}  // namespace cryoguide
