#include "formats/arrays/array.h"

#include <algorithm>

#include "formats/arrays/airfoil.h"
#include "formats/arrays/braced_list.h"
#include "formats/arrays/json_array.h"
#include "formats/arrays/matrix_market.h"
#include "formats/arrays/named_json.h"
#include "formats/arrays/npy.h"
#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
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

Complex cell_value(const std::string& cell) {
  const std::optional<bool> truth = truth_value(cell);
  return truth ? Complex(*truth ? 1 : 0) : parse_complex(cell);
}

/// Takes out of a plan the columns whose first cell is a label, and returns their places.
std::vector<std::size_t> drop_labels(ColumnPlan& plan, const Cells& first,
                                     const ColumnChoice& choice) {
  std::vector<std::size_t> places;
  std::erase_if(plan.columns, [&](const ColumnPlan::Column& column) {
    const bool label =
        is_label(first[column.real]) && !column.imaginary && !contains(choice.names, column.name);
    if (label) places.push_back(column.real);
    return label;
  });
  return places;
}

/// A column that has both labels and numbers is damaged. Its first cell is blamed.
void check_labels(const std::vector<std::size_t>& places, const Cells& first, const Cells& cells,
                  const std::string& row) {
  for (const std::size_t place : places) {
    if (place < cells.size() && is_number(cells[place]))
      throw InputError("{}, column {}: {} is not a number", row, place + 1, excerpt(first[place]));
  }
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
                      : cell_value(cells[place]));
              array.complex = array.complex || column.imaginary || array.values.back().imag() != 0;
            }
            if (plan.zero && parse_real(cells[place = *plan.zero]) != 0)
              throw InputError("z is not 0, and the geometry is a curve in the plane");
          });
}

/// The one way from a header and rows of cells to an array.
class TableBuilder {
 public:
  TableBuilder(const Input& input, const ColumnChoice& choice, Cells header, bool comment,
               Cells first)
      : input_(input),
        choice_(choice),
        header_(std::move(header)),
        first_(std::move(first)),
        first_place_(input.place()) {
    if (header_.size() != first_.size()) header_.clear();
    plan_ = plan_columns(header_, comment, first_.size(), choice, input.name());
    labels_ = drop_labels(plan_, first_, choice);
    array_.columns = std::ssize(plan_.columns);
  }

  [[nodiscard]] bool has_header() const { return !header_.empty(); }

  void add(const Cells& cells) {
    check_labels(labels_, first_, cells, first_place_);
    fractions_ = fractions_ || cells[0].find('.') != std::string::npos;
    add_row(plan_, cells, input_, array_);
    ++array_.rows;
  }

  /// `ragged` is the error of a table whose lines differ in length.
  Array take(const std::string& ragged) {
    for (const std::size_t place : labels_) {
      if (array_.rows == 1 && !has_header())
        check_labels({place}, first_, Cells(place + 1, "0"), first_place_);
      warn("{}: column {} holds text, and is skipped", input_.name(), place + 1);
    }
    if (!ragged.empty()) {
      return {.rows = std::ssize(array_.values),
              .columns = 1,
              .complex = array_.complex,
              .values = std::move(array_.values),
              .ragged = ragged};
    }
    array_.starts_counting = !has_header() && counting(first_) && fractions_;
    for (Index row = 0; plan_.angle_unit && row < array_.rows; ++row) {
      if (array_.columns == 1) {
        array_.at(row, 0) *= *plan_.angle_unit;
        continue;
      }
      const Complex radius = array_.at(row, 0);
      const Complex angle = array_.at(row, 1) * *plan_.angle_unit;
      array_.at(row, 0) = radius * std::cos(angle);
      array_.at(row, 1) = radius * std::sin(angle);
    }
    for (std::size_t k = 0; has_header() && k < plan_.columns.size(); ++k)
      array_.names.push_back(plan_.columns[k].name);
    if (!choice_.indices) drop_index_columns(array_, choice_.names.empty(), input_.name());
    return std::move(array_);
  }

 private:
  const Input& input_;
  const ColumnChoice& choice_;
  Cells header_;
  Cells first_;
  std::string first_place_;
  ColumnPlan plan_;
  std::vector<std::size_t> labels_;
  bool fractions_ = false;
  Array array_;
};

Array read_table(Input& input, const ColumnChoice& choice) {
  TableReader table(
      input,
      {choice.names.begin(), choice.names.begin() + std::min<Index>(std::ssize(choice.names), 2)},
      true);
  Cells header = table.header().empty() ? table.comment() : table.header();
  Cells cells;
  bool more = table.next(cells);
  // pandas writes ",0,1" above an index that counts the rows. A row that lost a number may look
  // alike.
  const bool numbered = more && table.header().empty() && cells[0].empty() &&
                        counting({cells.begin() + 1, cells.end()});
  bool in_doubt = false;
  if (numbered) {
    header = cells;
    more = table.next(cells);
  }
  if (!more) return {};
  TableBuilder builder(input, choice, header, table.header().empty(), cells);
  for (Index row = 0; more; more = table.next(cells), ++row) {
    if (!table.ragged().empty() && builder.has_header()) throw InputError("{}", table.ragged());
    builder.add(cells);
    in_doubt = in_doubt || (numbered && is_number(cells[0]) && cells[0] != std::to_string(row));
  }
  if (in_doubt) {
    warn(
        "{}: {} is read as a header, and column 1 is dropped as an index though it does not count "
        "the rows; if that line is a row, give its first number",
        input.name(), excerpt(join(header, ",")));
  }
  if (choice.names.empty() && table.maybe_decimal_commas()) {
    throw InputError(
        "{} is ambiguous: rows such as 1,5 may be two columns or one with a decimal comma; add a "
        "header, or write 1.5 or 1, 5",
        input.name());
  }
  return builder.take(table.ragged());
}

Array read_json_table(Input& input, const ColumnChoice& choice) {
  const JsonTable table = read_named_json(input);
  if (table.rows.empty()) return {};
  TableBuilder builder(input, choice, table.names, false, table.rows[0]);
  for (const Cells& row : table.rows) builder.add(row);
  return builder.take("");
}

Array read_as(Input& input, FileLayout layout, const ColumnChoice& choice) {
  switch (layout) {
    case FileLayout::npy:
      return read_npy(input);
    case FileLayout::matrix_market:
      return read_dense_matrix(input);
    case FileLayout::braced_list:
      return read_braced_list(input);
    case FileLayout::json_list:
      return read_json_array(input);
    case FileLayout::json_table:
    case FileLayout::json_object:
      return read_json_table(input, choice);
    case FileLayout::airfoil_loop:
    case FileLayout::airfoil_sides:
      return read_airfoil(input, layout);
    default:
      return read_table(input, choice);
  }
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

Array read_array(Input& input, const ColumnChoice& choice, Content content) {
  const PhaseTimer timer(Phase::read);
  Array array = blaming("reading " + input.name() + "; give fewer numbers",
                        [&] { return read_as(input, layout_of(input, content), choice); });
  if (array.values.empty()) throw InputError("{} holds no numbers", input.name());
  return array;
}

}  // namespace zq
