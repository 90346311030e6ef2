#include "support/ranks.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <optional>
#include <thread>
#include <vector>

#include "support/exit_status.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t largest_message = std::size_t{1} << 30;  // MPI counts are ints

struct LocalError {
  ExitStatus status = ExitStatus::failure;
  std::string message;
};

// Waits without taking a core from the ranks that still work.
void await_other_ranks(MPI_Request& request, const std::optional<LocalError>& error, int rank) {
  using namespace std::chrono_literals;
  // Higher ranks wait longer, so that an error shared by several is printed once.
  const auto patience = 10s + 1s * std::min(rank, 20);
  const auto start = std::chrono::steady_clock::now();
  for (;;) {
    int arrived = 0;
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived != 0) return;
    const auto waited = std::chrono::steady_clock::now() - start;
    // Naps grow with the wait, and so add a few per cent to it.
    if (waited > 1ms) {
      std::this_thread::sleep_for(std::clamp<std::chrono::nanoseconds>(waited / 100, 100us, 5ms));
    }
    if (error && waited > patience) {
      std::fprintf(stderr, "cryoguide: error: %s\n", error->message.c_str());
      MPI_Abort(MPI_COMM_WORLD, static_cast<int>(error->status));
    }
  }
}

template <typename Byte, typename Transfer>
void in_messages(Byte* bytes, std::size_t size, const Transfer& transfer) {
  for (std::size_t at = 0; at < size; at += largest_message) {
    transfer(bytes + at, static_cast<int>(std::min(largest_message, size - at)));
  }
}

}  // namespace

int rank_in(MPI_Comm communicator) {
  int rank = 0;
  MPI_Comm_rank(communicator, &rank);
  return rank;
}

int size_of(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  return size;
}

Communicator Communicator::split(MPI_Comm parent, int colour) {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split(parent, colour, 0, &handle);
  return Communicator(handle);
}

Communicator Communicator::node(MPI_Comm parent) {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split_type(parent, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle);
  return Communicator(handle);
}

Communicator::~Communicator() {
  if (handle_ != MPI_COMM_NULL) MPI_Comm_free(&handle_);
}

void together(MPI_Comm communicator, const std::function<void()>& work) {
  const int size = size_of(communicator);
  if (size == 1) return work();

  std::optional<LocalError> error;
  try {
    work();
  } catch (const std::exception& caught) {
    error = {exit_status_of(caught), message_of(caught)};
  }
  const int rank = rank_in(communicator);
  int first_failed = error ? rank : size;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, communicator, &request);
  await_other_ranks(request, error, rank);
  if (first_failed == size) return;

  LocalError shared = error.value_or(LocalError{});
  MPI_Bcast(&shared.status, sizeof shared.status, MPI_BYTE, first_failed, communicator);
  broadcast_text(communicator, shared.message, first_failed);
  if (shared.status == ExitStatus::bad_input) throw InputError(shared.message);
  throw Failure(shared.message);
}

void on_first_rank(MPI_Comm communicator, const std::function<void()>& work) {
  together(communicator, [&] {
    if (rank_in(communicator) == 0) work();
  });
}

void broadcast_text(MPI_Comm communicator, std::string& text, int root) {
  unsigned long size = text.size();
  MPI_Bcast(&size, 1, MPI_UNSIGNED_LONG, root, communicator);
  text.resize(size);
  in_messages(text.data(), size,
              [&](char* part, int count) { MPI_Bcast(part, count, MPI_BYTE, root, communicator); });
}

void gather_in_turn(MPI_Comm communicator, std::string_view bytes,
                    const std::function<void(std::string_view)>& consume) {
  const int rank = rank_in(communicator);
  const unsigned long own_size = bytes.size();
  std::vector<unsigned long> sizes(rank == 0 ? size_of(communicator) : 0);
  MPI_Gather(&own_size, 1, MPI_UNSIGNED_LONG, sizes.data(), 1, MPI_UNSIGNED_LONG, 0, communicator);
  if (rank != 0) {
    in_messages(bytes.data(), own_size, [&](const char* part, int count) {
      MPI_Ssend(part, count, MPI_BYTE, 0, 0, communicator);
    });
    return;
  }
  consume(bytes);
  std::string received;
  for (int source = 1; source < static_cast<int>(sizes.size()); ++source) {
    received.resize(sizes[source]);
    in_messages(received.data(), received.size(), [&](char* part, int count) {
      MPI_Recv(part, count, MPI_BYTE, source, 0, communicator, MPI_STATUS_IGNORE);
    });
    consume(received);
  }
}

}  // namespace cryoguide
