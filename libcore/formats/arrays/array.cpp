#include "formats/arrays/array.h"

#include <algorithm>

#include "formats/arrays/json_array.h"
#include "formats/arrays/matrix_market.h"
#include "formats/arrays/npy.h"
#include "formats/json/json_text.h"
#include "formats/text/numbers.h"
#include "formats/text/table.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

bool whole_numbers(const Array& array, Index column) {
  for (Index row = 0; row < array.rows; ++row) {
    if (array.at(row, column) != std::abs(std::round(array.at(row, column).real()))) return false;
  }
  return true;
}

/// `in_order` says whether the rows belong to nodes.
void drop_index_columns(Array& array, bool in_order, const std::string& file) {
  constexpr std::array<std::string_view, 5> kIndices{"node", "index", "idx", "id", "unnamed:0"};
  constexpr std::array<std::string_view, 5> kPerhaps{"i", "j", "k", "n", "row"};
  const bool grid = contains(array.names, "i") && contains(array.names, "j");
  for (Index column = std::ssize(array.names) - 1; column >= 0 && array.columns > 1; --column) {
    const std::string name = array.names[column];
    if (!whole_numbers(array, column)) continue;
    const bool counts = array.counts_rows(column);
    if (contains(kIndices, name) && in_order && !counts)
      throw InputError("{}: the column {} does not count the rows in order; sort them by it", file,
                       excerpt(name));
    if (contains(kIndices, name) || name == "body" || (counts && contains(kPerhaps, name)) ||
        (grid && (name == "i" || name == "j")))
      array.drop_column(column);
  }
}

bool counting(const std::vector<std::string>& cells) {
  std::size_t next = 0;
  return std::ranges::all_of(
      cells, [&](const std::string& cell) { return cell == std::to_string(next++); });
}

void add_row(const ColumnPlan& plan, const std::vector<std::string>& cells, const Input& input,
             Array& array) {
  std::size_t place = 0;
  located([&] { return fmt::format("{}, column {}", input.place(), place + 1); },
          [&] {
            check_array_size(array.rows + 1, std::ssize(plan.columns));
            for (const ColumnPlan::Column& column : plan.columns) {
              place = column.real;
              if (place >= cells.size()) break;
              array.values.push_back(
                  column.imaginary
                      ? Complex(parse_real(cells[place]), parse_real(cells[*column.imaginary]))
                      : parse_complex(cells[place]));
              array.complex = array.complex || column.imaginary || array.values.back().imag() != 0;
            }
            if (plan.zero && parse_real(cells[place = *plan.zero]) != 0)
              throw InputError("z is not 0, and the geometry is a curve in the plane");
          });
}

Array read_table(Input& input, const ColumnChoice& choice) {
  TableReader table(
      input,
      {choice.names.begin(), choice.names.begin() + std::min<Index>(std::ssize(choice.names), 2)},
      true);
  std::vector<std::string> header = table.header().empty() ? table.comment() : table.header();
  const bool comment = table.header().empty();
  Array array;
  ColumnPlan plan;
  std::vector<std::string> cells;
  bool more = table.next(cells);
  if (more && cells[0].empty() && counting({cells.begin() + 1, cells.end()})) {
    header = cells;
    more = table.next(cells);
  }
  if (more && header.size() != cells.size()) header.clear();
  if (more) plan = plan_columns(header, comment, cells.size(), choice, input.name());
  array.starts_counting = more && header.empty() && counting(cells);
  bool fractions = false;
  for (; more; more = table.next(cells), ++array.rows) {
    if (!table.ragged().empty() && !header.empty()) throw InputError("{}", table.ragged());
    fractions = fractions || (array.starts_counting && cells[0].find('.') != std::string::npos);
    add_row(plan, cells, input, array);
  }
  array.starts_counting = array.starts_counting && fractions;
  array.columns = std::ssize(plan.columns);
  if (array.rows > 0 && choice.names.empty() && table.maybe_decimal_commas()) {
    throw InputError(
        "{} is ambiguous: rows such as 1,5 may be two columns or one with a decimal comma; add a "
        "header, or write 1.5 or 1, 5",
        input.name());
  }
  if (!table.ragged().empty())
    return {.rows = std::ssize(array.values),
            .columns = 1,
            .complex = array.complex,
            .values = std::move(array.values),
            .ragged = table.ragged()};
  for (Index row = 0; plan.angle_unit && row < array.rows; ++row) {
    const Complex radius = array.at(row, 0);
    const Complex angle = array.at(row, 1) * *plan.angle_unit;
    array.at(row, 0) = radius * std::cos(angle);
    array.at(row, 1) = radius * std::sin(angle);
  }
  for (std::size_t k = 0; !header.empty() && k < plan.columns.size(); ++k)
    array.names.push_back(plan.columns[k].name);
  drop_index_columns(array, choice.names.empty(), input.name());
  return array;
}

}  // namespace

Vectors Array::vectors(Index first, int dimension) const {
  Vectors result(rows);
  for (int c = 0; c < dimension; ++c) {
    for (Index row = 0; row < rows; ++row) {
      if (at(row, first + c).imag() != 0)
        throw InputError("row {} has a complex coordinate", row + 1);
      result.axis[c][row] = at(row, first + c).real();
    }
  }
  return result;
}

Field Array::field(Index first, Index count) const {
  Field result;
  result.reserve(rows * count);
  for (Index row = 0; row < rows; ++row) {
    result.insert(result.end(), values.begin() + row * columns + first,
                  values.begin() + row * columns + first + count);
  }
  return result;
}

Array Array::paired(Index first) const {
  Array result{rows, first + (columns - first) / 2, true, {}};
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; column += column < first ? 1 : 2) {
      result.values.emplace_back(at(row, column).real(),
                                 column < first ? 0 : at(row, column + 1).real());
    }
  }
  return result;
}

void Array::transpose() {
  const Field old = values;
  std::swap(rows, columns);
  for (Index k = 0; k < std::ssize(old); ++k) at(k % rows, k / rows) = old[k];
  names.clear();
}

void Array::drop_first_row() {
  values.erase(values.begin(), values.begin() + columns);
  --rows;
  starts_counting = false;
}

void Array::drop_column(Index column) {
  Index kept = 0;
  for (Index k = 0; k < rows * columns; ++k) {
    if (k % columns != column) values[kept++] = values[k];
  }
  values.resize(kept);
  --columns;
  if (!names.empty()) names.erase(names.begin() + column);
}

bool Array::counts_rows(Index column) const {
  for (Index row = 0; row < rows; ++row) {
    if (at(row, column) != static_cast<double>(row + (at(0, column) == 1.0 ? 1 : 0))) return false;
  }
  return true;
}

void check_array_size(Index rows, Index columns) {
  if (columns > 0 && rows > limits::kDenseEntries / columns) {
    throw InputError("{} x {} entries are above the limit of {}", rows, columns,
                     limits::kDenseEntries);
  }
}

Array read_array(Input& input, const ColumnChoice& choice) {
  const PhaseTimer timer(Phase::read);
  Array array = blaming("reading " + input.name() + "; give fewer numbers", [&] {
    if (is_npy(input)) return read_npy(input);
    if (is_matrix_market(input)) return read_dense_matrix(input);
    return find_json(input) ? read_json_array(input) : read_table(input, choice);
  });
  if (array.values.empty()) throw InputError("{} holds no numbers", input.name());
  return array;
}

}  // namespace zq
