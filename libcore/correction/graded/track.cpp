#include "correction/graded/track.h"

#include <cmath>

#include "geometry/location/sides.h"

namespace zq {

std::vector<Track> Track::all_of(const Atlas& atlas) {
  std::vector<Track> tracks;
  for (std::size_t b = 0; b < atlas.charts.size(); ++b) {
    Track track(atlas.charts[b], b, atlas.boundary.nodes_of(b));
    const Corners* const corners = atlas.boundary.bodies()[b].corners();
    if (corners == nullptr) {
      tracks.push_back(track);
      continue;
    }
    for (std::size_t k = 0; k < corners->gradings.size(); ++k) {
      track.edge_ = &corners->outline.edges[k];
      track.grading_ = corners->gradings[k];
      track.nodes_.last = track.nodes_.first + track.grading_.nodes;
      tracks.push_back(track);
      track.nodes_.first = track.nodes_.last;
    }
  }
  return tracks;
}

// They lie more than a width beyond the box.
Index Track::steep_nodes() const {
  return closed() ? 0 : std::lround(grading_.width * std::max(grading_.depth - 1, 0.0));
}

// The grading never reaches the corner, so the outermost cell runs there at a steady rate.
std::pair<Fraction, double> Track::share_at(double place) const {
  const double inward = std::min(place, static_cast<double>(grading_.nodes - 1) - place);
  constexpr double kLastGraded = 1 - kCellsBeyond;
  if (inward >= kLastGraded) return {grading_.fraction(place), grading_.rate(place)};
  const double rest = grading_.fraction(kLastGraded).done;
  const double near = rest * (inward + kCellsBeyond);
  return {place < 0 ? Fraction{near, 1 - near} : Fraction{1 - near, near}, rest};
}

Track::Point Track::at(double place) const {
  if (closed()) {
    const Chart::Point found = chart_->at({place, 0});
    return {{found.point}, found.du};
  }
  const auto [share, rate] = share_at(place);
  return {edge_->point(share), rate * edge_->tangent(share)};
}

Vec3 Track::step_at(double place) const {
  if (closed() || !edge_->straight()) return at(place).step;
  return grading_.rate(place) * (edge_->to - edge_->from);
}

Vec3 Track::normal_to(const Vec3& step) const {
  return chart_->body().orientation() / length(step) * Vec3{step[1], -step[0], 0};
}

double Track::nearest_place(const Vec3& target) const {
  return closed() ? nearest_foot(*chart_, target).place[0]
                  : grading_.place_of(edge_->nearest(target));
}

}  // namespace zq
