#include "run/work_queue.hpp"

#include <algorithm>

namespace cryoguide {

WorkQueue::WorkQueue(std::vector<Stretch> stretches, int groups)
    : stretches_(std::move(stretches)), taken_(stretches_.size()), current_(groups) {}

std::span<const long> WorkQueue::take(int group, long wanted) {
  if (stopped_) return {};
  std::optional<std::size_t>& current = current_.at(group);
  if (!current || left_in(*current) == 0) {
    current = choose_stretch();
    if (!current) return {};
    wanted = 1;
  }
  const std::size_t stretch = *current;
  const long left = left_in(stretch);
  // Towards the end, half is left for the groups that will soon have nothing else.
  const long count = std::min(wanted, begun_ < stretches_.size() ? left : (left + 1) / 2);
  unfinished_.erase({left, stretch});
  if (count < left) unfinished_.emplace(left - count, stretch);
  taken_[stretch] += count;
  return std::span(stretches_[stretch]).subspan(taken_[stretch] - count, count);
}

long WorkQueue::left_in(std::size_t stretch) const {
  return static_cast<long>(stretches_[stretch].size()) - taken_[stretch];
}

std::optional<std::size_t> WorkQueue::choose_stretch() {
  if (begun_ < stretches_.size()) return begun_++;
  if (unfinished_.empty()) return std::nullopt;
  return unfinished_.rbegin()->second;
}

}  // namespace cryoguide
