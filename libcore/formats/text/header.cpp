#include "formats/text/header.h"

#include <algorithm>

#include "formats/text/columns.h"
#include "formats/text/text.h"

namespace zq {
namespace {

bool bracketed(const std::string& cell) {
  return cell.find_first_of("[(") == 0 && cell.find_last_of("])") + 1 == cell.size();
}

/// Between blanks, a unit in brackets belongs to the name before it.
Cells names_in(std::string_view text, char separator) {
  Cells cells;
  split_cells(text, separator, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  Cells names;
  for (const std::string& cell : cells) {
    if (separator == ' ' && bracketed(cell) && !names.empty() && !bracketed(names.back())) {
      names.back() += " " + cell;
    } else {
      names.push_back(cell);
    }
  }
  return names;
}

// A comment has separators of its own, and may introduce its names, as "columns:" does.
Cells fitting_names(const std::string& line, char separator, std::size_t width) {
  const bool comment = is_blank_or_comment(line);
  std::string_view text = uncommented(line);
  if (comment && text.find(':') != std::string_view::npos) text.remove_prefix(text.rfind(':') + 1);
  for (const char own : {separator, ',', ';', ' '}) {
    Cells names = names_in(text, own);
    // R's write.table quotes the names, and has none above the rows' labels.
    if (names.size() + 1 == width && text.starts_with('"')) names.insert(names.begin(), "");
    if (names.size() == width) return names;
    if (!comment && !names_coordinates(names_in(text, ' '))) break;
  }
  return {};
}

}  // namespace

std::string_view uncommented(std::string_view line) {
  return is_blank_or_comment(line)
             ? trim(line.substr(std::min(line.find_first_not_of("#%!/ \t"), line.size())))
             : line;
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=_+| \t,;") == std::string_view::npos &&
         (line.find("---") != std::string_view::npos || line.find('=') != std::string_view::npos);
}

bool is_units(std::string_view line, char separator) {
  const Cells cells = names_in(uncommented(line), separator);
  const auto unit = [](const std::string& cell) {
    return is_unit(cell) || (bracketed(cell) && !is_number(cell));
  };
  return std::ranges::any_of(cells, unit) &&
         std::ranges::all_of(cells, [&](const std::string& cell) {
           return unit(cell) || cell.empty() || cell == "-";
         });
}

Header find_header(std::span<const std::string> lines, char separator, std::size_t width) {
  Header found{.before = {lines.begin(), lines.end()}};
  Cells units;
  // The lines that have come since the rows, besides units, rules and empty ones.
  int comments = 0;
  int others = 0;
  for (std::size_t k = lines.size(); k-- > 0;) {
    const bool comment = is_blank_or_comment(lines[k]);
    if (is_empty_row(uncommented(lines[k])) || is_rule(uncommented(lines[k]))) continue;
    Cells names = fitting_names(lines[k], separator, width);
    if (comments + others == 0 && k > 0 && is_units(lines[k], separator)) {
      units = names_in(uncommented(lines[k]), separator);
      units.resize(width);
      continue;
    }
    const bool coordinates = names_coordinates(names);
    if (!names.empty() && std::ranges::none_of(names, stands_for_number) &&
        (coordinates || others + (comment ? comments : 0) == 0)) {
      for (std::size_t c = 0; c < units.size(); ++c) {
        if (!names[c].empty() && is_unit(units[c])) names[c] += " [" + units[c] + "]";
      }
      found = {names, comment, {lines.begin(), lines.begin() + static_cast<Index>(k)}};
      if (coordinates || !comment) break;
    }
    ++(comment ? comments : others);
  }
  return found;
}

bool mentions_polar_columns(std::span<const std::string> lines) {
  return std::ranges::any_of(lines, [](const std::string& line) {
    std::vector<std::string_view> words;
    split_words(line, words, " \t,;:#%\"");
    return names_polar_coordinates({words.begin(), words.end()});
  });
}

}  // namespace zq
