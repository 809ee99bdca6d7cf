// The input files of VMEC, VMEC++ and SPEC.
#pragma once

#include "files/equilibria/boundary_modes.h"
#include "formats/streams/input.h"

namespace zq {

/// VMEC's group, or SPEC's.
BoundaryModes read_boundary_namelist(Input& input);

/// The input must be at the start of a JSON object.
BoundaryModes read_vmec_json(Input& input);

}  // namespace zq
