#include "formats/text/table.h"

#include <algorithm>

#include "formats/text/columns.h"
#include "formats/text/header.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

TableReader::TableReader(Input& input, const std::vector<std::string>& wanted, bool numbers)
    : input_(input), numbers_(numbers) {
  Cells lines = input.preview(kPreambleLines);
  if (numbers) {
    input.allow_lines_of(limits::kArrayLineBytes);
    for (std::string& line : lines) line = with_plain_complex(line);
  }
  const RowLayout layout = find_layout(lines, wanted);
  separator_ = layout.separator;
  (layout.header.in_comment ? comment_ : header_) = layout.header.names;
  if (layout.preamble < lines.size()) warn_of_title(input, layout.header.before);
  if (!wanted.empty() && numbers && !names_coordinates(layout.header.names) &&
      mentions_polar_columns(std::span(lines).first(layout.preamble))) {
    warn(
        "{} speaks of a radius and an angle, but in no line that has just a name for each column; "
        "so those are read as x, y, z",
        input.name());
  }
  std::string_view line;
  for (std::size_t k = 0; k < layout.preamble; ++k) input.read_line(line);
  if (layout.preamble == lines.size() && header_.empty() &&
      !std::all_of(lines.begin(), lines.end(), is_empty_row)) {
    throw InputError("{}: no JSON, no row of numbers{} up to here", input.place(),
                     wanted.empty() ? "" : " and no header with " + join(wanted));
  }
  width_ = header_.size();
}

std::optional<std::size_t> TableReader::column(std::string_view name) const {
  auto found = std::find(header_.begin(), header_.end(), name);
  if (found == header_.end()) {
    found = std::find_if(header_.begin(), header_.end(),
                         [&](const std::string& cell) { return same_word(cell, name); });
  }
  return found == header_.end() ? std::nullopt
                                : std::optional<std::size_t>(found - header_.begin());
}

bool TableReader::read_row(std::vector<std::string>& cells) {
  std::string_view line;
  do {
    if (!input_.read_line(line)) return false;
  } while (is_empty_row(line));
  if (digit_pairs_ && (line.find_first_of(". \t") != std::string_view::npos ||
                       line.find(",-") != std::string_view::npos))
    digit_pairs_ = false;
  std::string plain;
  if (numbers_ && line.find_first_of("(ijIJ") != std::string_view::npos)
    line = plain = with_plain_complex(line);
  if (split_cells(line, separator_, cells, numbers_ ? limits::kNodes : limits::kFields))
    return true;

  // A quoted cell goes on over line breaks, until the quotes pair up.
  const Index start = input_.line();
  std::string joined(line);
  do {
    if (!input_.read_line(line) || joined.size() > limits::kLineBytes)
      throw InputError("{}: a quote is never closed", input_.place(start));
    joined.append("\n").append(line);
  } while (std::count(line.begin(), line.end(), '"') % 2 == 0);
  split_cells(joined, separator_, cells);
  return true;
}

void TableReader::convert_decimal_comma(std::string& cell) {
  const bool comma = cell.find(',') != std::string::npos;
  if (comma && is_number(cell)) {
    cell = with_decimal_point(cell);
    saw_decimal_comma_ = true;
  } else if (!comma && !saw_decimal_point_ && cell.find('.') != std::string::npos &&
             is_number(cell)) {
    saw_decimal_point_ = true;
  }
  if (saw_decimal_comma_ && saw_decimal_point_) {
    throw InputError(
        "{}: the table has both decimal commas and decimal points, so one may be a thousands "
        "separator; use one kind",
        input_.place());
  }
}

bool TableReader::next(std::vector<std::string>& cells) {
  if (!read_row(cells)) return false;
  if (std::ssize(cells) > (numbers_ ? limits::kNodes : limits::kFields))
    throw InputError("{}: more than the limit of {} columns", input_.place(),
                     numbers_ ? limits::kNodes : limits::kFields);
  while (cells.size() > width_ && cells.back().empty()) {
    cells.pop_back();
    if (cells.empty()) throw InputError("{}: the row is empty", input_.place());
  }
  if (width_ == 0) width_ = cells.size();
  if (cells.size() != width_ && ragged_.empty()) {
    const bool commas = separator_ == ',' && cells.size() > width_;
    ragged_ = fmt::format(
        "{}: {} columns where the table has {}{}", input_.place(), cells.size(), width_,
        commas ? "; if these are decimal commas, separate the columns with semicolons" : "");
    if (!numbers_ || !header_.empty()) throw InputError("{}", ragged_);
  }
  if (cells.size() > width_) throw InputError("{}", ragged_);
  if (width_ != 2) digit_pairs_ = false;
  for (std::string& cell : cells) convert_decimal_comma(cell);
  return true;
}

}  // namespace zq
