#pragma once

#include <memory>

#include "summation/fmm/translation_tables.h"

// Translation tables that all sums of a process share. Any thread may ask for them. An entry of a
// table does not depend on the table's degree, so results do not depend on what was asked before.
namespace zq {

/// The quarter turns by degree. Those up to `degree` are there, and stay.
const std::vector<QuarterTurn>& shared_turns(int degree);

using CoaxialTable = std::shared_ptr<const std::vector<PanelMatrix>>;

/// coaxial_translation() for at least this degree.
CoaxialTable shared_coaxial(Complex k, int distance_squared, int degree);

}  // namespace zq
