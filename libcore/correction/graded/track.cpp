#include "correction/graded/track.h"

#include <cmath>

namespace zq {

std::vector<Track> Track::all_of(const Boundary& boundary) {
  std::vector<Track> tracks;
  for (const std::size_t b : every_body(boundary)) {
    const Body& body = boundary.bodies()[b];
    const Patches* const corners = body.patches();
    Index first = boundary.nodes_of(b).first;
    for (std::size_t k = 0; corners != nullptr && k < corners->gradings.size(); ++k) {
      Track& track = tracks.emplace_back();
      track.body_ = b;
      track.orientation_ = body.orientation();
      track.edge_ = &corners->outline.edges[k];
      track.grading_ = corners->gradings[k];
      track.nodes_ = {first, first + track.grading_.nodes};
      first = track.nodes_.last;
    }
  }
  return tracks;
}

// They lie more than a width beyond the box.
Index Track::steep_nodes() const {
  return std::lround(grading_.width * std::max(grading_.depth - 1, 0.0));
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
  const auto [share, rate] = share_at(place);
  return {edge_->point(share), rate * edge_->tangent(share)};
}

Vec3 Track::step_at(double place) const {
  if (!edge_->straight()) return at(place).step;
  return grading_.rate(place) * (edge_->to - edge_->from);
}

Vec3 Track::normal_to(const Vec3& step) const {
  return orientation_ / length(step) * Vec3{step[1], -step[0], 0};
}

double Track::nearest_place(const Vec3& target) const {
  return grading_.place_of(edge_->nearest(target));
}

}  // namespace zq
