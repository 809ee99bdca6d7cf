#include "files/materials/optical_blocks.h"

#include <algorithm>

#include "formats/text/header.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

using Role = OpticalColumn::Role;
/// Places among the lines, from 0.
using LineList = std::vector<std::size_t>;

/// No header is longer, so no time goes into longer lines.
constexpr std::size_t kLongestHeader = 400;

/// A comment may introduce its names, as "columns:" does.
std::string_view names_part(std::string_view line) {
  const std::string_view text = uncommented(line.substr(0, kLongestHeader));
  return text.substr(text.rfind(':') + 1);
}

/// A title or a comment may have as many words as there are columns, but few of them are names.
bool is_header(const OpticalColumns& columns, std::size_t width, bool next_to_rows) {
  const auto named = static_cast<std::size_t>(std::ranges::count_if(
      columns, [](const OpticalColumn& own) { return own.role >= Role::axis; }));
  if (columns.size() != width) return next_to_rows && named > 1 && 2 * named >= columns.size();
  return next_to_rows || 2 * named >= width || columns[0].role == Role::axis;
}

/// Of a line that has a unit, and otherwise only dashes.
std::optional<SpectralUnit> unit_in(const OpticalColumns& columns) {
  const bool alone = !columns.empty() &&
                     std::all_of(columns.begin() + 1, columns.end(), [](const OpticalColumn& own) {
                       return own.role == Role::skipped;
                     });
  return alone ? columns[0].unit : std::nullopt;
}

/// Columns of text are not among a table's numbers.
OpticalColumns without_labels(OpticalColumns columns, const Cells& first_row) {
  for (std::size_t k = std::min(columns.size(), first_row.size()); k-- > 0;) {
    if (is_label(first_row[k])) columns.erase(columns.begin() + static_cast<Index>(k));
  }
  return columns;
}

class BlockReader {
 public:
  explicit BlockReader(Input& input) : input_(input) {
    for (std::string_view line; input.read_line(line);) lines_.emplace_back(line);
  }

  std::vector<OpticalBlock> read() {
    LineList above;
    LineList rows;
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      if (is_row(line)) {
        rows.push_back(line);
      } else if (!is_empty_row(uncommented(lines_[line])) && !is_rule(uncommented(lines_[line]))) {
        if (!rows.empty() && !ends_rows(line, rows.back())) continue;
        if (!rows.empty()) add(std::exchange(above, {}), std::exchange(rows, {}));
        above.push_back(line);
      }
    }
    if (!rows.empty()) add(above, rows);
    if (blocks_.empty()) throw InputError("{} holds no numbers", input_.name());
    for (const std::size_t line : rows.empty() ? above : LineList()) skip(line);
    return std::move(blocks_);
  }

 private:
  [[nodiscard]] std::string place(std::size_t line) const {
    return input_.place(static_cast<Index>(line) + 1);
  }
  [[nodiscard]] std::size_t width_at(std::size_t line) const {
    return width_of(lines_[line], separator_of(lines_[line]));
  }

  [[nodiscard]] Cells cells_at(std::size_t line) const {
    Cells cells;
    split_cells(lines_[line], separator_of(lines_[line]), cells);
    return cells;
  }
  /// In a spreadsheet, a row may start with a label.
  [[nodiscard]] bool is_row(std::size_t line) const {
    if (is_data_row(lines_[line])) return true;
    if (is_blank_or_comment(lines_[line])) return false;
    const Cells cells = cells_at(line);
    return separator_of(lines_[line]) != ' ' && cells.size() > 2 &&
           std::all_of(cells.begin() + 1, cells.end(), is_number);
  }
  [[noreturn]] void refuse_row(std::size_t line) const {
    throw InputError("{}: {} is no row of numbers", place(line), excerpt(lines_[line]));
  }

  [[nodiscard]] bool ends_rows(std::size_t line, std::size_t last_row) const {
    if (is_blank_or_comment(lines_[line]))
      return understood(optical_columns(names_part(lines_[line]), width_at(last_row)));
    if (stands_for_number(cells_at(line)[0])) refuse_row(line);
    return true;
  }

  /// Below some rows, text as wide as they are may be a damaged one, which must not vanish.
  void skip(std::size_t line) const {
    if (is_blank_or_comment(lines_[line])) return;
    const Cells cells = cells_at(line);
    if (!blocks_.empty() && cells.size() == width_ && std::ranges::any_of(cells, stands_for_number))
      refuse_row(line);
    warn("{}: {} is skipped as a title; a comment starts with #", place(line),
         excerpt(lines_[line]));
  }

  [[nodiscard]] Array numbers_in(const LineList& rows) const {
    std::string text;
    for (std::size_t line = rows[0]; line <= rows.back(); ++line) text += lines_[line] + "\n";
    Input part(input_.name(), std::move(text));
    part.count_lines_after(static_cast<Index>(rows[0]));
    Array array = read_array(part);
    if (!array.ragged.empty()) throw InputError("{}", array.ragged);
    return array;
  }

  /// Of a first row that is shorter than the next, and starts with a whole number.
  [[nodiscard]] bool counts_the_others(const LineList& rows) const {
    if (rows.size() < 2 || width_at(rows[0]) >= width_at(rows[1])) return false;
    const Cells cells = cells_at(rows[0]);
    if (cells[0].find_first_not_of("0123456789") != std::string::npos) return false;
    if (cells[0] != std::to_string(rows.size() - 1)) {
      warn("{}: {} is skipped as a count of the rows, though {} follow", place(rows[0]),
           excerpt(lines_[rows[0]]), rows.size() - 1);
    }
    return true;
  }

  /// The nearest line that is a header counts.
  void add(const LineList& above, LineList rows) {
    if (counts_the_others(rows)) rows.erase(rows.begin());
    OpticalBlock block{.place = blocks_.empty() ? input_.name() : place(rows[0]),
                       .rows = numbers_in(rows)};
    width_ = width_at(rows[0]);
    bool next_to_rows = true;
    for (std::size_t k = above.size(); k-- > 0;) {
      const std::string& line = lines_[above[k]];
      const bool plain = !is_blank_or_comment(line);
      const OpticalColumns columns = optical_columns(names_part(line), width_);
      if (std::ranges::count(columns, Role::skipped, &OpticalColumn::role) == std::ssize(columns))
        continue;
      if (block.columns.empty() && unit_in(columns)) {
        block.unit = unit_in(columns);
      } else if (block.columns.empty() && is_header(columns, width_, plain && next_to_rows)) {
        if (plain && std::ranges::any_of(cells_at(above[k]), is_number) && !understood(columns))
          refuse_row(above[k]);
        block.header = line;
        block.columns = without_labels(columns, cells_at(rows[0]));
      } else {
        skip(above[k]);
        next_to_rows = next_to_rows && !plain;
        if (suggests_other_columns(line.substr(0, kLongestHeader))) block.hint = line;
      }
    }
    if (!blocks_.empty() && block.columns.empty())
      throw InputError("{}: these rows follow others, and have no header", place(rows[0]));
    // The header may say only "energy" above such a line.
    if (block.unit && !block.columns.empty() && !block.columns[0].unit &&
        block.columns[0].role <= Role::axis)
      block.columns[0] = {Role::axis, block.unit};
    blocks_.push_back(std::move(block));
  }

  Input& input_;
  Cells lines_;
  std::vector<OpticalBlock> blocks_;
  /// Of the last rows.
  std::size_t width_ = 0;
};

}  // namespace

std::vector<OpticalBlock> read_optical_blocks(Input& input) { return BlockReader(input).read(); }

}  // namespace zq
