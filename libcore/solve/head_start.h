#pragma once

#include "solve/trial.h"

namespace zq {

/// What a solve leaves for a like one, such as the next of a spectrum: the same boundary and
/// conditions. That one skips the attempts that failed, and starts from a guess.
class HeadStart {
 public:
  [[nodiscard]] bool empty() const { return !last_; }

  /// The last trial, for a problem whose hardest medium has this wavenumber. Empty if that was too
  /// unlike it; otherwise it sets the grids too.
  std::optional<Trial> take(Complex hardest, WorkingGrids& grids);
  /// The unknown at a wavenumber, from the last few solves on the same grids. Empty without any.
  [[nodiscard]] std::vector<Columns> guess(Complex wavenumber, const Layout& layout,
                                           Index columns) const;

  void remember(Complex wavenumber, const Trial& trial);
  void leave(const WorkingGrids& grids, Trial last);

 private:
  struct Remembered {
    Complex wavenumber;
    Layout layout;
    std::vector<Columns> unknowns;
  };

  std::optional<WorkingGrids> grids_;
  std::optional<Trial> last_;
  /// When a solve last started anew.
  Complex first_hardest_ = 0;
  /// The latest last.
  std::vector<Remembered> history_;
};

}  // namespace zq
