#pragma once

#include <optional>

#include "formats/streams/input.h"

namespace zq {

/// Reads rows of cells, separated by commas, semicolons, tabs or spaces. Titles, comments and empty
/// rows are skipped. Unless commas separate the cells, a comma in a number is a decimal comma.
class TableReader {
 public:
  /// A line that names all of `wanted`, in any letter case, is the header. Otherwise the table
  /// starts at the first row of numbers, and a line of as many words before it is the header.
  /// A table of `numbers` may have complex ones with blanks or commas, and lines of any length.
  TableReader(Input& input, const std::vector<std::string>& wanted, bool numbers = false);

  /// Empty without a header.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  /// Without one, the words of a comment that may name the columns.
  [[nodiscard]] const std::vector<std::string>& comment() const { return comment_; }
  /// Numbers without a header may be wrapped over lines. This is the error for a caller who needs
  /// rows.
  [[nodiscard]] const std::string& ragged() const { return ragged_; }
  [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const;

  /// The next row, with decimal points for decimal commas; false at the end. Refuses a row of
  /// another length.
  bool next(std::vector<std::string>& cells);

  /// Whether the rows so far could be one column with decimal commas as well as two columns.
  [[nodiscard]] bool maybe_decimal_commas() const {
    return separator_ == ',' && header_.empty() && digit_pairs_;
  }

 private:
  bool read_row(std::vector<std::string>& cells);
  void convert_decimal_comma(std::string& cell);

  Input& input_;
  bool numbers_;
  char separator_ = ' ';
  std::vector<std::string> comment_;
  std::string ragged_;
  std::vector<std::string> header_;
  std::size_t width_ = 0;
  bool digit_pairs_ = true;
  bool saw_decimal_comma_ = false;
  bool saw_decimal_point_ = false;
};

}  // namespace zq
