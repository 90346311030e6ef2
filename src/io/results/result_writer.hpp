// Writes result files, in the layout of docs/results.md.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/formats/stored_array.hpp"
#include "io/results/result_header.hpp"

namespace cryoguide {

/// An array of fields that waits in a journal.
struct WaitingArray {
  ArrayLayout layout;
  std::uint32_t checksum = 0;
  std::uint64_t offset = 0;  // in the journal
};

/// The fields of one row, without their values.
struct FieldOutline {
  std::uint64_t row = 0;
  std::uint64_t series = 0;
  std::vector<std::string> surface_names;
  std::vector<WaitingArray> arrays;

  std::string group() const { return "/fields/" + std::to_string(row); }
};

/// Writes all but the values of the fields, for which an Hdf5Filler then finds space.
void write_result(const std::filesystem::path& path, const ResultHeader& header,
                  const Table& results, const Study& study,
                  const std::vector<FieldOutline>& fields);

/// Writes `results`, which joins the rows of the shards, and copies their fields one at a time.
void write_merged_result(const std::filesystem::path& path, const ResultHeader& header,
                         const Table& results, const std::vector<std::filesystem::path>& shards);

/// Writes the geometry and grid of every series, without solving and without MPI.
void write_preview(const Study& study, const std::filesystem::path& path);

/// The text of NAME.xmf for a finished NAME.h5; empty if that holds no fields.
std::string xdmf_of_result(const std::filesystem::path& result);

}  // namespace cryoguide
