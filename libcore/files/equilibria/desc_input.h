// The input file of DESC.
#pragma once

#include "files/equilibria/boundary_modes.h"
#include "formats/streams/input.h"

namespace zq {

/// Turns DESC's products of a poloidal and a toroidal wave into VMEC's modes.
BoundaryModes read_desc_input(Input& input);

}  // namespace zq
