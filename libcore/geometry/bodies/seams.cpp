#include "geometry/bodies/seams.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

/// The longest step across the seam, and the longest of the steps beside it.
struct Seam {
  double gap = 0;
  double step = 0;
};

Seam measure_seam(const Samples& samples, int axis) {
  const Grid& grid = samples.grid;
  const Index last = grid.count(axis) - 1;
  Seam seam;
  for (Index line = 0; line < grid.lines(axis); ++line) {
    const auto distance = [&](Index a, Index b) {
      return length(samples.points[grid.node(axis, line, a)] -
                    samples.points[grid.node(axis, line, b)]);
    };
    seam.gap = std::max(seam.gap, distance(last, 0));
    seam.step = std::max({seam.step, distance(0, 1), distance(last - 1, last)});
  }
  return seam;
}

}  // namespace

void drop_last(Samples& samples, int axis) {
  Grid& grid = samples.grid;
  std::vector<Index> kept;
  for (Index node = 0; node < grid.nodes(); ++node) {
    if ((axis == 0 ? node % grid.nu : node / grid.nu) != grid.count(axis) - 1) kept.push_back(node);
  }
  samples.points = samples.points.select(kept);
  for (Vectors& tangents : samples.tangents) tangents = tangents.select(kept);
  --(axis == 0 ? grid.nu : grid.nv);
  grid.check();
}

void close_seams(Samples& samples) {
  const Grid& grid = samples.grid;
  for (int axis = 0; axis < grid.axes() && grid.wraps(axis); ++axis) {
    const Seam seam = measure_seam(samples, axis);
    const char* const parameter = axis == 0 ? "u" : "v";
    if (seam.gap < 1e-3 * seam.step) {
      drop_last(samples, axis);
      const std::string what = grid.dimension == 2
                                   ? "the last point repeats the first"
                                   : fmt::format("the seam in {} is repeated", parameter);
      warn("{}; it is dropped, and the size is now {}", what, grid.size().text());
    } else if (seam.gap > 2.5 * seam.step && grid.dimension == 2) {
      throw InputError(
          "the curve does not close: its ends are {:.3g} apart, beside steps of {:.3g}; give one "
          "whole period in order",
          seam.gap, seam.step);
    } else if (seam.gap > 2.5 * seam.step) {
      throw InputError(
          "the surface does not close in {}: its ends are {:.3g} apart, beside steps of {:.3g}; "
          "give one whole period with u running fastest, or mark an open patch with \"periodic\": "
          "false, {}",
          parameter, seam.gap, seam.step,
          axis == 0 ? fmt::format("or a field period with {}", Setting::periods)
                    : fmt::format("or a sphere with {} sphere", Setting::topology));
    }
  }
}

bool closes(const Samples& samples, int axis) {
  const Seam seam = measure_seam(samples, axis);
  return seam.gap <= 1.3 * seam.step;
}

}  // namespace zq
