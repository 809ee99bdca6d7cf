#pragma once

#include "formats/streams/input.h"
#include "support/limits.h"

#include <span>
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

/// A row that starts with a number is data, unless most of it is words, as in a title.
bool is_data_row(std::string_view line);
/// Of a row of data.
char separator_of(std::string_view line);

/// Splits a line, in which cells may be quoted. Returns false if it ends within quotes.
bool split_cells(std::string_view line, char separator, Cells& cells, Index most = limits::kFields);
/// The number of cells, without empty ones at the end.
std::size_t width_of(std::string_view line, char separator);

std::string with_decimal_point(std::string cell);
/// With a decimal point or a decimal comma. A lone i or j is a column's name.
bool is_number(const std::string& cell);

/// Of true or false, in any letter case.
std::optional<bool> truth_value(const std::string& cell);
/// Also what programs write for a number that they do not have, or that does not fit its field.
bool stands_for_number(const std::string& cell);
/// Whether a cell is text, and no damaged number.
bool is_label(const std::string& cell);

/// The line with each complex number as one word, without the blanks of 1 + 2i or the comma of
/// (1,2).
std::string with_plain_complex(std::string_view line);

/// Names the first of the lines that is skipped, unless it is empty or a comment.
void warn_of_title(const Input& input, std::span<const std::string> skipped);

/// The names of a table's columns, and where they stand.
struct Header {
  /// Empty if no line gives them. A name has its unit after it, in brackets.
  Cells names{};
  /// A comment may say anything, so only what is understood of it counts.
  bool in_comment = false;
  /// The lines before it, or without a header all before the rows.
  Cells before{};
};

struct RowLayout {
  /// The lines before the first row.
  std::size_t preamble = 0;
  /// ' ' stands for any run of blanks.
  char separator = ' ';
  Header header{};
};

/// From a table's first lines, by the rules that TableReader states.
RowLayout find_layout(const Cells& lines, const Cells& wanted);

}  // namespace zq
