#include "formats/array.h"

#include <algorithm>

#include "formats/json_array.h"
#include "formats/json_text.h"
#include "formats/matrix_market.h"
#include "formats/npy.h"
#include "formats/numbers.h"
#include "formats/table.h"
#include "formats/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

/// A column of the result: the table's column for its real part, and perhaps for its imaginary
/// part.
struct Source {
  std::size_t real;
  std::optional<std::size_t> imaginary;
};

bool complex_pair(const std::string& first, const std::string& second) {
  const std::string re = lower_case(first);
  const std::string im = lower_case(second);
  if (re == "real" && (im == "imag" || im == "imaginary")) return true;
  return (re == "re" || re.ends_with("_re")) && im == re.substr(0, re.size() - 2) + "im";
}

std::vector<Source> choose_columns(const TableReader& table, const ColumnChoice& choice,
                                   std::size_t width) {
  const std::vector<std::string>& header = table.header();
  const bool named =
      choice.names.size() >= 2 && table.column(choice.names[0]) && table.column(choice.names[1]);
  std::vector<Source> sources;
  std::vector<bool> used(width);
  for (const std::string& name : choice.names) {
    const auto column = table.column(name);
    if (!named || !column) continue;
    sources.push_back({*column, std::nullopt});
    used[*column] = true;
  }
  for (std::size_t k = 0; (!named || choice.others) && k < width; ++k) {
    // A column without a name is a data frame's index.
    if (used[k] || (!header.empty() && header[k].empty())) continue;
    sources.push_back({k, std::nullopt});
    if (k + 1 < header.size() && complex_pair(header[k], header[k + 1]))
      sources.back().imaginary = ++k;
  }
  return sources;
}

Array read_table(Input& input, const ColumnChoice& choice) {
  TableReader table(input, {choice.names.begin(),
                            choice.names.begin() + std::min<Index>(std::ssize(choice.names), 2)});
  Array array;
  std::vector<Source> sources;
  for (std::vector<std::string> cells; table.next(cells); ++array.rows) {
    if (array.rows == 0) sources = choose_columns(table, choice, cells.size());
    for (const Source& source : sources) {
      located(
          [&] { return fmt::format("{}, column {}", input.place(), source.real + 1); },
          [&] {
            check_array_size(array.rows + 1, std::ssize(sources));
            array.values.push_back(source.imaginary ? Complex(parse_real(cells[source.real]),
                                                              parse_real(cells[*source.imaginary]))
                                                    : parse_complex(cells[source.real]));
            array.complex = array.complex || source.imaginary || array.values.back().imag() != 0;
          });
    }
  }
  array.columns = std::ssize(sources);
  array.named = !table.header().empty();
  if (array.rows > 0 && choice.names.empty() && table.maybe_decimal_commas()) {
    throw InputError(
        "{} is ambiguous: rows such as 1,5 may be two columns or one with a decimal comma; add a "
        "header, or write 1.5 or 1, 5",
        input.name());
  }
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

void check_array_size(Index rows, Index columns) {
  if (columns > 0 && rows > limits::kDenseEntries / columns) {
    throw InputError("{} x {} entries are above the limit of {}", rows, columns,
                     limits::kDenseEntries);
  }
}

Array read_array(Input& input, const ColumnChoice& choice) {
  const PhaseTimer timer(Phase::read);
  Array array;
  if (is_npy(input)) {
    array = read_npy(input);
  } else if (is_matrix_market(input)) {
    array = read_dense_matrix(input);
  } else {
    array = find_json(input) ? read_json_array(input) : read_table(input, choice);
  }
  if (array.values.empty()) throw InputError("{} holds no numbers", input.name());
  return array;
}

}  // namespace zq
