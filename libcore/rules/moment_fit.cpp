#include "rules/moment_fit.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>

#include "rules/exact_inverse.h"

namespace zq {

const MomentFit& MomentFit::get(int k1, int k2) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, MomentFit> fits;
  const std::lock_guard lock(mutex);
  return fits.try_emplace({k1, k2}, k1, k2).first->second;
}

// The even part lives on the layers k1, ..., k2 and the odd part one layer further out, off the
// axes. That meets the paper's symmetry conditions on the innermost and outermost layers.
MomentFit::Part MomentFit::fit_part(int k1, int k2, int parity) {
  Part part;
  std::vector<Offset> exponents;
  for (int k = k1, start = 0; k <= k2; start += 2 * k + 1, ++k) {
    for (int j = parity; j <= k; ++j) {
      const int l = 2 * j - parity;
      part.points.push_back({k + parity - j, j});
      exponents.push_back({2 * k - l, l});
      part.moments.push_back(start + l);
    }
  }
  part.inverse = inverse_moment_matrix(part.points, exponents);
  for (std::size_t entry = 0; entry < part.inverse.size(); ++entry) {
    const Offset point = part.points[entry / part.points.size()];
    const int images = (point.mu == 0 ? 1 : 2) * (point.nu == 0 ? 1 : 2);
    part.inverse[entry] /= -images;
  }
  part.rounded_inverse.assign(part.inverse.begin(), part.inverse.end());
  return part;
}

MomentFit::MomentFit(int k1, int k2)
    : stencil_(diamond_stencil(k1, k2)), even_(fit_part(k1, k2, 0)), odd_(fit_part(k1, k2, 1)) {
  for (const Offset offset : stencil_) {
    const auto place = [&](const Part& part, int start) {
      const auto found = std::find(part.points.begin(), part.points.end(),
                                   Offset{std::abs(offset.mu), std::abs(offset.nu)});
      return found == part.points.end() ? moment_count()
                                        : start + static_cast<int>(found - part.points.begin());
    };
    sources_.push_back(
        {place(even_, 0), place(odd_, even_.size()), offset.mu * offset.nu < 0 ? -1.0 : 1.0});
  }
}

}  // namespace zq
