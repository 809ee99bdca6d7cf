#pragma once

#include "accuracy/budget.h"
#include "accuracy/sizes.h"

namespace zq {

struct Evaluation {
  Columns values;
  /// Empty for a fixed rule at nodes, and without places.
  Budgets budgets;
  /// For values that follow from a field: by column, their error over the field's. Empty for 1.
  std::vector<double> gains{};
};

/// The potential to the goal's tolerance, if that can be reached. It takes the densities'
/// interpolants as exact, so the budgets lack the grid and the data.
Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                    const Densities& densities, const Places& places, const Goal& goal);

/// The largest value of each column, to about two digits of the terms.
std::vector<double> rough_sizes(const std::shared_ptr<const Atlas>& atlas,
                                const Potential& potential, const Places& places);

/// For each column, the largest effect on the values of what the grids lose of the densities. A
/// bound, or a sample of the nodes, serves if it is below what is `negligible`.
std::vector<double> effect_of_resolution(const std::shared_ptr<const Atlas>& atlas,
                                         const Potential& potential, const Densities& densities,
                                         const Places& places,
                                         const std::vector<double>& negligible);

/// For each column, an error that is not worth measuring.
std::vector<double> negligible_errors(const Budgets& budgets, double tolerance);

/// A kernel applied to a user's density, as the goal says: by its fixed rule, or to its digits. The
/// density is then interpolated in the way that suits it, and its resolution counts too.
Evaluation apply_kernel(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel,
                        const Columns& density, const Places& places, const Goal& goal);

/// Of a closed body.
bool crosses_itself(const Body& body);

}  // namespace zq
