#include "solve/costs.h"

#include "solve/inverse.h"
#include "support/dense_algebra.h"

namespace zq {
namespace {

/// From `bench solver`: the times of a floating-point operation in a factorisation, and of
/// assembling one entry of one kernel.
constexpr double kOperationCost = 0.05;
constexpr double kEntryCost = 80;
/// From profiles of spheroids and circles: the times of one entry of a mode's matrix, and of
/// starting on such a matrix.
constexpr double kModeEntryCost = 30;
constexpr double kShareCost = 2e4;
/// Assembling takes at most twice the factors' memory, up to the kernels of two media. Further ones
/// lower the bound.
constexpr double kKernelsInTwice = 8;
/// The entries of all sums by modes, which take 2 GB.
constexpr double kMostModalEntries = 1 << 27;
/// A fast sum takes as long as so many sources for each target, on a curve and on a surface. A row
/// on a surface takes as long as the third many.
constexpr std::array<double, 2> kFastSources{300, 3000};
constexpr double kRowSources = 1000;
constexpr double kNever = std::numeric_limits<double>::infinity();

/// Calls visit(use) for the passes of an operator, and of their densities.
template <class Visit>
void for_each_pass(const Operator& op, const Visit& visit) {
  for (const Plan::Use& use : Plan::passes_of(op)) {
    visit(use);
    for (const Operator& density : use.pass().densities) for_each_pass(density, visit);
  }
}

/// Infinite if they do not fit.
double modal_entries(const Operator& matrix, const Symmetry& symmetry) {
  double components = 0;
  for_each_pass(matrix, [&](const Plan::Use& use) {
    for (const Kernel& kernel : use.kernels) components += kernel.components();
  });
  const Index order = symmetry.order();
  const Index halves = symmetry.has(Symmetry::Plane::equator) ? 2 : 1;
  const Index modes = symmetry.has(Symmetry::Plane::meridian) ? order / 2 + 1 : order;
  const double entries =
      components * std::pow(symmetry.boundary().nodes(), 2) / static_cast<double>(order * halves);
  return entries * static_cast<double>(std::min(modes + 2, order)) >
                 kMostModalEntries * static_cast<double>(order)
             ? kNever
             : entries;
}

}  // namespace

double modal_assembly_cost(const Operator& matrix, const Symmetry& symmetry) {
  return kEntryCost * modal_entries(matrix, symmetry);
}

double modal_pass_cost(const Operator& matrix, const Symmetry& symmetry, Index columns) {
  Index channels = 1;
  for_each_pass(matrix,
                [&](const Plan::Use& use) { channels = std::max(channels, use.channels()); });
  return ModalSum::pass_cost(modal_entries(matrix, symmetry), symmetry.boundary().nodes(),
                             channels * columns);
}

double factor_cost(const Operator& matrix, Index unknowns, const Symmetry& symmetry, bool real) {
  double kernels = 0;
  for_each_pass(matrix,
                [&](const Plan::Use& use) { kernels += static_cast<double>(use.kernels.size()); });
  const Boundary& boundary = symmetry.boundary();
  if (symmetry.order() == 1) {
    const double entries = std::pow(unknowns, 2);
    if (matrix.nested() || entries * std::max(kernels / kKernelsInTwice, 1.0) > kMostFactorEntries)
      return kNever;
    return kOperationCost * Factorisation::operations(unknowns, !real) +
           kEntryCost * kernels * static_cast<double>(boundary.periods()) * entries;
  }
  const Index order = symmetry.order();
  const Index halves = symmetry.has(Symmetry::Plane::equator) ? 2 : 1;
  const Index modes = symmetry.has(Symmetry::Plane::meridian) ? order / 2 + 1 : order;
  const Index size = unknowns / order / halves;
  // Assembling a share takes about four times its memory.
  if (4 * std::pow(size, 2) > kMostFactorEntries) return kNever;
  return modal_assembly_cost(matrix, symmetry) +
         static_cast<double>(modes * halves) *
             (kShareCost + kModeEntryCost * std::pow(size, 2) +
              kOperationCost * Factorisation::operations(size, true));
}

// One way has a row for each node of a sector, and the other for each node of the bodies.
bool serves_plane(const Symmetry& symmetry) {
  // From cubes and capsules over glass: the first kind takes so many times as long.
  constexpr Index kFullRowCost = 2;
  const Boundary& boundary = symmetry.boundary();
  return !boundary.has_plane() || symmetry.order() == boundary.bodies().back().grid().nu ||
         kFullRowCost * boundary.nodes() < symmetry.order() * boundary.body_nodes();
}

double rough_cost(const Operator& op, const Boundary& boundary, const OperatorSettings& settings) {
  const auto nodes = static_cast<double>(boundary.nodes());
  const double sources = std::min(nodes, kFastSources[boundary.dimension() - 2]) +
                         (boundary.dimension() == 3 ? kRowSources : 0);
  double cost = 0;
  for_each_pass(op, [&](const Plan::Use& use) {
    const KernelGroup group(use.kernels, 2 * bounding_ball(boundary.points()).radius);
    cost += nodes * sources *
            group.pair_cost(settings.sum.columns * use.channels() * group.first().parts());
  });
  return cost;
}

}  // namespace zq
