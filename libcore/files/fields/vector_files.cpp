#include "files/fields/vector_files.h"

#include <algorithm>
#include <filesystem>
#include <tuple>

#include "files/fields/grid_readings.h"
#include "formats/arrays/array.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Empty unless the text is numbers between commas, and names no file.
std::optional<Field> number_list(const std::string& source) {
  if (std::error_code error;
      std::filesystem::exists(source, error) && !std::filesystem::is_directory(source, error))
    return std::nullopt;
  const std::vector<std::string> words =
      try_complex(source) && source.starts_with('(') ? std::vector{source} : split(source, ',');
  if (!std::all_of(words.begin(), words.end(),
                   [](const std::string& word) { return try_complex(word).has_value(); }))
    return std::nullopt;
  Field values;
  for (const std::string& word : words) values.push_back(parse_complex(word));
  return values;
}

std::optional<NodeFields> constant_field(const std::string& source, Index nodes, Index components) {
  const std::optional<Field> value = number_list(source);
  if (!value) return std::nullopt;
  if (value->size() != 1 && std::ssize(*value) != components) {
    throw InputError("the constant {} has {} components, and the kernel takes {}", source,
                     value->size(), components);
  }
  return NodeFields{{shifted(Field(nodes * components), *value)}, !is_real(*value), false};
}

/// Whether each slice along the first axis varies along one other axis at most, as mgrid's and
/// meshgrid's do.
bool is_product_grid(const Array& array) {
  const Index slice = std::ssize(array.values) / array.shape[0];
  for (Index first = 0; first < std::ssize(array.values); first += slice) {
    int varying = 0;
    for (Index axis = 1, stride = slice; axis < std::ssize(array.shape); ++axis) {
      stride /= array.shape[axis];
      bool varies = false;
      for (Index k = first; k < first + slice; ++k) {
        const Index along = (k - first) / stride % array.shape[axis];
        varies = varies || array.values[k] != array.values[k - along * stride];
      }
      varying += varies ? 1 : 0;
    }
    if (varying > 1) return false;
  }
  return true;
}

/// A point's numbers run along an array's last axis if its length is among the `widths`, and else
/// along its first. Where both fit, only a grid of coordinates takes the first.
void orient_points(Array& array, const std::vector<Index>& widths, const std::string& file) {
  const bool table = array.shape.empty();
  const Index first = table ? array.rows : array.shape[0];
  if (!contains(widths, first) || !array.names.empty()) return;
  if (contains(widths, array.columns) && !(!table && is_product_grid(array))) {
    if (!table)
      warn(
          "{}: its last axis is taken for the coordinates; if they run along its first, move that "
          "to the end",
          file);
    return;
  }
  // So few numbers could as well be rows with a column too many.
  if (table && array.columns > 1 && array.columns <= 2 * widths.front()) {
    if (first != widths.front() || largest_size(array.field(array.columns - 1, 1)) == 0) return;
    warn("{}: each of its {} columns is read as a point", file, array.columns);
  }
  std::tie(array.rows, array.columns) = std::pair(first, std::ssize(array.values) / first);
  array.transpose();
}

/// Reads points, whose numbers should come to one of the `widths`.
Array read_points(Input& input, const ColumnChoice& choice, const std::vector<Index>& widths) {
  Array array = read_array(input, choice);
  if (!array.ragged.empty()) throw InputError("{}", array.ragged);
  // In the plane, a point alone may be one complex number.
  if (array.complex && widths.front() == 2 && array.names.size() < 2) {
    Array parts{std::ssize(array.values), 2, false, {}};
    for (const Complex value : array.values) append(parts.values, {value.real(), value.imag()});
    return parts;
  }
  if (array.starts_counting)
    warn("{}: the first row, 0 1 ..., is read as a point; remove it if it is a header",
         input.name());
  if (array.names.empty() && !contains(widths, array.columns) && array.rows > 1 &&
      contains(widths, array.columns - 1) && array.counts_rows(0)) {
    warn("{}: the first column counts the rows, and is skipped", input.name());
    array.drop_column(0);
  }
  orient_points(array, widths, input.name());
  return array;
}

/// Drops a header of numbers, and columns that are clearly no values. Warns of those that may not
/// be.
void keep_values(Array& array, const Boundary& boundary, Index components, bool single,
                 const std::string& file) {
  const Index nodes = boundary.rows();
  if (array.starts_counting && (array.rows == nodes + 1 || array.rows == nodes * components + 1))
    array.drop_first_row();
  if (array.rows != nodes || array.columns <= components) return;
  if (array.names.empty() && array.counts_rows(0)) {
    const bool dropped = single || (components > 1 && (array.columns - 1) % components == 0);
    warn("{}: the first column counts the rows, and is {}", file,
         dropped ? "skipped" : "read as a density; name it node to skip it");
    if (dropped) array.drop_column(0);
  }
  const auto coordinate = [&](int c) {
    return std::ranges::find(array.names, std::string(1, "xyz"[c])) - array.names.begin();
  };
  for (int c = 0; c < boundary.dimension(); ++c) {
    if (coordinate(c) == std::ssize(array.names)) return;
  }
  if (array.columns == boundary.dimension() ||
      !(single || array.columns == boundary.dimension() + components))
    return warn("{}: the columns x and y are read as densities, like all others", file);
  const Vectors points = boundary.points().select(period_nodes(boundary));
  const double allowed = 1e-4 * bounding_ball(boundary.points()).radius;
  for (int c = 0; c < boundary.dimension(); ++c) {
    for (Index row = 0; row < nodes; ++row) {
      if (std::abs(array.at(row, coordinate(c)) - points.axis[c][row]) > allowed)
        throw InputError(
            "{}: the point in row {} is not that of node {}; give the rows in the order of "
            "discretize",
            file, row + 1, row);
    }
    array.drop_column(coordinate(c));
  }
}

/// Warns of a header that says otherwise than how its columns are read.
void check_names(const Array& array, bool paired, const std::string& file) {
  const std::string header = excerpt(join(array.names, ","));
  constexpr std::array<std::string_view, 7> kPolar{"abs", "mag",   "amp",  "mod",
                                                   "arg", "phase", "angle"};
  for (std::size_t k = 0; k < array.names.size(); ++k) {
    const std::string& name = array.names[k];
    if (paired && std::ranges::any_of(kPolar, [&](std::string_view word) {
          return name.find(word) != std::string::npos;
        }))
      throw InputError(
          "{}: the header {} names a size and a phase; give the real and imaginary parts", file,
          header);
    const bool curved = name.ends_with("phi") || name.ends_with("theta");
    const bool swapped = !name.empty() && name.back() >= 'x' && name.back() <= 'z' &&
                         name.back() != "xyz"[k % array.columns % 3];
    if (!paired && array.columns > 1 && array.columns <= 3 && (curved || swapped))
      return warn("{}: the columns {} are read in their order, and a vector's as x, y, z", file,
                  header);
  }
  if (paired && (!array.names.empty() || !array.json_pairs)) {
    warn(
        "{}: the columns{} are read as real and imaginary parts. For two problems, write them as "
        "complex numbers; for one, name them re and im",
        file, array.names.empty() ? "" : " " + header);
  }
}

/// Whether it did so. The array has a row for each node of this grid.
bool warn_if_transposed(const Array& array, Size size, const std::string& place) {
  const std::string smoother = GridReadings(array, size).smoother();
  if (smoother.empty()) return false;
  warn(
      "{}: the data are rough, and look transposed: they would be smooth if read {}. They are read "
      "node by node, with u running fastest",
      place, smoother);
  return true;
}

/// Looks at each field on each body, and names the first that looks transposed.
void check_order(const std::vector<Field>& fields, const Boundary& boundary,
                 const std::string& file) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const Index components = std::ssize(fields[k]) / boundary.rows();
    auto first = fields[k].begin();
    for (const Body& body : boundary.bodies()) {
      const Index nodes = body.grid().nodes() / body.grid().periods;
      const Array part{nodes, components, true, Field(first, first + nodes * components)};
      first += nodes * components;
      std::string place = fields.size() > 1 ? fmt::format("{}, field {}", file, k + 1) : file;
      if (boundary.bodies().size() > 1)
        place += fmt::format(", body {}", &body - boundary.bodies().data());
      if (warn_if_transposed(part, body.grid().period_size(), place)) return;
    }
  }
}

/// Brings any other layout to a row for each node. One that has them stays.
void lay_out(Array& array, const Boundary& boundary, Index components, const std::string& file) {
  const Index nodes = boundary.rows();
  if (std::ssize(array.values) % (nodes * components) != 0) return;
  if (array.shape.empty() && array.ragged.empty() &&
      (array.rows == nodes || array.rows == nodes * components))
    return;
  const GridReadings readings(array, boundary.bodies().size() == 1
                                         ? boundary.bodies().front().grid().period_size()
                                         : Size{nodes, 0});
  const bool whole = std::ssize(array.values) == nodes * components;
  if (!array.names.empty() || (!whole && (!readings.fits() || !array.ragged.empty())) ||
      (!readings.fits() && array.columns < 3))
    return;
  if (!readings.smoother().empty()) {
    warn("{}: the values are read {}, since only that is smooth", file, readings.smoother());
  } else if (readings.square()) {
    warn("{}: the grid is square, so its first index is taken as u; if that is v, transpose it",
         file);
  } else if (!readings.fits()) {
    warn("{}: its {} rows of {} are read as one list, wrapped over lines", file, array.rows,
         array.columns);
  }
  array = readings.by_node();
}

std::string layouts_for(const Boundary& boundary, Index components, FieldUse use) {
  const char* const each = use == FieldUse::one        ? ""
                           : use == FieldUse::problems ? " for each problem"
                                                       : " for each density";
  std::string text = fmt::format("a row for each of the {} nodes{}, with {} column{}{}",
                                 boundary.rows(), boundary.periods() > 1 ? " of one period" : "",
                                 components, components == 1 ? "" : "s", each);
  if (components > 1)
    text += fmt::format("; or {} rows, with 1 column{}", components * boundary.rows(), each);
  if (boundary.bodies().size() == 1 && boundary.dimension() == 3)
    text += "; or an array on the grid of " + boundary.bodies()[0].grid().period_size().text();
  return text;
}

Vectors positions_of(const Input& input, const Array& array, int dimension) {
  return located([&] { return input.name(); },
                 [&] {
                   Vectors points = array.vectors(0, dimension);
                   for (Index row = 0; row < points.size(); ++row) {
                     if (!(length(points[row]) <= limits::kLargestCoordinate)) {
                       throw InputError("row {} lies beyond {:g} from the origin", row + 1,
                                        limits::kLargestCoordinate);
                     }
                   }
                   return points;
                 });
}

}  // namespace

NodeFields read_node_fields(const std::string& source, const Boundary& boundary,
                            const Kernel& kernel, FieldUse use) {
  const bool single = use != FieldUse::densities;
  const Index components = kernel.signature.columns;
  const Index nodes = boundary.rows();
  if (auto constant = constant_field(source, nodes, components)) {
    constant->fields[0] = all_periods(boundary, std::move(constant->fields[0]));
    return *std::move(constant);
  }
  Input input(source);
  Array array = read_array(input);
  if (array.rows == 1 && array.shape.empty()) array.transpose();
  keep_values(array, boundary, components, single, input.name());
  lay_out(array, boundary, components, input.name());
  if (!array.ragged.empty())
    throw InputError("{}, and its {} values are not the {} of a list for these nodes", array.ragged,
                     array.rows, nodes * components);
  const bool interleaved = components > 1 && array.rows == nodes * components;
  const Index width = interleaved ? 1 : components;
  const bool paired = kernel.complex() && !array.complex && array.columns == 2 * width &&
                      (single || array.json_pairs);
  check_names(array, paired, input.name());
  if (paired) array = array.paired(0);
  if ((array.rows != nodes && !interleaved) || array.columns % width != 0 ||
      (use == FieldUse::one && array.columns != width)) {
    throw InputError("{} has {} rows and {} columns; expected {}", input.name(), array.rows,
                     array.columns, layouts_for(boundary, components, use));
  }
  NodeFields result{{}, array.complex, interleaved};
  for (Index first = 0; first < array.columns; first += width)
    result.fields.push_back(array.field(first, width));
  check_order(result.fields, boundary, input.name());
  for (Field& field : result.fields) field = all_periods(boundary, std::move(field));
  return result;
}

Cloud read_targets(const std::string& path, int dimension, bool with_normals) {
  Input input(path);
  const Array array =
      read_points(input, {split(dimension == 2 ? "x,y,nx,ny" : "x,y,z,nx,ny,nz", ','), false},
                  {dimension, 2L * dimension});
  // Normals that are not needed may stay, unless the columns could as well be split at decimal
  // commas.
  const bool split_numbers =
      array.names.empty() &&
      std::all_of(array.values.begin(), array.values.end(),
                  [](Complex value) { return value.real() == std::round(value.real()); });
  if (array.columns != (with_normals ? 2L : 1L) * dimension &&
      (array.columns != 2L * dimension || split_numbers)) {
    throw InputError("{} has {} columns; a target has {} coordinates{}", input.name(),
                     array.columns, dimension,
                     with_normals    ? ", and for this kernel as many more for its normal"
                     : split_numbers ? ". Decimal commas need semicolons between the columns"
                                     : "");
  }
  Cloud targets{positions_of(input, array, dimension), {}};
  if (array.columns == dimension) return targets;
  targets.normals = array.vectors(dimension, dimension);
  for (Index row = 0; array.names.empty() && array.rows == dimension && row < array.rows; ++row) {
    if (std::abs(length(targets.normals[row]) - 1) < 1e-3) continue;
    warn(
        "{}: each of its {} rows is read as a point and a normal, though that is no unit vector; "
        "if the points are its columns, transpose it",
        input.name(), array.rows);
    break;
  }
  if (!with_normals) return {targets.points, {}};
  for (Index row = 0; row < array.rows; ++row) {
    const double size = length(targets.normals[row]);
    if (!(size > 0 && std::isfinite(size)))
      throw InputError("{}: the normal in row {} is zero or overflows", input.name(), row + 1);
    targets.normals.set(row, (1 / size) * targets.normals[row]);
  }
  return targets;
}

Vectors read_directions(const std::string& path, int dimension, bool angles) {
  Input input(path);
  const ColumnChoice choice{split(dimension == 2 ? "x,y" : "x,y,z", ','), false};
  const bool lone = angles && dimension == 2;
  const Array array =
      read_points(input, choice, lone ? std::vector<Index>{2, 1} : std::vector<Index>{dimension});
  if (array.columns == 1 && dimension == 2 && (lone || contains(array.names, "angle"))) {
    Vectors directions;
    for (const Complex angle : array.values)
      directions.push_back({std::cos(angle.real()), std::sin(angle.real()), 0});
    return directions;
  }
  if (array.columns != dimension)
    throw InputError("{} has {} columns; a direction has {} components", input.name(),
                     array.columns, dimension);
  Vectors directions = positions_of(input, array, dimension);
  for (Index row = 0; row < array.rows; ++row) {
    if (!(length(directions[row]) > 0))
      throw InputError("{}: the direction in row {} is zero", input.name(), row + 1);
    directions.set(row, (1 / length(directions[row])) * directions[row]);
  }
  return directions;
}

Columns read_vectors(const std::string& source, Index rows, Index block) {
  if (const auto list = number_list(source)) {
    if (std::ssize(*list) != rows)
      throw InputError("the list has {} numbers, and the matrix has {} columns", list->size(),
                       rows);
    return *list;
  }
  Input input(source);
  const Array array = read_array(input);
  const Field values = array.field(0, array.columns);
  if (array.ragged.empty() && array.rows == rows) return {array.columns, values};
  if (array.ragged.empty() && std::ssize(values) == rows &&
      (array.columns == block || array.rows == 1))
    return values;
  throw InputError("{} has {} rows and {} columns; give {} rows, with a column for each product{}",
                   input.name(), array.rows, array.columns, rows,
                   block > 1 ? fmt::format(", or {} rows of {}", rows / block, block) : "");
}

std::vector<Components> read_polarizations(const std::string& source) {
  Field values;
  if (const auto list = number_list(source)) {
    if (list->size() != 3) throw InputError("a polarization has 3 components, such as 1,0,0");
    values = *list;
  } else {
    Input input(source);
    Array array = read_array(input);
    if (array.columns == 1 && array.rows == 3) array.transpose();
    if (!array.ragged.empty() || array.columns != 3)
      throw InputError("{} has {} columns; a polarization has 3 components", input.name(),
                       array.columns);
    values = array.field(0, 3);
  }
  std::vector<Components> all(values.size() / 3);
  for (std::size_t k = 0; k < values.size(); ++k) all[k / 3][k % 3] = values[k];
  return all;
}

PointSources read_sources(const std::string& path, const Kernel& kernel) {
  Input input(path);
  const int dimension = kernel.dimension;
  const Index components = kernel.signature.columns;
  Array array =
      read_points(input, {split(dimension == 2 ? "x,y" : "x,y,z", ','), true},
                  {dimension + components, dimension + (kernel.complex() ? 2 : 1) * components});
  if (kernel.complex() && !array.complex && array.names.empty() &&
      array.columns == dimension + 2 * components)
    array = array.paired(dimension);
  if (array.columns != dimension + components) {
    throw InputError(
        "{} has {} columns; a source has {} coordinates and then {} for its strength. Under a "
        "header, name a complex one re and im",
        input.name(), array.columns, dimension, components);
  }
  return {positions_of(input, array, dimension), array.field(dimension, components)};
}

}  // namespace zq
