#include "io/table.h"

#include <algorithm>

#include "io/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

using Cells = std::vector<std::string>;

/// Splits a line, in which cells may be quoted. Returns false if it ends within quotes.
bool split_cells(std::string_view line, char separator, Cells& cells) {
  const bool blanks = separator == ' ';
  if (blanks) line = trim(line);
  cells.assign(1, "");
  bool quoted = false;
  bool fresh = true;
  for (std::size_t k = 0; k < line.size() && std::ssize(cells) <= limits::kFields; ++k) {
    const char c = line[k];
    if (quoted && c == '"' && line.substr(k + 1, 1) == "\"") {
      cells.back() += line[++k];
    } else if (c == '"' && (quoted || fresh)) {
      quoted = !quoted;
      fresh = false;
    } else if (!quoted && (c == separator || (blanks && c == '\t'))) {
      if (!blanks || !fresh) cells.emplace_back();
      fresh = true;
    } else if (!fresh || (c != ' ' && c != '\t')) {
      cells.back() += c;
      fresh = false;
    }
  }
  for (std::string& cell : cells) cell.resize(cell.find_last_not_of(" \t") + 1);
  return !quoted;
}

std::string with_decimal_point(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  return cell;
}

/// A lone i or j is a column's name.
bool is_number(const std::string& cell) {
  return cell.find_first_of("0123456789nN") != std::string::npos &&
         try_complex(with_decimal_point(cell));
}

/// The separator of a row of data.
char separator_of(std::string_view line) {
  Cells cells;
  const auto splits = [&](char separator) {
    return split_cells(line, separator, cells) && cells.size() > 1;
  };
  const auto loose_comma = [](const std::string& cell) {
    return cell.ends_with(',') || cell.starts_with(',');
  };
  if (splits(';')) return ';';
  // "1,5 2,5" has decimal commas, and "1, 5" or "1,2,3" has not.
  if (splits(' ') && std::all_of(cells.begin(), cells.end(), is_number) &&
      std::none_of(cells.begin(), cells.end(), loose_comma))
    return ' ';
  if (splits('\t') && std::none_of(cells.begin(), cells.end(), loose_comma)) return '\t';
  return splits(',') ? ',' : ' ';
}

/// A header may stand in a comment, as NumPy writes it.
std::string_view without_comment_mark(std::string_view line) {
  const std::string_view text = trim(line);
  return text.starts_with('#') || text.starts_with('%') ? trim(text.substr(1)) : line;
}

/// The separator under which a line names all the wanted columns.
std::optional<char> header_separator(std::string_view line, const Cells& wanted) {
  Cells cells;
  for (const char separator : {';', ',', '\t', ' '}) {
    split_cells(without_comment_mark(line), separator, cells);
    const auto named = [&](const std::string& name) {
      return std::any_of(cells.begin(), cells.end(),
                         [&](const std::string& cell) { return same_word(cell, name); });
    };
    if (!wanted.empty() && std::all_of(wanted.begin(), wanted.end(), named)) return separator;
  }
  return std::nullopt;
}

bool is_empty_row(std::string_view line) {
  return is_blank_or_comment(line) || line.find_first_not_of(" \t,;") == std::string_view::npos;
}

/// A row that starts with a number is data, unless most of it is words, as in a title.
bool is_data(std::string_view line) {
  if (is_empty_row(line)) return false;
  Cells cells;
  split_cells(line, separator_of(line), cells);
  const auto numeric = [](const std::string& cell) {
    return is_number(cell) ||
           (cell.find_first_of("0123456789") < 3 && cell.find_first_of("0123456789+-.") == 0);
  };
  const auto words = std::count_if(cells.begin(), cells.end(), [&](const std::string& cell) {
    return !cell.empty() && !numeric(cell);
  });
  return words == 0 || (numeric(cells[0]) && 2 * words <= std::ssize(cells));
}

std::size_t width_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells.size();
}

struct Layout {
  /// The lines before the first row.
  std::size_t preamble = 0;
  char separator = ' ';
  std::string header;
};

/// The last line that names the wanted columns and is no mere title or comment about them.
std::optional<Layout> named_layout(const Cells& lines, const Cells& wanted) {
  std::optional<Layout> layout;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    const std::optional<char> separator = header_separator(*line, wanted);
    if (!separator || (layout && is_blank_or_comment(*line))) continue;
    const auto row = std::find_if_not(line + 1, lines.end(), is_empty_row);
    const std::string_view header = without_comment_mark(*line);
    const bool plain = !is_blank_or_comment(*line) &&
                       (*separator != ' ' || width_of(header, ' ') == wanted.size());
    if (plain ||
        (row != lines.end() && width_of(header, *separator) == width_of(*row, *separator))) {
      layout = {static_cast<std::size_t>(line - lines.begin()) + 1, *separator,
                std::string(header)};
    }
  }
  return layout;
}

Layout find_layout(const Cells& lines, const Cells& wanted) {
  // A title may start with a number, so the search for names goes on until two rows of data meet.
  const auto rows = std::adjacent_find(
      lines.begin(), lines.end(),
      [](const std::string& a, const std::string& b) { return is_data(a) && is_data(b); });
  if (const auto layout =
          named_layout({lines.begin(), rows == lines.end() ? rows : rows + 1}, wanted))
    return *layout;

  const auto first = std::find_if(lines.begin(), lines.end(), is_data);
  Layout layout{static_cast<std::size_t>(first - lines.begin()), ' ', ""};
  if (first == lines.end()) return layout;
  layout.separator = separator_of(*first);
  const auto above =
      std::find_if_not(std::make_reverse_iterator(first), lines.rend(), is_empty_row);
  if (above == lines.rend() ||
      width_of(*above, layout.separator) != width_of(*first, layout.separator))
    return layout;

  // A line with numbers among its words is a damaged row rather than a header, and must not be
  // lost.
  Cells cells;
  split_cells(*above, layout.separator, cells);
  if (std::any_of(cells.begin(), cells.end(), is_number)) {
    layout.preamble = lines.rend() - above - 1;
  } else {
    layout.header = *above;
  }
  return layout;
}

}  // namespace

bool is_blank_or_comment(std::string_view line) {
  line = trim(line);
  // A spreadsheet's error in the first cell is a damaged row, which must not vanish.
  for (const std::string_view error :
       {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#SPILL!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.empty() || line[0] == '#' || line[0] == '%' || line[0] == '!' ||
         line.starts_with("//");
}

TableReader::TableReader(Input& input, const std::vector<std::string>& wanted) : input_(input) {
  const Cells lines = input.preview(kPreambleLines);
  const Layout layout = find_layout(lines, wanted);
  separator_ = layout.separator;
  std::string_view line;
  for (std::size_t k = 0; k < layout.preamble; ++k) input.read_line(line);
  if (layout.preamble == lines.size() && layout.header.empty() &&
      !std::all_of(lines.begin(), lines.end(), is_empty_row)) {
    throw InputError("{}: no JSON, no row of numbers{} up to here", input.place(),
                     wanted.empty() ? "" : " and no header with " + join(wanted));
  }
  if (layout.header.empty()) return;
  split_cells(layout.header, separator_, header_);
  width_ = width_of(layout.header, separator_);
  header_.resize(width_);
}

std::optional<std::size_t> TableReader::column(std::string_view name) const {
  auto found = std::find(header_.begin(), header_.end(), name);
  if (found == header_.end())
    found = std::find_if(header_.begin(), header_.end(),
                         [&](const std::string& cell) { return same_word(cell, name); });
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
  if (split_cells(line, separator_, cells)) return true;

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
  if (std::ssize(cells) > limits::kFields)
    throw InputError("{}: more than the limit of {} columns", input_.place(), limits::kFields);
  while (cells.size() > width_ && cells.back().empty()) {
    cells.pop_back();
    if (cells.empty()) throw InputError("{}: the row is empty", input_.place());
  }
  if (width_ == 0) width_ = cells.size();
  if (cells.size() != width_) {
    const bool commas = separator_ == ',' && cells.size() > width_;
    throw InputError(
        "{}: {} columns where the table has {}{}", input_.place(), cells.size(), width_,
        commas ? "; if these are decimal commas, separate the columns with semicolons" : "");
  }
  if (width_ != 2) digit_pairs_ = false;
  for (std::string& cell : cells) convert_decimal_comma(cell);
  return true;
}

}  // namespace zq
