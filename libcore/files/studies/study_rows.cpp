#include "files/studies/study_rows.h"

#include "formats/text/numbers.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::array kSolveFields{"iterations", "weights_seconds", "solve_seconds"};

Record record_of(const StudyRow& row, bool flat, bool solves) {
  Record record;
  record.set_text("problem", row.problem);
  record.set_text("quantity", row.quantity);
  record.set_text("scheme", row.scheme);
  record.set("order", row.order);
  if (flat) {
    record.set_text("size", row.size.text());
  } else {
    record.set_integers("size", row.size.counts());
  }
  record.set("nodes", static_cast<double>(row.nodes));
  record.set("h", row.h);
  record.set("error", row.error);
  record.set_null("observed_order");
  if (row.observed_order) record.set("observed_order", *row.observed_order);
  record.set("seconds", row.seconds);
  record.set_text("study", row.study);
  record.set("floor", row.floor);
  const SolveStatistics solve = row.solve.value_or(SolveStatistics());
  const std::array values{static_cast<double>(solve.iterations), solve.weights_seconds,
                          solve.solve_seconds};
  for (std::size_t k = 0; k < kSolveFields.size(); ++k) {
    if (flat && solves) record.set_null(kSolveFields[k]);
    if (row.solve) record.set(kSolveFields[k], values[k]);
  }
  return record;
}

}  // namespace

const std::vector<std::string>& row_format_names() {
  static const std::vector<std::string> names{"jsonl", "csv", "table"};
  return names;
}

StudyRow row_of(const Record& record) {
  StudyRow row{record.text("study"),
               record.text("problem"),
               record.text("quantity"),
               record.text("scheme"),
               static_cast<int>(record.integer("order", 1, limits::kCurveOrder)),
               parse_size(record.text("size")),
               record.integer("nodes", 1, limits::kNodes),
               record.real("h"),
               record.real("error"),
               record.real("floor"),
               std::nullopt,
               record.real("seconds"),
               std::nullopt,
               std::nullopt};
  if (record.has("estimated_error"))
    row.refined = {record.real("estimated_error"),
                   record.integer("refined_rows", 0, limits::kNodes)};
  if (record.has("stride")) row.stride = record.integer("stride", 1, limits::kNodes);
  if (record.has(kSolveFields[0])) {
    row.solve = {record.integer(kSolveFields[0], 0, limits::kNodes), record.real(kSolveFields[1]),
                 record.real(kSolveFields[2])};
  }
  return row;
}

RowPrinter::RowPrinter(Output& output, RowFormat format, const std::vector<StudyRow>& samples)
    : output_(output), format_(format), writer_(output, format == RowFormat::csv) {
  for (const StudyRow& row : samples) {
    label_width_ = std::max(label_width_, row.label().size());
    solves_ = solves_ || row.solve;
    strides_ = strides_ || row.stride;
    refined_ = refined_ || row.refined;
  }
}

void RowPrinter::print(const StudyRow& row, const std::optional<JobMark>& mark) {
  if (format_ == RowFormat::table) {
    print_table_row(row);
  } else {
    Record record = record_of(row, format_ == RowFormat::csv, solves_);
    if (format_ == RowFormat::csv && strides_) record.set_null("stride");
    if (row.stride) record.set("stride", static_cast<double>(*row.stride));
    for (const char* field : {"estimated_error", "refined_rows"}) {
      if (format_ == RowFormat::csv && refined_) record.set_null(field);
    }
    if (row.refined) {
      record.set("estimated_error", row.refined->estimated_error, false);
      record.set("refined_rows", static_cast<double>(row.refined->refined_rows));
    }
    if (mark) {
      record.set_text("sweep", mark->sweep);
      record.set("row", static_cast<double>(mark->row));
      record.set("rows", static_cast<double>(mark->rows));
    }
    writer_.write(record);
  }
  output_.flush();
}

void RowPrinter::print_table_row(const StudyRow& row) {
  const auto line = [&](const std::array<std::string, 10>& cells) {
    output_.write(fmt::format("{:<{}}  {:<11}  {:>5}  {:>9}  {:>8}  {:>8}  {:>7}", cells[0],
                              label_width_, cells[1], cells[2], cells[3], cells[4], cells[5],
                              cells[6]));
    output_.write(solves_ ? fmt::format("  {:>10}  {:>9}  {:>7}\n", cells[7], cells[8], cells[9])
                          : "\n");
  };
  if (!std::exchange(started_, true)) {
    line({"quantity", "scheme", "order", "size", "error", "observed", "seconds", "iterations",
          "weights_s", "solve_s"});
  }
  const SolveStatistics solve = row.solve.value_or(SolveStatistics());
  line({printable(row.label()), printable(row.scheme), std::to_string(row.order), row.size.text(),
        fmt::format("{:.2e}", row.error),
        row.observed_order ? fmt::format("{:.2f}", *row.observed_order) : "-",
        fmt::format("{:.2f}", row.seconds), std::to_string(solve.iterations),
        fmt::format("{:.3f}", solve.weights_seconds), fmt::format("{:.2f}", solve.solve_seconds)});
}

}  // namespace zq
