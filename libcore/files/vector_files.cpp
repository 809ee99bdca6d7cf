#include "files/vector_files.h"

#include <algorithm>

#include "formats/array.h"
#include "formats/numbers.h"
#include "formats/text.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

std::optional<NodeFields> constant_field(const std::string& source, Index nodes, Index components) {
  const std::vector<std::string> words = split(source, ',');
  if (!std::all_of(words.begin(), words.end(),
                   [](const std::string& word) { return try_complex(word).has_value(); }))
    return std::nullopt;
  if (words.size() != 1 && std::ssize(words) != components) {
    throw InputError("the constant {} has {} components, and the kernel takes {}", source,
                     words.size(), components);
  }
  Field value;
  for (const std::string& word : words) value.push_back(parse_complex(word));
  return NodeFields{{shifted(Field(nodes * components), value)}, !is_real(value), false};
}

/// Reads rows of points. A single point may come as a column, as a flat list does.
Array read_points(Input& input, const ColumnChoice& choice) {
  Array array = read_array(input, choice);
  if (array.columns == 1 && array.rows <= 6) std::swap(array.rows, array.columns);
  return array;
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

NodeFields read_node_fields(const std::string& source, Index nodes, const Kernel& kernel,
                            bool single) {
  const Index components = kernel.signature.columns;
  if (auto constant = constant_field(source, nodes, components)) return *std::move(constant);

  Input input(source);
  Array array = read_array(input);
  if (array.rows == 1) std::swap(array.rows, array.columns);
  const bool interleaved = components > 1 && array.rows == nodes * components;
  const Index width = interleaved ? 1 : components;
  if (kernel.complex() && !array.complex && array.columns == 2 * width &&
      (single || array.json_pairs))
    array = array.paired(0);
  if ((array.rows != nodes && !interleaved) || array.columns % width != 0 ||
      (single && array.columns != width)) {
    throw InputError(
        "{} has {} rows and {} columns; expected a row for each of the {} nodes, with {} "
        "column{}{}",
        input.name(), array.rows, array.columns, nodes, components, components == 1 ? "" : "s",
        single ? "" : " for each density");
  }
  NodeFields result{{}, array.complex, interleaved};
  for (Index first = 0; first < array.columns; first += width)
    result.fields.push_back(array.field(first, width));
  return result;
}

Cloud read_targets(const std::string& path, int dimension, bool with_normals) {
  Input input(path);
  const Array array =
      read_points(input, {split(dimension == 2 ? "x,y,nx,ny" : "x,y,z,nx,ny,nz", ','), false});
  // Normals that are not needed may stay, unless the columns could as well be split at decimal
  // commas.
  const bool split_numbers =
      !array.named && std::all_of(array.values.begin(), array.values.end(), [](Complex value) {
        return value.real() == std::round(value.real());
      });
  if (array.columns != (with_normals ? 2L : 1L) * dimension &&
      (array.columns != 2L * dimension || split_numbers)) {
    throw InputError("{} has {} columns; a target has {} coordinates{}", input.name(),
                     array.columns, dimension,
                     with_normals ? ", and for this kernel as many more for its normal"
                                  : ". Decimal commas need semicolons between the columns");
  }
  Cloud targets{positions_of(input, array, dimension), {}};
  if (!with_normals) return targets;
  targets.normals = array.vectors(dimension, dimension);
  for (Index row = 0; row < array.rows; ++row) {
    const double size = length(targets.normals[row]);
    if (!(size > 0 && std::isfinite(size)))
      throw InputError("{}: the normal in row {} is zero or overflows", input.name(), row + 1);
    targets.normals.set(row, (1 / size) * targets.normals[row]);
  }
  return targets;
}

PointSources read_sources(const std::string& path, const Kernel& kernel) {
  Input input(path);
  const int dimension = kernel.dimension;
  const Index components = kernel.signature.columns;
  Array array = read_points(input, {split(dimension == 2 ? "x,y" : "x,y,z", ','), true});
  if (kernel.complex() && !array.complex && !array.named &&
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
