#include "geometry/patches/patches.h"

#include "support/error.h"
#include "support/limits.h"

namespace zq {

std::vector<Index> Patches::counts() const {
  std::vector<Index> all;
  for (const Patch& patch : list) all.insert(all.end(), {patch.count(0), patch.count(1)});
  return all;
}

Grid Patches::grid_of(Index nodes, Index ring) const {
  const Index columns = kind() == Face::Kind::band ? ring : nodes;
  Grid grid{.dimension = dimension(), .nu = columns, .nv = nodes / columns, .graded = true};
  for (int axis = 0; axis < grid.axes(); ++axis)
    grid.spacing[axis] = 2 * kPi / static_cast<double>(grid.count(axis));
  return grid;
}

void Patches::check() const {
  if (dimension() == 2) return outline_of(*this).check();
  for (const Patch& patch : list) {
    const Ball ball = patch.face.ball();
    const double reach = length(ball.centre) + ball.radius;
    if (!(reach <= limits::kLargestCoordinate)) {
      throw InputError("the surface goes beyond {:g} from the origin; rescale it",
                       limits::kLargestCoordinate);
    }
    const double width = length(patch.face.area({Fraction::of(0.5), Fraction::of(0.5)})) /
                         std::max(patch.face.speeds(0)[1], patch.face.speeds(1)[1]);
    if (!(width >= std::max(limits::kShortestEdge * reach, limits::kSmallestStep))) {
      throw InputError(
          "the face about {} is only {:.1e} wide, which its coordinates cannot resolve; drop "
          "it, or move the shape near the origin",
          point_text(ball.centre, 3), width);
    }
  }
}

Patches sides_of(const Outline& outline) {
  Patches curve{{}, outline.uncertainty};
  for (std::size_t k = 0; k < outline.edges.size(); ++k) {
    Face& face = curve.list.emplace_back(Patch{{.edge = outline.edges[k]}}).face;
    face.openings[1] = {outline.opening(k), outline.opening((k + 1) % outline.edges.size())};
  }
  return curve;
}

Outline outline_of(const Patches& curve) {
  Outline outline{{}, curve.uncertainty};
  for (const Patch& patch : curve.list) outline.edges.push_back(patch.face.edge);
  return outline;
}

Samples samples_of(Patches patches) {
  Index nodes = 0;
  for (Patch& patch : patches.list) {
    patch.first = nodes;
    patch.ball = patch.face.ball();
    nodes = patch.nodes().last;
  }
  const Grid grid = patches.grid_of(nodes, patches.list[0].count(0));
  Samples samples{.grid = grid, .points = {}, .tangents = {}, .uncertainty = patches.uncertainty};
  for (const Patch& patch : patches.list) {
    for (Index k = 0; k < patch.nodes().size(); ++k) {
      const Share at = patch.share(patch.place_of(patch.first + k));
      samples.points.push_back(patch.face.point(at).rounded());
      for (int axis = 0; axis < grid.axes(); ++axis) {
        const int own = grid.axes() == 1 ? 1 : axis;
        const double weight =
            patch.axes[own]->weight(own == 0 ? k % patch.count(0) : k / patch.count(0));
        samples.tangents[axis].push_back(weight / grid.spacing[axis] * patch.face.tangent(own, at));
      }
    }
  }
  samples.patches = std::make_shared<const Patches>(std::move(patches));
  return samples;
}

}  // namespace zq
