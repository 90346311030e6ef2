#include "run/fit_ranks.hpp"

#include <fmt/format.h>

#include <chrono>

#include "run/console.hpp"
#include "run/transfer.hpp"
#include "support/ranks.hpp"

namespace cryoguide {

auto members_of(MaybeConst<Prediction> auto& it) {
  return std::tie(it.values, it.errors, it.fault, it.converged, it.warnings);
}

namespace {

enum class FitOrder : char { settle, predict, stop };

class SharedModel final : public FitModel {
 public:
  SharedModel(MPI_Comm ranks, FitSubject& subject, bool show_progress)
      : ranks_(ranks), subject_(subject), show_progress_(show_progress) {}

  void settle(const Eigen::VectorXd& parameters) override { order(FitOrder::settle, {parameters}); }

  std::vector<Prediction> predict(const std::vector<Eigen::VectorXd>& parameters) override {
    order(FitOrder::predict, parameters);
    return std::move(predictions_);
  }

  void serve() {
    while (obey({}, {})) {
    }
  }

  /// After a failure within an order the others wait elsewhere, and `together` ends the job.
  void dismiss() {
    if (!within_order_) order(FitOrder::stop, {});
  }

 private:
  void order(FitOrder kind, const std::vector<Eigen::VectorXd>& parameters) {
    within_order_ = true;
    obey(kind, parameters);
    within_order_ = false;
    evaluations_ += parameters.size();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (!show_progress_ || kind == FitOrder::stop || elapsed.count() < next_note_) return;
    print_note(
        fmt::format("{} evaluations of the model in {:.0f} s", evaluations_, elapsed.count()));
    next_note_ = 2 * elapsed.count();
  }

  // Collective; the order is that of rank 0. Returns false if it is to stop.
  bool obey(FitOrder kind, std::vector<Eigen::VectorXd> parameters) {
    broadcast_all(ranks_, kind, parameters);
    if (kind == FitOrder::stop) return false;
    std::string reply;
    for (int k = 0; k < std::ssize(parameters); ++k) {
      if (kind == FitOrder::settle || k % size_of(ranks_) == rank_in(ranks_))
        pack_value(reply, std::pair(k, work(kind, parameters[k])));
    }
    predictions_.assign(parameters.size(), {});
    gather_in_turn(ranks_, reply, [&](std::string_view of_rank) {
      for (Unpacker rest(of_rank); !rest.done();)
        unpack_value(rest, predictions_.at(rest.next<int>()));
    });
    return true;
  }

  Prediction work(FitOrder kind, const Eigen::VectorXd& values) {
    try {
      if (kind == FitOrder::predict) return subject_.predict(values);
      subject_.settle(values);
      return {};
    } catch (const InputError& error) {
      return {.fault = error.what()};
    }
  }

  MPI_Comm ranks_;
  FitSubject& subject_;
  bool show_progress_;
  bool within_order_ = false;
  std::vector<Prediction> predictions_;
  std::size_t evaluations_ = 0;
  double next_note_ = 5.0;  // s
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

void with_shared_model(MPI_Comm ranks, FitSubject& subject, bool show_progress,
                       const std::function<void(FitModel&)>& lead) {
  const Communicator orders = Communicator::duplicate(ranks);
  SharedModel model(orders, subject, show_progress);
  together(ranks, [&] {
    if (rank_in(ranks) != 0) return model.serve();
    try {
      lead(model);
    } catch (...) {
      model.dismiss();
      throw;
    }
    model.dismiss();
  });
}

}  // namespace cryoguide
