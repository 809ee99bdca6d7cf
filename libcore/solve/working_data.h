#pragma once

#include "solve/problem.h"
#include "solve/working_grids.h"

namespace zq {

/// A problem's data on whatever grids a solve works on. It refers to its arguments.
class WorkingData {
 public:
  WorkingData(const GivenData& given, WorkingGrids& grids) : given_(given), grids_(grids) {}

  /// Starts the grids, in a way that suits the data.
  void start_grids(Complex wavenumber, double tolerance);

  /// On the present grids.
  const BoundaryData& now();
  /// Of those, by body.
  std::vector<Spectrum> spectra(double tolerance);

 private:
  const GivenData& given_;
  WorkingGrids& grids_;
  /// The data on the grids of this atlas, where those are not the own.
  std::shared_ptr<const Atlas> atlas_;
  BoundaryData data_;
};

}  // namespace zq
