#include "formats/json/record_stream.h"

#include <algorithm>
#include <set>

#include "formats/text/quoting.h"
#include "formats/text/table.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

std::vector<std::string> column_names(const Input& input, const TableReader& table,
                                      const std::vector<std::string>& wanted) {
  std::vector<std::string> names = table.header().empty() ? wanted : table.header();
  for (const std::string& name : wanted) {
    if (const auto column = table.column(name)) names[*column] = name;
  }
  std::set<std::string> seen;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k].empty()) names[k] = fmt::format("column{}", k + 1);
    if (!seen.insert(names[k]).second)
      throw InputError("{}: the column {} appears twice", input.place(), excerpt(names[k]));
  }
  return names;
}

/// Reads records until the batch is full or the input runs dry. Returns false at its end.
bool read_batch(RecordReader& reader, std::vector<RecordReader::Raw>& batch) {
  constexpr std::size_t kMostRecords = 1024;
  const PhaseTimer timer(Phase::read);
  batch.clear();
  Index bytes = 0;
  do {
    RecordReader::Raw raw;
    if (!reader.next(raw)) return false;
    bytes += std::ssize(raw.json);
    batch.push_back(std::move(raw));
  } while (batch.size() < kMostRecords && bytes < limits::kLineBytes && reader.more_buffered());
  return true;
}

}  // namespace

RecordReader::RecordReader(Input& input, const std::vector<std::string>& wanted) : input_(input) {
  if (find_json(input)) {
    json_.emplace(input);
  } else {
    names_ = column_names(input, table_.emplace(input, wanted), wanted);
  }
}

/// Reads up to and including the next object's brace. Between objects only an array's own
/// punctuation may stand.
bool RecordReader::find_object() {
  for (;;) {
    const int outer = json_->depth();
    const int c = json_->get();
    if (c == '{') return true;
    if (c == JsonText::kEnd && outer > 0)
      throw InputError("{}: the JSON array is truncated", json_->place());
    if (c == JsonText::kEnd) return false;
    const bool blank = c == ' ' || c == '\t' || c == '\r' || c == '\n';
    if (!blank && (outer == 0 ? c != '[' : c != ',' && c != ']')) {
      throw InputError("{}: expected a record in braces, found {}", json_->place(),
                       excerpt(std::string(1, static_cast<char>(c))));
    }
  }
}

bool RecordReader::next_object(Raw& raw) {
  if (!find_object()) return false;
  raw.line = json_->line();
  raw.json.assign(1, '{');
  Index fields = 0;
  for (const int depth = json_->depth(); json_->depth() >= depth;) {
    const int c = json_->get();
    if (c == JsonText::kEnd)
      throw InputError("{}: the record is truncated", input_.place(raw.line));
    if (c == ':' && !json_->in_string()) ++fields;
    if (raw.json.size() >= limits::kLineBytes || fields > limits::kFields) {
      throw InputError("{}: the record is above the limit of {} bytes or {} fields",
                       input_.place(raw.line), limits::kLineBytes, limits::kFields);
    }
    raw.json += static_cast<char>(c);
  }
  return true;
}

bool RecordReader::next(Raw& raw) {
  if (json_) return next_object(raw);
  if (!table_->next(raw.cells)) return false;
  raw.line = input_.line();
  if (raw.cells.size() != names_.size()) {
    throw InputError(
        "{}: {} columns and no header; give exactly {}, or name the columns. Decimal commas need "
        "semicolons between the columns",
        input_.place(), raw.cells.size(), join(names_));
  }
  return true;
}

Record RecordReader::parse(const Raw& raw) const {
  return json_ ? Record::parse(raw.json) : Record::from_cells(names_, raw.cells);
}

bool RecordReader::more_buffered() const {
  return json_ ? json_->more_buffered() : !input_.buffered().empty();
}

void RecordReader::for_each(const std::function<void(const Record&)>& visit) {
  for (Raw raw; next(raw);)
    located([&] { return input_.place(raw.line); }, [&] { visit(parse(raw)); });
}

RecordWriter::Encoded RecordWriter::encode(const std::vector<Record>& records) const {
  const PhaseTimer timer(Phase::write);
  Encoded encoded;
  for (const Record& record : records) {
    if (csv_) {
      encoded.rows.push_back(record.csv_cells());
    } else {
      encoded.json.append(record.json()).append("\n");
    }
  }
  return encoded;
}

void RecordWriter::write(const Encoded& encoded) {
  output_.write(encoded.json);
  for (const auto& row : encoded.rows) {
    std::vector<std::string> line;
    if (columns_.empty()) {
      for (const auto& [name, cell] : row) {
        if (!columns_.try_emplace(name, line.size()).second) {
          throw InputError("two fields would share the CSV column {}; use {} jsonl", excerpt(name),
                           Setting::format);
        }
        line.push_back(csv_cell(name));
      }
      output_.write(join(line, ",") + "\n");
    }
    line.assign(columns_.size(), "");
    for (const auto& [name, cell] : row) {
      const auto column = columns_.find(name);
      if (column == columns_.end()) {
        throw InputError("the first record had no {}, so CSV has no column for it; use {} jsonl",
                         excerpt(name), Setting::format);
      }
      line[column->second] = cell;
    }
    output_.write(join(line, ",") + "\n");
  }
}

void process_records(Input& input, Output& output, const RecordWork& work) {
  constexpr Index kPiece = 16;
  RecordReader reader(input);
  std::vector<RecordReader::Raw> batch;
  std::vector<std::function<void()>> steps;
  const auto for_piece = [&](Index piece, const std::function<void(Index)>& visit) {
    const Range range = piece_of({0, std::ssize(batch)}, kPiece, piece);
    for (Index k = range.first; k < range.last; ++k)
      located([&] { return input.place(batch[k].line); }, [&] { visit(k); });
  };
  Progress progress("records", 1);
  std::size_t total = 0;
  for (bool more = true; more;) {
    more = read_batch(reader, batch);
    steps.resize(batch.size());
    parallel_in_order(
        ceil_div(std::ssize(batch), kPiece),
        [&](Index piece) {
          for_piece(piece, [&](Index k) { steps[k] = work(reader.parse(batch[k])); });
        },
        [&](Index piece) {
          for_piece(piece, [&](Index k) { std::exchange(steps[k], nullptr)(); });
        });
    output.flush();
    total += batch.size();
    progress.show(input.fraction_read(), fmt::format("{} done", total));
  }
  if (total == 0)
    throw InputError("{} has no records; give some, or {} E,F,G", input.name(), Setting::form);
}

}  // namespace zq
