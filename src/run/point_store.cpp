#include "run/point_store.hpp"

#include <fcntl.h>

#include <algorithm>

#include "io/formats/hdf5_writer.hpp"
#include "io/results/field_arrays.hpp"
#include "run/transfer.hpp"
#include "support/ranks.hpp"

// A record is a point's number, the outlines of its fields, and the cells of each of its rows.

namespace cryoguide {

auto members_of(MaybeConst<WaitingArray> auto& it) {
  return std::tie(it.layout.name, it.layout.unit, it.layout.type, it.layout.element_bytes,
                  it.layout.shape, it.checksum, it.offset);
}
auto members_of(MaybeConst<FieldOutline> auto& it) {
  return std::tie(it.row, it.series, it.surface_names, it.arrays);
}

namespace {

std::vector<FieldOutline> unpack_outlines(Unpacker& from) {
  std::vector<FieldOutline> outlines;
  unpack_value(from, outlines);
  return outlines;
}

void pack_row(std::string& bytes, const std::vector<ResultColumn>& columns, const RowSource& row) {
  for (const ResultColumn& column : columns) {
    if (column.heading.is_text()) {
      pack_text(bytes, column.text(row));
    } else {
      pack(bytes, column.number(row));
    }
  }
}

void unpack_row(Unpacker& from, Table& table, std::size_t row) {
  for (Column& column : table.columns) {
    if (column.is_text()) {
      column.texts.at(row) = from.text();
    } else {
      column.numbers.at(row) = from.next<double>();
    }
  }
}

std::size_t add_row(Table& table) {
  for (Column& column : table.columns) {
    if (column.is_text()) {
      column.texts.emplace_back();
    } else {
      column.numbers.emplace_back();
    }
  }
  return table.rows() - 1;
}

}  // namespace

PointStore::PointStore(MPI_Comm communicator, const Study& study, Purpose purpose, PointRange range,
                       int ports)
    : communicator_(communicator),
      study_(study),
      index_(study),
      range_(range),
      purpose_(purpose),
      columns_(result_columns(study, purpose, ports)) {}

FieldOutline PointStore::save_fields(const Fields& fields) {
  FieldOutline outline;
  for (const SurfaceCurrent& surface : fields.surfaces) {
    outline.surface_names.push_back(surface.name);
  }
  for (const StoredArray& array : field_arrays(fields)) {
    const std::uint32_t checksum = checksum_of(array.bytes);
    outline.arrays.push_back({array.layout, checksum, journal_->add_data(array.bytes, checksum)});
  }
  return outline;
}

void PointStore::add(const SolvedPoint& solved) {
  if (!journal_ && !journal_path_.empty()) {
    journal_ = std::make_unique<JournalWriter>(journal_path_);
  }
  const Point point = index_[solved.number];
  std::vector<FieldOutline> outlines;
  for (std::size_t mode = 0; mode < solved.modes.size(); ++mode) {
    const std::optional<Fields>& fields = solved.modes[mode].fields;
    if (!journal_ || !fields) continue;
    FieldOutline& outline = outlines.emplace_back(save_fields(*fields));
    outline.row = (solved.number - range_.first) * solved.modes.size() + mode;
    outline.series = point.series;
  }

  std::string record;
  pack(record, solved.number);
  pack_value(record, outlines);
  for (std::size_t mode = 0; mode < solved.modes.size(); ++mode) {
    pack_row(record, columns_,
             {study_.series[point.series], index_.conditions(point), solved.modes[mode],
              solved.least_loss.empty() ? LeastLoss{} : solved.least_loss[mode]});
  }
  for (const MatrixEntry& entry : solved.entries)
    pack_row(record, columns_, {study_.series[point.series], index_.conditions(point), entry});
  for (const CircuitRow& row : solved.circuit_rows) {
    ModeResult common;
    common.status = row.result.status;
    for (const std::string& sentence : row.result.warnings) common.warn(sentence);
    RowSource source(study_.series[point.series],
                     {row.result.frequency, index_.conditions(point).temperature}, common);
    source.circuit = &row;
    pack_row(record, columns_, source);
  }
  if (journal_) journal_->add_record(record);
  keep(record, journal_path_);
}

void PointStore::close_journal() {
  if (const auto journal = std::move(journal_)) journal->close();
}

void PointStore::keep(std::string_view record, const std::filesystem::path& journal) {
  pack_text(records_, record);
  Unpacker from(record);
  from.next<long>();
  for (FieldOutline& outline : unpack_outlines(from)) {
    held_fields_.emplace_back(journal, std::move(outline));
  }
}

std::vector<long> PointStore::restore(const std::vector<std::filesystem::path>& journals) {
  const int rank = rank_in(communicator_);
  const int nobody = size_of(communicator_);
  std::vector<int> holders(range_.size(), nobody);
  const auto holder_of = [&](std::string_view record) -> int& {
    return holders.at(Unpacker(record).next<long>() - range_.first);
  };

  std::vector<std::pair<std::size_t, std::string>> found;  // journal and record
  together(communicator_, [&] {
    for (std::size_t i = rank; i < journals.size(); i += nobody) {
      read_journal(journals[i], [&](std::string_view record) {
        if (std::exchange(holder_of(record), rank) == nobody) found.emplace_back(i, record);
      });
    }
  });
  if (!journals.empty()) {
    MPI_Allreduce(MPI_IN_PLACE, holders.data(), static_cast<int>(holders.size()), MPI_INT, MPI_MIN,
                  communicator_);
  }
  for (const auto& [journal, record] : found) {
    if (holder_of(record) == rank) keep(record, journals[journal]);
  }

  std::vector<long> missing;
  for (long i = 0; i < range_.size(); ++i) {
    if (holders[i] == nobody) missing.push_back(range_.first + i);
  }
  return missing;
}

PointStore::Collected PointStore::collect() {
  const std::size_t rows = rows_a_point(study_, purpose_);
  Collected all;
  on_first_rank(communicator_,
                [&] { all.results = blank_results(columns_, range_.size() * rows); });
  gather_in_turn(communicator_, records_, [&](std::string_view bytes) {
    for (Unpacker records(bytes); !records.done();) {
      Unpacker record(records.text());
      const std::size_t first_row = (record.next<long>() - range_.first) * rows;
      std::ranges::move(unpack_outlines(record), std::back_inserter(all.fields));
      for (std::size_t row = 0; row < rows; ++row) unpack_row(record, all.results, first_row + row);
      while (!record.done()) unpack_row(record, all.results, add_row(all.results));
    }
  });
  std::string().swap(records_);
  std::ranges::sort(all.fields, {}, &FieldOutline::row);
  return all;
}

void PointStore::fill_fields(const std::filesystem::path& result) const {
  std::unique_ptr<Hdf5Filler> file;
  together(communicator_, [&] { file = std::make_unique<Hdf5Filler>(communicator_, result); });
  together(communicator_, [&] {
    for (const auto& [path, outline] : held_fields_) {
      const OpenFile journal(path, O_RDONLY);
      for (const WaitingArray& array : outline.arrays) {
        file->fill(outline.group(), array.layout, journal.read(array.offset, array.layout.bytes()));
      }
    }
    file->sync();
  });
  together(communicator_, [&] { file->finish(); });
}

}  // namespace cryoguide
