#include "files/shape_file.h"

#include <algorithm>

#include "files/boundary_files.h"
#include "files/geometry_json.h"
#include "formats/array.h"
#include "formats/json_text.h"
#include "formats/npy.h"
#include "support/error.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

Samples read_point_table(Input& input, const TableLayout& layout) {
  const Array table = read_array(input, {{"x", "y", "z"}, false});
  if (table.complex || table.columns < 2 || table.columns > 3) {
    throw InputError(
        "{} has {} columns, and points have a real x,y or x,y,z; name the columns if there are "
        "others. Decimal commas need semicolons between the columns",
        input.name(), table.columns);
  }
  const Vectors points = table.vectors(0, static_cast<int>(table.columns));
  const bool flat =
      std::all_of(points.axis[2].begin(), points.axis[2].end(), [](double z) { return z == 0; });
  if (!layout.grid && !flat) {
    throw InputError("{} holds x,y,z points; give their layout with discretize {} NUxNV",
                     input.name(), Setting::grid);
  }
  if (!layout.grid) return {{2, points.size(), 1, !layout.open, {}}, points, {}};
  if (table.columns != 3 || layout.grid->nu * layout.grid->nv != points.size()) {
    throw InputError(
        "{} has {} points of {} numbers, which does not fit {} {}; a surface needs NUxNV "
        "points of 3",
        input.name(), points.size(), table.columns, Setting::grid, layout.grid->text());
  }
  return {{3, layout.grid->nu, layout.grid->nv, !layout.open, {}}, points, {}};
}

Body read_samples(Input& input, const TableLayout& layout) {
  Samples samples;
  {
    const PhaseTimer timer(Phase::read);
    if (input.peek(1).empty())
      throw InputError("{} is empty; expected a geometry, as discretize prints", input.name());
    const bool json = !is_npy(input) && find_json(input);
    const std::string_view start = input.peek(4096);
    const bool document = json && start.find('{') < start.find('[');
    if (document && (layout.grid || layout.open)) {
      throw InputError("{} and {} are for tables; {} has its own size", Setting::grid,
                       Setting::open, input.name());
    }
    samples = document ? read_geometry_json(input) : read_point_table(input, layout);
  }
  return located([&] { return input.name(); }, [&] { return Body(std::move(samples)); });
}

}  // namespace

Shape read_shape(Input& input, const TableLayout& layout) {
  if (is_vmec(input)) return read_vmec(input);
  if (is_focus(input)) return read_focus(input);
  return Shape(read_samples(input, layout));
}

Body read_geometry(const std::string& path) {
  Input input(path);
  if (is_vmec(input) || is_focus(input)) {
    throw InputError("{} is a Fourier boundary; put it on a grid with discretize {} first",
                     input.name(), Setting::file);
  }
  return read_samples(input, {});
}

}  // namespace zq
