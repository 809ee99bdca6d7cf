#include "formats/text/row_layout.h"

#include <algorithm>
#include <optional>

#include "formats/text/columns.h"
#include "formats/text/header.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

bool is_spreadsheet_error(std::string_view text) {
  constexpr std::array kErrors{"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                               "#REF!", "#NAME?",  "#NULL!",  "#SPILL!"};
  return std::ranges::any_of(kErrors, [&](const char* error) { return text.starts_with(error); });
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

/// Which cells of a line are labels, and which are numbers. Empty if any is neither.
std::string kinds_of(std::string_view line) {
  Cells cells;
  split_cells(line, separator_of(line), cells);
  std::string kinds;
  for (const std::string& cell : cells) kinds += is_number(cell) ? 'n' : is_label(cell) ? 'l' : '?';
  return kinds.find('?') == std::string::npos && kinds.find('n') != std::string::npos ? kinds : "";
}

/// Rows that start with a label are told from titles by being alike, to the end of the lines.
Cells::const_iterator first_row(const Cells& lines) {
  auto first = std::ranges::find_if(lines, is_data_row);
  if (first != lines.end()) return first;
  std::string kinds;
  int rows = 0;
  for (auto line = lines.end(); line != lines.begin();) {
    if (is_empty_row(*--line)) continue;
    if (rows == 0) kinds = kinds_of(*line);
    if (kinds.empty() || kinds_of(*line) != kinds) break;
    first = line;
    ++rows;
  }
  return rows > 1 ? first : lines.end();
}

/// The last line that names the wanted columns and is no mere title or comment about them.
std::optional<RowLayout> named_layout(const Cells& lines, const Cells& wanted) {
  std::optional<RowLayout> layout;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    const std::optional<char> separator = header_separator(*line, wanted);
    if (!separator || (layout && is_blank_or_comment(*line))) continue;
    const auto row = std::find_if_not(line + 1, lines.end(), is_empty_row);
    const std::string_view header = without_comment_mark(*line);
    const bool plain = !is_blank_or_comment(*line) &&
                       (*separator != ' ' || width_of(header, ' ') == wanted.size());
    if (plain ||
        (row != lines.end() && width_of(header, *separator) == width_of(*row, *separator))) {
      layout = {static_cast<std::size_t>(line - lines.begin()) + 1,
                *separator,
                {.before = {lines.begin(), line}}};
      split_cells(header, *separator, layout->header.names);
      layout->header.names.resize(width_of(header, *separator));
    }
  }
  return layout;
}

bool is_names(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  return std::ranges::none_of(cells, stands_for_number);
}

/// The end of the imaginary part that starts at a sign with blanks after it; 0 if none does.
std::size_t spaced_imaginary_end(std::string_view line, std::size_t sign) {
  const std::size_t start = line.find_first_not_of(' ', sign + 1);
  if (start == sign + 1 || start == std::string_view::npos) return 0;
  const std::size_t end = std::min(line.find_first_of(" \t,;\")", start), line.size());
  const std::string_view word = line.substr(start, end - start);
  return !try_real(word) && try_complex(word) ? end : 0;
}

}  // namespace

bool is_blank_or_comment(std::string_view line) {
  line = trim(line);
  // Such an error in the first cell is a damaged row, which must not vanish.
  if (is_spreadsheet_error(line)) return false;
  return line.empty() || line[0] == '#' || line[0] == '%' || line[0] == '!' ||
         line.starts_with("//");
}

bool is_empty_row(std::string_view line) {
  return is_blank_or_comment(line) || line.find_first_not_of(" \t,;") == std::string_view::npos;
}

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

bool is_data_row(std::string_view line) {
  if (is_empty_row(line)) return false;
  Cells cells;
  split_cells(line, separator_of(line), cells);
  const auto numeric = [](const std::string& cell) {
    return is_number(cell) || truth_value(cell) ||
           (cell.find_first_of("0123456789") < 3 && cell.find_first_of("0123456789+-.") == 0);
  };
  const auto words = std::count_if(cells.begin(), cells.end(), [&](const std::string& cell) {
    return !cell.empty() && !numeric(cell);
  });
  return words == 0 || (numeric(cells[0]) && 2 * words <= std::ssize(cells));
}

bool split_cells(std::string_view line, char separator, Cells& cells, Index most) {
  const bool blanks = separator == ' ';
  if (blanks) line = trim(line);
  cells.assign(1, "");
  bool quoted = false;
  bool fresh = true;
  for (std::size_t k = 0; k < line.size() && std::ssize(cells) <= most; ++k) {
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

bool is_number(const std::string& cell) {
  return cell.find_first_of("0123456789nN") != std::string::npos &&
         try_complex(with_decimal_point(cell));
}

std::optional<bool> truth_value(const std::string& cell) {
  if (same_word(cell, "true")) return true;
  return same_word(cell, "false") ? std::optional(false) : std::nullopt;
}

bool stands_for_number(const std::string& cell) {
  constexpr std::array<std::string_view, 9> kWords{
      "na", "n/a", "null", "none", "missing", "nothing", "indeterminate", "inf", "infinity"};
  return is_number(cell) || truth_value(cell) || is_spreadsheet_error(cell) ||
         cell.starts_with("**") || cell == "?" || cell == "-" || cell == "--" ||
         contains(kWords, lower_case(cell));
}

bool is_label(const std::string& cell) {
  return !cell.empty() && cell.find_first_of("0123456789+-.#(") != 0 && !stands_for_number(cell);
}

std::size_t width_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells.size();
}

std::string with_plain_complex(std::string_view line) {
  std::string plain;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const std::size_t close =
        line[k] == '(' ? line.substr(k, 200).find(')') : std::string_view::npos;
    const std::size_t end = line[k] == '+' || line[k] == '-' ? spaced_imaginary_end(line, k) : 0;
    if (const auto value = close == std::string_view::npos
                               ? std::nullopt
                               : try_complex(line.substr(k, close + 1))) {
      // Fortran may put no blank between two of them.
      plain += fmt::format("{}{}{:+}i", k > 0 && line[k - 1] == ')' ? " " : "", value->real(),
                           value->imag());
      k += close;
    } else if (end > 0) {
      plain.resize(plain.find_last_not_of(' ') + 1);
      plain.append(1, line[k]).append(trim(line.substr(k + 1, end - k - 1)));
      k = end - 1;
    } else {
      plain += line[k];
    }
  }
  return plain;
}

void warn_of_title(const Input& input, std::span<const std::string> skipped) {
  const auto title = std::ranges::find_if_not(skipped, is_empty_row);
  if (title != skipped.end())
    warn("{}: {} is skipped as a title; a comment starts with #",
         input.place(input.line() + 1 + (title - skipped.begin())), excerpt(*title));
}

RowLayout find_layout(const Cells& lines, const Cells& wanted) {
  // A title may start with a number, so the search for names goes on until two rows of data meet.
  const auto rows = std::adjacent_find(
      lines.begin(), lines.end(),
      [](const std::string& a, const std::string& b) { return is_data_row(a) && is_data_row(b); });
  const std::optional<RowLayout> named =
      named_layout({lines.begin(), rows == lines.end() ? rows : rows + 1}, wanted);
  const Cells rest(lines.begin() + static_cast<Index>(named ? named->preamble : 0), lines.end());
  const auto first = first_row(rest);
  RowLayout layout = named.value_or(RowLayout());
  if (first == rest.end()) return named ? layout : RowLayout{lines.size()};
  if (!named) layout.separator = separator_of(*first);
  const std::size_t width = width_of(*first, layout.separator);
  // A line with numbers among its words is a damaged row rather than a header, and must not be
  // lost. Below a line that has the wanted names, so is any but units and rules.
  auto start = first;
  for (auto above = first; above != rest.begin();) {
    if (is_empty_row(*--above) || is_rule(*above)) continue;
    const bool fits = width_of(*above, layout.separator) == width;
    const bool overflowed = trim(*above).starts_with("**") &&
                            above->find_first_not_of("*0123456789.+-eE \t") == std::string::npos;
    if (is_units(*above, layout.separator) ||
        (!named && !overflowed && (!fits || is_names(*above, layout.separator))))
      break;
    start = above;
  }
  layout.preamble += start - rest.begin();
  const Header header =
      find_header(std::span(lines).first(layout.preamble), layout.separator, width);
  if (!named || names_coordinates(header.names)) layout.header = header;
  layout.header.in_comment = layout.header.in_comment && !named;
  return layout;
}

}  // namespace zq
