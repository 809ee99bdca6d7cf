#include "correction/graded/track.h"

#include "rules/gauss.h"
#include "support/threads.h"

namespace zq {

namespace {

void measure(Track& track, Complex wavenumber) {
  const Face& face = track.face();
  for (const int axis : {0, 1}) {
    track.lengths[axis] = face.speeds(axis)[1];
    track.turnings[axis] = face.turning(axis);
    track.phases[axis] = std::abs(wavenumber) * track.lengths[axis] + track.turnings[axis];
  }
  // A Chebyshev series of some degree holds waves of about half as many radians.
  track.phases[1] +=
      static_cast<double>(std::max(face.edge.bulge.size(), face.opposite.bulge.size())) / 2;
  const Axis& along = track.axis(1);
  for (Index cell = along.cells().first; face.kind == Face::Kind::side && cell < along.cells().last;
       ++cell) {
    for (const UnitNode& node : unit_gauss_rule(Track::kPointsACell)) {
      const double place = along.cell(cell).from + node.place;
      const Share at{Fraction(), along.fraction(place)};
      const Vec3 area = along.rate(place) * face.area(at);
      track.points.push_back({face.point(at), node.weight * area, length(area)});
    }
  }
}

}  // namespace

std::vector<Track> Track::all_of(const Boundary& boundary, Complex wavenumber) {
  std::vector<Track> tracks;
  for (const std::size_t b : every_body(boundary)) {
    const Body& body = boundary.bodies()[b];
    for (std::size_t k = 0; body.patches() && k < body.patches()->list.size(); ++k) {
      const Patch& patch = body.patches()->list[k];
      tracks.push_back({&patch, b, boundary.nodes_of(b).first + patch.first, body.orientation()});
    }
  }
  parallel_for(std::ssize(tracks), [&](Index k) { measure(tracks[k], wavenumber); });
  return tracks;
}

const Track* Track::holding(std::span<const Track> tracks, Index node) {
  const auto next = std::ranges::upper_bound(tracks, node, {}, &Track::first);
  if (next == tracks.begin()) return nullptr;
  const Track& track = *std::prev(next);
  return node - track.first < track.patch->nodes().size() ? &track : nullptr;
}

}  // namespace zq
