#pragma once

#include "formats/arrays/array.h"
#include "formats/text/row_layout.h"

// The coordinates of an airfoil: a title, rows of x and y between blanks, and perhaps notes.
namespace zq {

/// Of a file that starts with these lines; a table if they are no airfoil's.
FileLayout airfoil_layout(const Cells& lines);

/// Rows of x and y in one loop, from the trailing edge over the first side.
Array read_airfoil(Input& input, FileLayout layout);

}  // namespace zq
