#include "files/shapes/point_tables.h"

#include "files/fields/grid_readings.h"
#include "geometry/corners/edge_fit.h"
#include "geometry/shapes/solids.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

/// Whether the first point lies far from both of its neighbours on a closed curve.
bool starts_apart(const Vectors& points) {
  const Index last = points.size() - 1;
  return last > 3 && length(points[1] - points[0]) > 2.5 * length(points[2] - points[1]) &&
         length(points[last] - points[1]) < 2.5 * length(points[2] - points[1]);
}

Samples curve_of(Array table, const std::string& file) {
  if (table.complex && (table.columns == 1 || table.rows == 1)) {
    Vectors points;
    for (const Complex value : table.values) points.push_back({value.real(), value.imag(), 0});
    return {{2, points.size()}, points, {}};
  }
  if (table.rows <= 3 && table.columns > 3) table.transpose();
  if (table.columns == 3 && table.names.empty() && table.rows > 3 && table.counts_rows(0)) {
    warn("{}: the first column counts the rows, and is skipped", file);
    table.drop_column(0);
  }
  if (table.complex || table.columns < 2 || table.columns > 3) {
    throw InputError(
        "{} has {} columns, and points have a real x,y or x,y,z; name the columns if there are "
        "others. Decimal commas need semicolons between the columns",
        file, table.columns);
  }
  if (table.starts_counting && (table.columns == 3 || starts_apart(table.vectors(0, 2))))
    table.drop_first_row();
  if (table.starts_counting)
    warn("{}: the first row, 0 1, is read as a point; remove it if it is a header", file);
  const Vectors points = table.vectors(0, static_cast<int>(table.columns));
  if (std::ranges::any_of(points.axis[2], [](double z) { return z != 0; }))
    throw InputError("{} holds x,y,z points; give their layout with discretize {} NUxNV", file,
                     Setting::grid);
  return {{2, points.size()}, points, {}};
}

Samples surface_of(Array table, Size size, const std::string& file) {
  const Index nodes = size.nu * size.nv;
  if (table.starts_counting && table.rows == nodes + 1) table.drop_first_row();
  if (table.rows == nodes && table.columns == 4 && table.counts_rows(0)) table.drop_column(0);
  if (table.complex || std::ssize(table.values) != 3 * nodes) {
    if (!table.ragged.empty()) throw InputError("{}", table.ragged);
    throw InputError(
        "{} has {} points of {} numbers, which does not fit {} {}; a surface needs NUxNV points of "
        "3",
        file, table.rows, table.columns, Setting::grid, size.text());
  }
  const GridReadings readings(table, size);
  if (!readings.smoother().empty())
    warn("{}: the points are read {}, since only that gives a smooth surface", file,
         readings.smoother());
  return {{3, size.nu, size.nv}, readings.by_node().vectors(0, 3), {}};
}

}  // namespace

namespace {

/// The points of an outline or a profile, and which are marked as corners. There are no marks
/// without a third column.
std::pair<Vectors, std::vector<bool>> marked_points(Input& input, bool profile) {
  Array table = read_array(input, {{profile ? "r" : "x", profile ? "z" : "y", "corner"}, false},
                           Content::curve);
  if (!table.ragged.empty()) throw InputError("{}", table.ragged);
  std::vector<bool> marks;
  const auto is_mark = [](Complex value) { return value == 0.0 || value == 1.0; };
  if (table.columns == 3 && table.rows > 2 && std::ranges::all_of(table.field(2, 1), is_mark) &&
      !(table.names.empty() && table.counts_rows(0))) {
    for (const Complex mark : table.field(2, 1)) marks.push_back(mark == 1.0);
    if (!profile && !contains(marks, true) && contains(table.names, "corner")) {
      throw InputError("{} marks no corner with 1; give a smooth curve with {}", input.name(),
                       Setting::file);
    }
    table.drop_column(2);
  }
  if (table.rows == 2 && table.columns > 2) table.transpose();
  if (table.columns == 3 && !table.counts_rows(0)) {
    throw InputError("{}: a third column must mark the corners with 1, and other points with 0",
                     input.name());
  }
  // A corner may well lie at (0, 1).
  table.starts_counting = false;
  return {curve_of(std::move(table), input.name()).points, marks};
}

}  // namespace

Outline read_profile(Input& input) {
  auto table = marked_points(input, true);
  if (table.second.empty()) table.second.assign(table.first.size(), true);
  return located([&] { return input.name(); },
                 [&] { return profile_through(table.first, table.second); });
}

Outline read_outline(Input& input) {
  Vectors points;
  std::vector<bool> marks;
  std::tie(points, marks) = marked_points(input, false);
  // A third column of zeros is z.
  if (!contains(marks, true)) marks.assign(points.size(), true);
  return located([&] { return input.name(); }, [&] { return outline_through(points, marks); });
}

Samples read_point_table(Input& input, std::optional<Size> size) {
  Array table =
      read_array(input, {{"x", "y", "z"}, false}, size ? Content::numbers : Content::curve);
  const std::vector<Index> shape = table.shape;
  if (!size && !shape.empty()) {
    if (shape.size() != 3 || (shape[0] != 3 && shape[2] != 3))
      throw InputError("{} has {} dimensions, and a surface's points have the shape (NU, NV, 3)",
                       input.name(), shape.size());
    size = shape[2] == 3 ? Size{shape[0], shape[1]} : Size{shape[1], shape[2]};
  }
  if (!size && !table.ragged.empty()) throw InputError("{}", table.ragged);
  if (size && size->nv == 0)
    throw InputError("{} {} does not fit a surface, which needs NUxNV", Setting::grid,
                     size->text());
  return size ? surface_of(std::move(table), *size, input.name())
              : curve_of(std::move(table), input.name());
}

}  // namespace zq
