#pragma once

#include "io/record_stream.h"
#include "io/settings.h"
#include "study/study.h"

namespace zq {

enum class RowFormat { jsonl, csv, table };

/// In the order of RowFormat.
const std::vector<std::string>& row_format_names();

/// Where a row of one job stands in its sweep, so that collecting can tell what is missing.
struct JobMark {
  /// A checksum of the sweep's settings.
  std::string sweep;
  /// From 1.
  Index row = 0;
  Index rows = 0;
};

std::string sweep_checksum(const std::vector<Settings>& studies);

/// Prints rows as they come.
class RowPrinter {
 public:
  /// The table and CSV take their columns from `samples`, which are like the rows to come.
  RowPrinter(Output& output, RowFormat format, const std::vector<StudyRow>& samples);
  void print(const StudyRow& row, const std::optional<JobMark>& mark = std::nullopt);

 private:
  void print_table_row(const StudyRow& row);

  Output& output_;
  RowFormat format_;
  RecordWriter writer_;
  std::size_t label_width_ = 8;
  bool solves_ = false;
  bool started_ = false;
};

/// The rows of all jobs of one sweep, in order. Refuses missing, repeated and foreign rows.
std::vector<StudyRow> collect_rows(const std::vector<std::string>& paths);

}  // namespace zq
