#include "files/fields/body_values.h"

#include <algorithm>
#include <numeric>

#include "formats/arrays/array.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

std::optional<Index> column_called(const Array& array, std::string_view name) {
  const auto found = std::ranges::find(array.names, name);
  return found == array.names.end() ? std::nullopt : std::optional(found - array.names.begin());
}

/// The rows in the order of a column that has each number from 0 or from 1 once; else empty.
std::vector<Index> rows_by(const Array& array, Index column) {
  std::vector<Index> rows(array.rows);
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::sort(rows, {}, [&](Index row) { return array.at(row, column).real(); });
  const double first = array.at(rows[0], column) == 1.0 ? 1 : 0;
  for (Index k = 0; k < array.rows; ++k) {
    if (array.at(rows[k], column) != first + static_cast<double>(k)) return {};
  }
  return rows;
}

/// Sorts the rows by a column that numbers the bodies, and drops that.
void sort_by_body(Array& array, const std::string& file) {
  for (const std::string_view name :
       {"body", "id", "idx", "node", "unnamed:0", "row", "i", "index"}) {
    const std::optional<Index> column = column_called(array, name);
    if (!column || array.columns == 1) continue;
    const std::vector<Index> rows = rows_by(array, *column);
    // The last name may also be the refractive index.
    if (name == "index" && (rows.empty() || *column > 0)) return;
    if (rows.empty())
      throw InputError("{}: the column {} must have each body's number once, from 0 on", file,
                       name);
    const Array given = array;
    for (Index k = 0; k < std::ssize(array.values); ++k)
      array.values[k] = given.at(rows[k / array.columns], k % array.columns);
    return array.drop_column(*column);
  }
}

}  // namespace

Field read_body_values(const std::string& path, const std::string& name) {
  Input input(path);
  Array array = read_array(input, {.names = {}, .indices = true});
  sort_by_body(array, input.name());
  if (const auto own = column_called(array, name)) return array.field(*own, 1);
  const auto n = column_called(array, "n");
  const auto k = column_called(array, "k");
  if (n && k && array.columns == 2 && !array.complex && name == "index") {
    Field indices;
    for (Index row = 0; row < array.rows; ++row)
      indices.emplace_back(array.at(row, *n).real(), array.at(row, *k).real());
    return indices;
  }
  if (array.columns > 1 && (array.rows > 1 || n || k)) {
    throw InputError("{} has {} columns; give one number for each body, or call a column {}",
                     input.name(), array.columns, name);
  }
  return array.values;
}

}  // namespace zq
