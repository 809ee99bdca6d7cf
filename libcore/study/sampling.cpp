#include "study/sampling.h"

#include <algorithm>
#include <numeric>

#include "support/messages.h"

namespace zq {

bool sums_fast(const Problem& problem, int dimension, const SumSettings& settings) {
  if (settings.summation == Summation::direct) return false;
  const std::vector<std::string> names = kernel_names(dimension, problem.pde);
  const CapturedWarnings said_before;
  const std::vector<Kernel> kernels = make_kernels(names, dimension, problem.parameters);
  return std::all_of(kernels.begin(), kernels.end(), has_fast_sum);
}

Index affordable_stride(Index nodes, bool fast) {
  constexpr Index kMostPairs = Index{1} << 30;
  constexpr Index kFewestNodes = 128;

  if (fast || nodes * nodes <= kMostPairs) return 1;
  const Index widest = nodes / kFewestNodes;
  const Index wanted = ceil_div(nodes * nodes, kMostPairs);
  const Index step = wanted < widest / 2 ? 1 : -1;
  Index stride = std::min(wanted, widest);
  while (std::gcd(stride, nodes) != 1) stride += step;
  return stride;
}

}  // namespace zq
