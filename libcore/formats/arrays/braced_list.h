#pragma once

#include "formats/arrays/array.h"

namespace zq {

/// Mathematica's lists, such as {{1.*^-5, 1/4}, {2, 3 + 0.5*I}}.
Array read_braced_list(Input& input);

}  // namespace zq
