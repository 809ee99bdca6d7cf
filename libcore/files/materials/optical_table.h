#pragma once

#include "files/materials/optical_columns.h"
#include "formats/arrays/array.h"
#include "physics/dispersion.h"

namespace zq {

/// The optical constants in a file.
struct OpticalTable {
  Dispersion index{};
  /// Of its wavelengths, if it says. Energies and the like have become wavelengths in metres.
  std::optional<SpectralUnit> unit{};
  /// The unit that its layout suggests, where it does not say.
  std::optional<SpectralUnit> usual_unit{};
  /// Whether the columns were those that the user named.
  bool took_given_columns = false;

  /// Takes in the columns of some rows. Each belongs to the last wavelength before it, or else to
  /// the first. Refuses a second n or k, and a change of unit.
  void add(const Array& rows, const OpticalColumns& columns);
  /// Refuses a second one.
  void add(OpticalCurve curve, OpticalColumn::Role role);
};

/// A page of refractiveindex.info, or any table of numbers. Text may have n and k in two blocks.
/// The `given` columns stand in for a header that is missing, or says less.
OpticalTable read_optical_table(Input& input, const OpticalColumns& given = {});

}  // namespace zq
