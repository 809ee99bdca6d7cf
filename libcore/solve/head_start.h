#pragma once

#include "accuracy/budget.h"
#include "geometry/interpolation/spectrum.h"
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
class HeadStart {
 public:
  [[nodiscard]] bool empty() const { return !last_; }

  /// For a problem with this wavenumber, that of its hardest medium, and its goal's tolerance.
  /// Empty if the last one was too unlike it; otherwise it sets the grids too.
  std::optional<LastAttempt> take(Complex wavenumber, Complex hardest, double tolerance,
                                  WorkingGrids& grids);
  void leave(Complex wavenumber, double tolerance, const WorkingGrids& grids, LastAttempt last);

 private:
  struct Remembered {
    Complex wavenumber;
    std::vector<Columns> unknowns;
  };

  std::optional<WorkingGrids> grids_;
  std::optional<LastAttempt> last_;
  double tolerance_ = 0;
  /// When a solve last started anew.
  Complex first_hardest_ = 0;
  /// The last few solves on these grids, the latest last.
  std::vector<Remembered> history_;
};

}  // namespace zq
