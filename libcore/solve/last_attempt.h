#pragma once

#include "accuracy/budget.h"
#include "geometry/spectrum.h"
#include "solve/working_grids.h"

namespace zq {

/// What an attempt at a solve leaves for the next one.
struct LastAttempt {
  Boundary boundary;
  double rule_tolerance = 0;
  /// The blocks of its unknown, and by body its densities' spectra.
  std::vector<Columns> unknowns{};
  std::vector<Spectrum> spectra{};

  /// Only while the problem stays the same.
  struct Outcome {
    Columns values;
    Budgets budgets;
    double residual = 0;
    /// The norm of the matrix's inverse, or 0 if that was not measured.
    double inverse = 0;
  };
  std::optional<Outcome> outcome{};
};

/// What a solve leaves for a like one, such as the next of a spectrum: the same boundary and
/// conditions. That one skips the attempts that failed, and starts from a guess.
struct HeadStart {
  std::optional<WorkingGrids> grids{};
  std::optional<LastAttempt> last{};
  /// Of the hardest medium, when a solve last started anew.
  Complex wavenumber = 0;
  /// The goal's.
  double tolerance = 0;
};

}  // namespace zq
