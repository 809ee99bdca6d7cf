#include "solve/slow_edges.h"

#include <tuple>
#include <utility>
#include "geometry/patches/patches.h"
#include "support/error.h"

namespace zq {

namespace {

/// An edge has no solution where (1 + B) / (1 - B) is real, and at most its turn over pi in size.
/// For a cube's vertex that bound is this many times as large.
constexpr double kVertexOverEdge = 1.4;
/// Farther from that range, a right angle's densities are no more singular than the distance to the
/// power -1/2.
constexpr double kSafeDistance = 0.2;
/// A difference that falls less than this, or rises, counts as falling by this.
constexpr double kSlowestRatio = 0.9;

/// The sharpest end of any face: its turn over pi, and a point there.
struct Sharpest {
  Sharpest(const Patches& surface, bool with_vertices) {
    for (const Patch& patch : surface.list) {
      const Face& face = patch.face;
      for (int k = 0; k < 4; ++k) {
        const bool tip = face.has_tip(k / 2, k % 2);
        const double factor = with_vertices && (tip || face.kind == Face::Kind::ruled)
                                  ? kVertexOverEdge
                              : tip ? 0
                                    : 1;
        const double own = std::min(factor * (1 - face.openings[k / 2][k % 2] / kPi), 1.0);
        Share at{Fraction::of(face.kind == Face::Kind::band ? 0 : 0.5), Fraction::of(0.5)};
        at[k / 2] = Fraction::of(k % 2);
        if (own > range) std::tie(range, point) = std::pair(own, face.point(at).rounded());
      }
    }
  }

  double range = 0;
  Vec3 point{};
};

bool is_slow(const Patches& surface, Complex contrast) {
  if (contrast.real() >= 0) return false;
  const Complex place = (1.0 + contrast) / (1.0 - contrast);
  if (const Sharpest edge(surface, false); contrast.imag() == 0 && std::abs(place) < edge.range) {
    throw NotReached(
        "the edge at {} has no solution of finite energy for a real contrast between {:.3g} and "
        "{:.3g}, and this is {:.3g}; give the material its loss, or round the edge",
        point_text(edge.point, 3), (edge.range + 1) / (edge.range - 1),
        (edge.range - 1) / (edge.range + 1), contrast.real());
  }
  const double range = Sharpest(surface, true).range;
  return std::abs(place - std::clamp(place.real(), -range, range)) < kSafeDistance;
}

}  // namespace

bool SlowEdges::occur(const Boundary& boundary, const Regions& regions) {
  bool slow = false;
  for (const std::size_t b : every_body(boundary)) {
    const Border& border = regions.borders[b];
    if (!boundary.bodies()[b].has_edges() || b == regions.plane || !border.inside ||
        !border.outside)
      continue;
    for (const auto constant : {&Region::contrast, &Region::permittivity}) {
      slow = is_slow(*boundary.bodies()[b].patches(), regions.all[*border.inside].*constant /
                                                          regions.all[*border.outside].*constant) ||
             slow;
    }
  }
  return slow;
}

void SlowEdges::allow_for_rate(const Layout& layout, Budgets& budgets) {
  const bool first = differences_.empty();
  const bool finer = std::exchange(layout_, layout) != layout;
  differences_.resize(budgets.size());
  factors_.resize(budgets.size(), 1);
  bool stalled = false;
  for (std::size_t c = 0; c < budgets.size(); ++c) {
    Budget& budget = budgets[c];
    const double difference = budget.grid + budget.rule;
    if (first) budget.evidence = Budget::Evidence::doubtful;
    if (finer && differences_[c] > 0) {
      const double ratio = std::min(difference / differences_[c], kSlowestRatio);
      factors_[c] = std::max(ratio / (1 - ratio), 1.0);
      stalled = stalled || ratio == kSlowestRatio;
    }
    if (finer) differences_[c] = difference;
    budget.grid += (factors_[c] - 1) * difference;
  }
  stalls_ += stalled ? 1 : 0;
}

void SlowEdges::explain(Budgets& budgets) const {
  for (Budget& budget : budgets) {
    if (!hopeless()) return;
    budget.findings.unsettled = true;
    for (const Budget::Part part : {&Budget::rule, &Budget::conditioning, &Budget::round_off})
      budget.grid += std::exchange(budget.*part, 0);
  }
}

}  // namespace zq
