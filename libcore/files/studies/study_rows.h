#pragma once

#include "formats/json/record_stream.h"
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

/// Reads back a row that was printed as JSON or CSV.
StudyRow row_of(const Record& record);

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
  bool strides_ = false;
  bool refined_ = false;
  bool started_ = false;
};

}  // namespace zq
