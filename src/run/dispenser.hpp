// Hands points to the groups of ranks as they become free.
#pragma once

#include <mpi.h>

#include <memory>
#include <optional>
#include <vector>

#include "model/study.hpp"

namespace cryoguide {

/// The first leader holds the WorkQueue, and solves like the others while a second thread answers
/// their messages. One-sided operations would not do: over many networks they wait until their
/// target calls MPI. Where MPI allows no second thread, it answers between its own points.
class Dispenser {
 public:
  /// Collective on the leaders, one from each group, as is the destructor. Each starts with a
  /// point in hand, while there are enough. Only the first leader's `points` count.
  static std::unique_ptr<Dispenser> open(MPI_Comm leaders, const Study& study,
                                         const std::vector<long>& points);
  virtual ~Dispenser() = default;

  /// Counts the previous point as done. Gives nothing once all are taken. After another group's
  /// stop(), it gives only the points in hand: one, or a moment's work.
  virtual std::optional<long> next() = 0;
  virtual void stop() = 0;
  /// Known to the first leader alone.
  virtual std::optional<double> fraction_done() const { return std::nullopt; }
};

}  // namespace cryoguide
