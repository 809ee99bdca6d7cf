#include "formats/arrays/airfoil.h"

#include <algorithm>

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// x + iy, if the line has just those.
std::optional<Complex> airfoil_point(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words);
  if (words.size() != 2) return std::nullopt;
  const std::optional<double> x = try_real(words[0]);
  const std::optional<double> y = try_real(words[1]);
  return x && y && std::isfinite(*x + *y) ? std::optional(Complex(*x, *y)) : std::nullopt;
}

/// Lednicer's first row counts the points of the two sides.
bool counts_sides(Complex row) {
  return row.imag() > 1 && row.real() > 1 && row.real() == std::round(row.real()) &&
         row.imag() == std::round(row.imag());
}

}  // namespace

// An airfoil lies along its chord, from x = 0 on. A table with a header of coordinates is left to
// that header.
FileLayout airfoil_layout(const Cells& lines) {
  constexpr std::size_t kFewestPoints = 10;
  Field points;
  std::vector<std::string_view> words;
  for (const std::string& line : lines) {
    if (const auto point = airfoil_point(line)) points.push_back(*point);
    split_words(line, words, " \t#%");
    if (points.empty() && names_coordinates({words.begin(), words.end()})) return FileLayout::table;
  }
  if (points.size() < kFewestPoints) return FileLayout::table;
  const bool sides = counts_sides(points[0]) && std::abs(points[1]) < 0.1;
  if (sides) points.erase(points.begin());
  const double chord = sides
                           ? std::ranges::max(points, {}, [](Complex p) { return p.real(); }).real()
                           : points[0].real();
  const bool slender = std::ranges::all_of(points, [&](Complex point) {
    return std::abs(point.real() - chord / 2) < 0.6 * chord && std::abs(point.imag()) < chord / 2;
  });
  const bool has_nose =
      std::ranges::any_of(points, [&](Complex p) { return p.real() < 0.9 * chord; });
  if (!slender || !has_nose) return FileLayout::table;
  return sides ? FileLayout::airfoil_sides : FileLayout::airfoil_loop;
}

// Notes may follow the points. A line that points follow, or that starts like one, is a damaged
// row.
Array read_airfoil(Input& input, FileLayout layout) {
  Field points;
  std::string note;
  std::vector<std::string_view> words;
  for (std::string_view line; input.read_line(line);) {
    const std::optional<Complex> point = airfoil_point(line);
    if (is_empty_row(line) || (!point && !note.empty())) continue;
    split_words(line, words);
    const std::string place = point ? "" : input.place() + ": " + excerpt(line);
    if (point ? !note.empty() : words.size() <= 2 && try_real(words[0]))
      throw InputError("{} is no row of x and y", point ? note : place);
    if (point) points.push_back(*point);
    if (!point && !points.empty()) note = place;
  }
  if (!note.empty()) warn("{} and what follows are skipped as notes", note);
  if (layout == FileLayout::airfoil_sides) {
    const Complex counts = points[0];
    points.erase(points.begin());
    if (counts.real() + counts.imag() != static_cast<double>(points.size())) {
      throw InputError("{} counts {} and {} points for the airfoil's two sides, and has {}",
                       input.name(), counts.real(), counts.imag(), points.size());
    }
    const auto second = points.begin() + static_cast<Index>(counts.real());
    std::reverse(points.begin(), second);
    if (*second == second[-1]) points.erase(second);
  }
  Array table{std::ssize(points), 2, false, {}};
  for (const Complex point : points)
    table.values.insert(table.values.end(), {point.real(), point.imag()});
  return table;
}

}  // namespace zq
