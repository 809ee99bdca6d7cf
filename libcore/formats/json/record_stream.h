#pragma once

#include <functional>
#include <map>

#include "formats/json/json_text.h"
#include "formats/json/record.h"
#include "formats/streams/output.h"
#include "formats/text/table.h"

namespace zq {

/// Reads JSON Lines, a JSON array of objects, one JSON object, or a table. A table without a header
/// has the wanted columns.
class RecordReader {
 public:
  explicit RecordReader(Input& input, const std::vector<std::string>& wanted = {"E", "F", "G"});

  /// A record that is not parsed yet, so that parsing can run in parallel.
  struct Raw {
    Index line = 0;
    std::string json;
    std::vector<std::string> cells;
  };

  /// False at the end.
  bool next(Raw& raw);
  [[nodiscard]] Record parse(const Raw& raw) const;
  /// Whether next() is unlikely to wait for input.
  [[nodiscard]] bool more_buffered() const;

  /// Parses each remaining record and hands it to `visit`. Errors name its line.
  void for_each(const std::function<void(const Record&)>& visit);

 private:
  bool next_object(Raw& raw);
  bool find_object();

  Input& input_;
  std::optional<JsonText> json_;
  std::optional<TableReader> table_;
  std::vector<std::string> names_;
};

/// Writes records as JSON Lines, or as CSV with the first record's columns.
class RecordWriter {
 public:
  RecordWriter(Output& output, bool csv) : output_(output), csv_(csv) {}

  /// Records as text. Making it is safe from several threads.
  struct Encoded {
    std::string json;
    std::vector<std::vector<std::pair<std::string, std::string>>> rows;
  };
  [[nodiscard]] Encoded encode(const std::vector<Record>& records) const;
  void write(const Encoded& encoded);
  void write(const Record& record) { write(encode({record})); }

 private:
  Output& output_;
  bool csv_;
  std::map<std::string, std::size_t> columns_;
};

/// Work on one record that may run in parallel. It returns a step that then runs in the records'
/// order.
using RecordWork = std::function<std::function<void()>(Record)>;

/// Runs `work` on every record of the input, and flushes the output whenever the input runs dry.
/// Refuses an input without records. Errors name the record's line.
void process_records(Input& input, Output& output, const RecordWork& work);

}  // namespace zq
