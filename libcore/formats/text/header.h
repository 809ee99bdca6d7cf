#pragma once

#include <span>

#include "formats/text/row_layout.h"

namespace zq {

/// Without any marks of a comment at its start.
std::string_view uncommented(std::string_view line);

/// Whether a line only underlines a header.
bool is_rule(std::string_view line);

/// Whether a line gives a unit for some columns, and leaves the others empty or dashed.
bool is_units(std::string_view line, char separator);

/// From the lines above a table's rows. A line fits if it has a name for each of `width` columns,
/// or for all but the rows' labels. The header is the last line that fits and names coordinates, or
/// else the last that fits. Lines of units complete it, and rules of dashes are passed over.
Header find_header(std::span<const std::string> lines, char separator, std::size_t width);

/// Whether some line speaks of a radius and an angle.
bool mentions_polar_columns(std::span<const std::string> lines);

}  // namespace zq
