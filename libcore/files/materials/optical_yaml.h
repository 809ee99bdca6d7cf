#pragma once

#include "files/materials/optical_table.h"

namespace zq {

/// A page of refractiveindex.info's database.
OpticalTable read_optical_yaml(Input& input);

}  // namespace zq
