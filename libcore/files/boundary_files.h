#pragma once

#include "formats/input.h"
#include "geometry/shape.h"

// Stellarator boundaries as Fourier series.
namespace zq {

/// Each looks at the start of the input without reading it.
bool is_vmec(Input& input);
bool is_focus(Input& input);

/// Keeps every mode, and warns of those that VMEC itself would drop.
Shape read_vmec(Input& input);
Shape read_focus(Input& input);

}  // namespace zq
