#pragma once

#include "solve/request.h"
#include "solve/solved_batch.h"

namespace zq {

/// What the targets in one part of the regions see of a batch of solutions.
struct View {
  Evaluator evaluator;
  /// The part's layers. The bodies that it does not touch have their own densities here, since
  /// their errors reach it too.
  Potential potential;
  /// Of the evaluation alone.
  Budgets budgets;
  /// As Evaluation has them, but never empty.
  std::vector<double> gains;
};

struct Views {
  /// At all targets.
  Columns values;
  /// For each part that has any.
  std::vector<View> parts;
  /// By body, of the densities in all parts. Each counts by the size of its terms beside the
  /// largest. A fixed rule leaves them empty.
  std::vector<Spectrum> spectra;
};

/// Evaluates a request. `by_part` is its own, and the batch has so many columns before it.
Views views_of(const SolvedBatch& batch, const std::shared_ptr<const Atlas>& atlas,
               const Regions& regions, const Request& request,
               const std::vector<std::vector<Index>>& by_part, const Goal& goal,
               Index first_column);

}  // namespace zq
