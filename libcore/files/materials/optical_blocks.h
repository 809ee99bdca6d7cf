#pragma once

#include "files/materials/optical_columns.h"
#include "formats/arrays/array.h"

namespace zq {

/// Rows of numbers, and what the lines above them say.
struct OpticalBlock {
  /// For messages.
  std::string place;
  Array rows;
  /// Both empty without a header.
  std::string header{};
  OpticalColumns columns{};
  /// From a line of units.
  std::optional<SpectralUnit> unit{};
  /// Prose that speaks of other columns than a wavelength, n and k.
  std::string hint{};
};

/// Each header after some rows starts another block. A header may stand in any comment above its
/// rows, and a first row that only counts the others is left out.
std::vector<OpticalBlock> read_optical_blocks(Input& input);

}  // namespace zq
