#include "solve/head_start.h"

#include <utility>

namespace zq {
namespace {

/// A head start serves wavenumbers within this share of the one that it was found for. Beyond that,
/// its grids and its rule may be finer than needed by more than a first attempt costs.
constexpr double kMostDrift = 0.25;
/// The guess is the polynomial through so many unknowns. It takes fewer where the sizes of their
/// weights add up to more than the second; at equal steps those give 15.
constexpr std::size_t kMostRemembered = 4;
constexpr double kMostGain = 30;

}  // namespace

std::optional<LastAttempt> HeadStart::take(Complex wavenumber, Complex hardest, double tolerance,
                                           WorkingGrids& grids) {
  std::optional<LastAttempt> last = std::exchange(last_, std::nullopt);
  if (!last || !grids_ || std::abs(hardest - first_hardest_) > kMostDrift * std::abs(hardest)) {
    first_hardest_ = hardest;
    history_.clear();
    return std::nullopt;
  }
  grids = *grids_;
  last->outcome.reset();
  last->rule_tolerance *= std::min(tolerance / tolerance_, 1.0);
  for (std::span points(history_); points.size() > 1; points = points.subspan(1)) {
    Field weights(points.size(), 1);
    double gain = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      for (const Remembered& other : points) {
        if (&other != &points[k])
          weights[k] *= (wavenumber - other.wavenumber) / (points[k].wavenumber - other.wavenumber);
      }
      gain += std::abs(weights[k]);
    }
    if (!(gain <= kMostGain)) continue;
    for (std::size_t block = 0; block < last->unknowns.size(); ++block) {
      std::ranges::fill(last->unknowns[block].values, 0);
      for (std::size_t k = 0; k < points.size(); ++k)
        last->unknowns[block].add(weights[k], points[k].unknowns[block]);
    }
    break;
  }
  return last;
}

void HeadStart::leave(Complex wavenumber, double tolerance, const WorkingGrids& grids,
                      LastAttempt last) {
  const Columns& unknown = last.unknowns.front();
  std::erase_if(history_, [&](const Remembered& each) {
    return each.wavenumber == wavenumber || each.unknowns.front().count != unknown.count ||
           each.unknowns.front().rows() != unknown.rows();
  });
  if (history_.size() == kMostRemembered) history_.erase(history_.begin());
  history_.push_back({wavenumber, last.unknowns});
  grids_ = grids;
  last_ = std::move(last);
  tolerance_ = tolerance;
}

}  // namespace zq
