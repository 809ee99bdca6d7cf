#pragma once

#include "formats/input.h"
#include "geometry/shape.h"

namespace zq {

/// What a table of points cannot say for itself.
struct TableLayout {
  std::optional<Size> grid;
  bool open = false;
};

/// A geometry document, a VMEC namelist, a FOCUS boundary or a table of points, known by its
/// content.
Shape read_shape(Input& input, const TableLayout& layout = {});

/// A geometry document or a curve's table, as it is.
Body read_geometry(const std::string& path);

}  // namespace zq
