// What a command would print, kept for a host instead. See support/host.hpp.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/table.hpp"
#include "io/results/result_header.hpp"
#include "run/transfer.hpp"

namespace cryoguide {

struct RecordedTable {
  Table table;
  std::optional<ResultHeader> header;  // of rows that can be stored as a result
};

/// While one is Current, standard output and the warnings go here.
struct Transcript {
  std::string text;
  std::vector<std::string> warnings;
  std::vector<RecordedTable> tables;
};

auto members_of(MaybeConst<Column> auto& it) {
  return std::tie(it.name, it.title, it.unit, it.kind, it.digits, it.numbers, it.texts);
}
auto members_of(MaybeConst<VariedParameter> auto& it) {
  return std::tie(it.name, it.unit, it.count);
}
auto members_of(MaybeConst<Shard> auto& it) {
  return std::tie(it.index, it.count, it.command, it.folder);
}
auto members_of(MaybeConst<ResultHeader> auto& it) {
  return std::tie(it.purpose, it.resolved_case, it.varied, it.field_choice, it.shard,
                  it.petsc_options);
}
auto members_of(MaybeConst<RecordedTable> auto& it) {
  return std::tie(it.table.columns, it.header);
}

/// Does nothing in the program itself. print_table and print_results call it.
void record_table(const Table& table, const ResultHeader* header = nullptr);

}  // namespace cryoguide
