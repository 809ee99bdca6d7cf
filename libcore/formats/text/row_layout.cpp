#include "formats/text/row_layout.h"

#include <algorithm>
#include <optional>

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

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
      layout = {static_cast<std::size_t>(line - lines.begin()) + 1, *separator,
                std::string(header)};
    }
  }
  return layout;
}

/// What programs write for a number that they do not have, or that does not fit its field.
bool stands_for_number(const std::string& cell) {
  constexpr std::array<std::string_view, 9> kWords{
      "na", "n/a", "null", "none", "missing", "nothing", "indeterminate", "inf", "infinity"};
  return is_number(cell) || cell.starts_with("**") || cell == "?" || cell == "-" || cell == "--" ||
         contains(kWords, lower_case(cell));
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
  // A spreadsheet's error in the first cell is a damaged row, which must not vanish.
  for (const std::string_view error :
       {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#SPILL!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.empty() || line[0] == '#' || line[0] == '%' || line[0] == '!' ||
         line.starts_with("//");
}

bool is_empty_row(std::string_view line) {
  return is_blank_or_comment(line) || line.find_first_not_of(" \t,;") == std::string_view::npos;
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
      [](const std::string& a, const std::string& b) { return is_data(a) && is_data(b); });
  if (const auto layout =
          named_layout({lines.begin(), rows == lines.end() ? rows : rows + 1}, wanted))
    return *layout;

  const auto first = std::find_if(lines.begin(), lines.end(), is_data);
  RowLayout layout{static_cast<std::size_t>(first - lines.begin()), ' ', ""};
  if (first == lines.end()) return layout;
  layout.separator = separator_of(*first);
  const std::size_t width = width_of(*first, layout.separator);
  const auto start = std::make_reverse_iterator(first);
  const auto blank = [](const std::string& line) { return trim(line).empty(); };
  if (const auto above = std::find_if_not(start, lines.rend(), blank);
      above != lines.rend() && is_blank_or_comment(*above)) {
    const std::string_view text = without_comment_mark(*above);
    const char separator = text.find(',') != std::string_view::npos ? ','
                           : layout.separator == ';'                ? ';'
                                                                    : ' ';
    if (width_of(text, separator) == width && is_names(text, separator)) layout.comment = text;
  }
  // A line with numbers among its words is a damaged row rather than a header, and must not be
  // lost.
  for (auto above = start; above != lines.rend(); ++above) {
    if (is_empty_row(*above)) continue;
    const bool fits = width_of(*above, layout.separator) == width;
    const bool overflowed = trim(*above).starts_with("**") &&
                            above->find_first_not_of("*0123456789.+-eE \t") == std::string::npos;
    if (!overflowed && (!fits || is_names(*above, layout.separator))) {
      if (fits && layout.preamble == static_cast<std::size_t>(first - lines.begin()))
        layout.header = *above;
      break;
    }
    layout.preamble = lines.rend() - above - 1;
  }
  return layout;
}

}  // namespace zq
