#pragma once

#include <string>
#include <string_view>
#include <vector>

// Tells the titles, comments, header and separator of a table from its rows.
namespace zq {

using Cells = std::vector<std::string>;

/// How far into a file a header, a banner or the start of JSON is looked for.
inline constexpr std::size_t kPreambleLines = 200;

/// Whether a line is empty or starts with #, %, ! or //.
bool is_blank_or_comment(std::string_view line);
/// The same, or it has only separators.
bool is_empty_row(std::string_view line);

/// Splits a line, in which cells may be quoted. Returns false if it ends within quotes.
bool split_cells(std::string_view line, char separator, Cells& cells);
/// The number of cells, without empty ones at the end.
std::size_t width_of(std::string_view line, char separator);

std::string with_decimal_point(std::string cell);
/// With a decimal point or a decimal comma. A lone i or j is a column's name.
bool is_number(const std::string& cell);

struct RowLayout {
  /// The lines before the first row.
  std::size_t preamble = 0;
  /// ' ' stands for any run of blanks.
  char separator = ' ';
  std::string header;
};

/// From a table's first lines, by the rules that TableReader states.
RowLayout find_layout(const Cells& lines, const Cells& wanted);

}  // namespace zq
