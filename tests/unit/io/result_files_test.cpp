#include <gtest/gtest.h>

#include "io/case/case_loader.hpp"
#include "io/formats/bytes.hpp"
#include "io/formats/hdf5_reader.hpp"
#include "io/formats/journal.hpp"
#include "io/results/comparison.hpp"
#include "io/results/result_reader.hpp"
#include "io/results/result_writer.hpp"
#include "refusal.hpp"
#include "scratch_folder.hpp"

namespace cryoguide {
namespace {

std::vector<std::string> records_in(const std::filesystem::path& path) {
  std::vector<std::string> records;
  read_journal(path, [&](std::string_view record) { records.emplace_back(record); });
  return records;
}

TEST(Journal, KeepsWholeRecordsWhereverItIsCutOrChanged) {
  const ScratchFolder folder;
  JournalWriter journal(folder.path() / "whole");
  journal.add_record("first");
  const std::uint64_t offset = journal.add_data("data", checksum_of("data"));
  journal.add_record("second");
  journal.close();
  const std::string whole = folder.read("whole");
  EXPECT_EQ(whole.substr(offset, 4), "data");
  EXPECT_EQ(records_in(folder.write("padded", whole + std::string(64, '\0'))),
            (std::vector<std::string>{"first", "second"}));

  const std::size_t first_end = whole.find("first") + 5;
  for (std::size_t place = 0; place < whole.size(); ++place) {
    const std::vector<std::string> expected(place < first_end ? 0 : 1, "first");
    std::string changed = whole;
    changed[place] ^= 0x40;
    EXPECT_EQ(records_in(folder.write("cut", whole.substr(0, place))), expected) << place;
    EXPECT_EQ(records_in(folder.write("changed", changed)), expected) << place;
  }
}

TEST(DraftFile, NeverReplacesAFileThatAppearedMeanwhile) {
  const ScratchFolder folder;
  {
    const DraftFile draft(folder.path() / "out");
    folder.write(draft.path().filename(), "ours");
    folder.write("out", "theirs");
    EXPECT_THROW(draft.publish(false), Failure);
  }
  EXPECT_EQ(folder.read("out"), "theirs");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

Study study_with_region() {
  return parse_study(R"(
    guide = {standard = "WR-90"}
    regions = [{name = "a/b", material = "quartz", x = ["0 mm", "5 mm"], y = ["0 mm", "2 mm"]}])");
}

TEST(ResultFile, GivesBackItsColumnsInOrder) {
  const ScratchFolder folder;
  const Study study = study_with_region();
  const std::size_t rows = 70001;  // more than one chunk
  Table results = blank_results(result_columns(study, Purpose::table), rows);
  results.at("wall").texts.back() = "Ω";
  results.at("loss_share_a%2Fb").numbers.back() = 0.25;
  const ResultHeader header{Purpose::table, study.resolved_case, {}, "", Shard{2, 5, "c", "f"}};
  write_result(folder.path() / "out.h5", header, results, study, {});

  const StoredResult stored = read_result(folder.path() / "out.h5");
  EXPECT_EQ(stored.header.identity(), header.identity());
  ASSERT_EQ(stored.results.columns.size(), results.columns.size());
  for (std::size_t i = 0; i < results.columns.size(); ++i) {
    const Column& column = stored.results.columns[i];
    EXPECT_EQ(column.name, results.columns[i].name);
    EXPECT_EQ(column.title, results.columns[i].title);
    EXPECT_EQ(column.unit, results.columns[i].unit);
    EXPECT_FALSE(column.applies(0));
  }
  EXPECT_EQ(stored.results.at("wall").texts.at(rows - 1), "Ω");
  EXPECT_EQ(stored.results.at("loss_share_a%2Fb").numbers.at(rows - 1), 0.25);
}

TEST(ResultFile, APreviewHoldsGeometryAndNoResults) {
  const ScratchFolder folder;
  const std::filesystem::path path = folder.path() / "preview.h5";
  write_preview(study_with_region(), path);
  EXPECT_EQ(numbers_in(Hdf5Reader(path).read("/geometry/0/region_bounds")),
            (std::vector{0.0, 5e-3, 0.0, 2e-3}));
  EXPECT_TRUE(is_refused([&] { read_result(path); }, "no results"));
}

TEST(Comparison, NamesNoWinnerForATieOrAnUnsolvedWall) {
  Table results = blank_results(result_columns({}, Purpose::table), 6);
  results.at("wall").texts = {"a", "a", "a", "b", "b", "b"};
  results.at("frequency_hz").numbers = {1, 2, 3, 1, 2, 3};
  results.at("alpha_np_per_m").numbers = {2, 5, 1, 1, 5, not_applicable};
  complete_comparison(results);
  EXPECT_EQ(results.at("lower_loss_wall").texts,
            (std::vector<std::string>{"b", "", "", "b", "", ""}));
}

}  // namespace
}  // namespace cryoguide
