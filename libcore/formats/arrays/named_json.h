#pragma once

#include "formats/streams/input.h"
#include "formats/text/row_layout.h"

namespace zq {

/// JSON whose fields are a table's columns.
struct JsonTable {
  Cells names;
  std::vector<Cells> rows;
};

/// Reads records with the same fields, in a list or one to a line; or one object, whose fields are
/// lists, or objects by row as pandas writes them.
JsonTable read_named_json(Input& input);

}  // namespace zq
