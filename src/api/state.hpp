// What stands behind the public classes. Not installed.
#pragma once

#include <optional>

#include "api/cryoguide.hpp"
#include "io/case/case_loader.hpp"
#include "io/formats/table.hpp"
#include "model/fields.hpp"

namespace cryoguide::api {

struct Case::State {
  std::optional<std::filesystem::path> file;
  std::optional<std::string> toml;
  CaseOptions options;
  bool with_fields = false;
};

struct Mode::State {
  std::shared_ptr<const Table> results;  // shared by all the modes of a solve
  std::size_t row = 0;
  std::optional<Fields> fields;
};

/// The way in to the private members, for this library's own code.
struct Access {
  static const Case::State& read(const Case& request) {
    static const Case::State blank;
    return request.state_ ? *request.state_ : blank;
  }

  /// Gives the case a state of its own to change.
  static Case::State& edit(Case& request) {
    const auto copy = std::make_shared<Case::State>(read(request));
    request.state_ = copy;
    return *copy;
  }

  static Mode make_mode(std::shared_ptr<const Table> results, std::size_t row,
                        std::optional<Fields> fields) {
    return Mode(std::make_shared<Mode::State>(
        Mode::State{.results = std::move(results), .row = row, .fields = std::move(fields)}));
  }
};

}  // namespace cryoguide::api
