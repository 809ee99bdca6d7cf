#pragma once

#include "formats/arrays/array.h"

namespace zq {

/// A JSON list of rows. A row is a number or a list of values, and a value is a number or [re, im].
/// Plain numbers among rows of two make a single complex column. Longer lists as values make a
/// third dimension.
Array read_json_array(Input& input);

}  // namespace zq
