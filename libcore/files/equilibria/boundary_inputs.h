// The input files of VMEC, VMEC++ and SPEC.
#pragma once

#include "files/equilibria/boundary_modes.h"
#include "formats/streams/input.h"

namespace zq {

/// Looks at the start of the input without reading it, for VMEC's group or SPEC's.
bool is_boundary_namelist(Input& input);
BoundaryModes read_boundary_namelist(Input& input);

/// The input must be at the start of a JSON object.
bool is_vmec_json(Input& input);
BoundaryModes read_vmec_json(Input& input);

}  // namespace zq
