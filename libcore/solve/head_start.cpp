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

std::optional<Trial> HeadStart::take(Complex hardest, WorkingGrids& grids) {
  std::optional<Trial> last = std::exchange(last_, std::nullopt);
  if (last && grids_ && std::abs(hardest - first_hardest_) <= kMostDrift * std::abs(hardest) &&
      grids.resume(*grids_, hardest))
    return last;
  first_hardest_ = hardest;
  history_.clear();
  return std::nullopt;
}

std::vector<Columns> HeadStart::guess(Complex wavenumber, const Layout& layout,
                                      Index columns) const {
  std::vector<const Remembered*> alike;
  for (const Remembered& each : history_) {
    if (each.layout == layout && each.unknowns.front().count == columns) alike.push_back(&each);
  }
  for (std::span points(alike); !points.empty(); points = points.subspan(1)) {
    Field weights(points.size(), 1);
    double gain = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      for (const Remembered* const other : points) {
        if (other != points[k])
          weights[k] *=
              (wavenumber - other->wavenumber) / (points[k]->wavenumber - other->wavenumber);
      }
      gain += std::abs(weights[k]);
    }
    if (!(gain <= kMostGain)) continue;
    std::vector<Columns> blocks = points[0]->unknowns;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      for (std::size_t k = 0; k < points.size(); ++k)
        blocks[block].add(k == 0 ? weights[k] - 1.0 : weights[k], points[k]->unknowns[block]);
    }
    return blocks;
  }
  return {};
}

// Each solve leaves its working grids' unknown, and its twin's.
void HeadStart::remember(Complex wavenumber, const Trial& trial) {
  std::erase_if(history_, [&](const Remembered& each) {
    return each.wavenumber == wavenumber && each.layout == trial.layout;
  });
  if (history_.size() == 2 * kMostRemembered) history_.erase(history_.begin());
  history_.push_back({wavenumber, trial.layout, trial.unknowns});
}

void HeadStart::leave(const WorkingGrids& grids, Trial last) {
  grids_ = grids;
  last_ = std::move(last);
}

}  // namespace zq
