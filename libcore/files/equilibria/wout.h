#pragma once

#include "formats/streams/input.h"
#include "physics/virtual_casing.h"

namespace zq {

/// The last surface of a VMEC equilibrium. Refuses other netCDF and HDF5 files by name, and the
/// file of a run that failed.
ToroidalSeries read_wout_boundary(Input& input);
/// The same with the magnetic field there.
Equilibrium read_wout(Input& input);

}  // namespace zq
