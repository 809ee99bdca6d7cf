#include "geometry/patches/face.h"

#include "rules/gauss.h"

namespace zq {

namespace {

using Kind = Face::Kind;

/// A band's half plane at one angle.
struct Meridian {
  Meridian(const Face& band, Fraction across) : up(band.frame[2]) {
    const Complex turn = std::polar(1.0, 2 * kPi * (across.done - std::round(across.done)));
    out = turn.real() * band.frame[0] + turn.imag() * band.frame[1];
    around = cross(up, out);
  }

  [[nodiscard]] Vec3 operator()(const Vec3& own) const { return own[0] * out + own[1] * up; }

  Vec3 up;
  Vec3 out{};
  Vec3 around{};
};

/// The root of |offset + change tangent|^2.
Complex pole_of(const Vec3& offset, const Vec3& tangent) {
  return Complex(-dot(offset, tangent), length(cross(offset, tangent))) / dot(tangent, tangent);
}

Vec3 without_part_along(const Vec3& vector, const Vec3& other) {
  return vector - dot(vector, other) / dot(other, other) * other;
}

Fraction moved_by(Fraction at, double change) { return {at.done + change, at.left - change}; }

/// The point of a ruled face's line that is nearest to a target.
Share on_line(const Face& face, const Vec3& target, Fraction along) {
  const Anchored from = face.edge.point(along);
  const Anchored to = face.opposite.point(along);
  const Vec3 line = to - from;
  const auto share = [&](const Vec3& way) {
    return std::clamp(dot(way, line) / dot(line, line), 0.0, 1.0);
  };
  return {{{share(Anchored{target} - from), share(to - Anchored{target})}, along}};
}

/// Of the distance to the nearest point of each line. Beyond a pointed face's tip, it is that of
/// the point that lies as far within.
Probe ruled_probe(const Face& face, const Vec3& target) {
  return [&](Fraction along) {
    Share at = on_line(face, target, along);
    const Vec3 gap = Anchored{target} - face.point(at);
    const Vec3 line = face.tangent(0, at);
    if (face.pointed() && at[0].left == 0) {
      const double within = std::min(length(gap) / length(line), 0.5);
      at[0] = {1 - within, within};
    }
    const Vec3 tangent = face.tangent(1, at);
    return std::array{gap,
                      at[0].done * at[0].left > 0 ? without_part_along(tangent, line) : tangent};
  };
}

/// Calls find(probe) for the fraction along, and adds the one across.
template <class Find>
Share share_toward(const Face& face, const Vec3& target, const Find& find) {
  if (face.kind == Kind::side) return {Fraction(), find(face.edge.probe(target))};
  if (face.kind == Kind::ruled) return on_line(face, target, find(ruled_probe(face, target)));
  const Vec3 offset = target - face.origin;
  const Complex across(dot(offset, face.frame[0]), dot(offset, face.frame[1]));
  const Vec3 own{std::abs(across), dot(offset, face.frame[2]), 0};
  return {Fraction::of(std::arg(across) / (2 * kPi)), find(face.edge.probe(own))};
}

Index chords_of(const Face& face) { return std::max(face.edge.chords(), face.opposite.chords()); }

/// Calls visit(fraction) at both ends of the face, and between them if it is curved.
template <class Visit>
void for_each_chord_end(const Face& face, const Visit& visit) {
  const Edge& edge = face.edge.chords() == chords_of(face) ? face.edge : face.opposite;
  for (Index k = 0; k <= edge.chords(); ++k) visit(edge.chord_start(k));
}

}  // namespace

Anchored Face::point(Share at) const {
  const Anchored own = edge.point(at[1]);
  if (kind == Kind::side) return own;
  if (kind == Kind::band) {
    const Meridian meridian(*this, at[0]);
    return {origin + meridian(own.anchor), meridian(own.offset)};
  }
  const Anchored other = opposite.point(at[1]);
  return at[0].done <= at[0].left
             ? Anchored{own.anchor, own.offset + at[0].done * (other - own)}
             : Anchored{other.anchor, other.offset + at[0].left * (own - other)};
}

Vec3 Face::tangent(int axis, Share at) const {
  if (kind == Kind::side) return axis == 0 ? Vec3{0, 0, -1} : edge.tangent(at[1]);
  if (kind == Kind::band) {
    const Meridian meridian(*this, at[0]);
    return axis == 0 ? 2 * kPi * edge.point(at[1]).rounded()[0] * meridian.around
                     : meridian(edge.tangent(at[1]));
  }
  return axis == 0 ? opposite.point(at[1]) - edge.point(at[1])
                   : at[0].left * edge.tangent(at[1]) + at[0].done * opposite.tangent(at[1]);
}

Vec3 Face::chord(Share from, double change) const {
  constexpr Index kPointsOnACurve = 10;
  Vec3 mean{};
  for (const UnitNode& node : unit_gauss_rule(straight() ? 1 : kPointsOnACurve))
    mean = mean + node.weight * tangent(1, {from[0], moved_by(from[1], node.place * change)});
  return change * mean;
}

Vec3 Face::area(Share at) const { return cross(tangent(0, at), tangent(1, at)); }

Face::Line Face::line(Share at) const {
  const Vec3 across = tangent(0, at);
  const Vec3 along = tangent(1, at);
  Line found{along, cross(across, along)};
  if (kind == Kind::ruled) {
    found.moves[0] = across;
    found.area_changes[0] = cross(across, opposite.tangent(at[1]) - edge.tangent(at[1]));
  } else if (kind == Kind::band) {
    // Rodrigues's formula turns the point and the area alike.
    found.moves[0] = 1 / (2 * kPi) * across;
    found.moves[1] = cross(frame[2], found.moves[0]);
    found.area_changes[0] = cross(frame[2], found.area);
    found.area_changes[1] = cross(frame[2], found.area_changes[0]);
  }
  return found;
}

std::array<double, 2> Face::sweep(double change) const {
  if (kind != Kind::band) return {change, 0};
  const Complex half = std::polar(1.0, kPi * change);
  return {2 * half.real() * half.imag(), 2 * half.imag() * half.imag()};
}

// On a band the square of the distance is |offset|^2 + 4 r r' sin^2(angle / 2), for the radii of
// the line and of the target.
Complex Face::pole_across(const Line& line, const Vec3& offset) const {
  if (kind == Kind::ruled) return pole_of(offset, line.moves[0]);
  // On the axis there is none, and so far away one does not matter.
  constexpr double kFarthest = 1e6;
  const double radii = std::abs(dot(line.moves[1], offset + line.moves[1]));
  return {0, std::asinh(std::min(length(offset) / (2 * std::sqrt(radii)), kFarthest)) / kPi};
}

// An integral over a straight line is singular where the target meets one of its ends, or the line
// between them.
void Face::add_poles_along(Share at, const Vec3& offset, std::vector<Complex>& poles) const {
  if (kind != Kind::ruled) return poles.push_back(pole_of(offset, tangent(1, at)));
  const Vec3 line = tangent(0, at);
  const Fraction foot = moved_by(at[0], pole_of(offset, line).real());
  const Vec3 drift = tangent(1, {foot, at[1]});
  const Complex pole = pole_of(without_part_along(offset, line), without_part_along(drift, line));
  const auto within = [](Fraction share) { return share.done > 0 && share.left > 0; };
  if (within(foot) && within(moved_by(foot, -pole.real() * dot(drift, line) / dot(line, line))))
    poles.push_back(pole);
  poles.push_back(pole_of(offset - at[0].done * line, edge.tangent(at[1])));
  if (!pointed()) poles.push_back(pole_of(offset + at[0].left * line, opposite.tangent(at[1])));
}

Share Face::foot(const Vec3& target, Fraction start) const {
  return share_toward(*this, target, [&](const Probe& probe) { return foot_of(probe, start); });
}

Share Face::nearest(const Vec3& target) const {
  return share_toward(*this, target,
                      [&](const Probe& probe) { return nearest_of(probe, chords_of(*this)); });
}

std::array<double, 2> Face::speeds(int axis, Share across) const {
  std::array<double, 2> range{std::numeric_limits<double>::infinity(), 0};
  for_each_chord_end(*this, [&](Fraction along) {
    for (const Fraction line : across) {
      const double speed = length(tangent(axis, {line, along}));
      range = {std::min(range[0], speed), std::max(range[1], speed)};
    }
  });
  return range;
}

double Face::turning(int axis) const {
  if (axis == 0) return kind == Kind::band ? 2 * kPi : 0;
  std::array<double, 2> angles{};
  for (const int side : {0, 1}) {
    const Edge& own = side == 0 ? edge : opposite;
    Vec3 before = own.tangent({});
    for_each_chord_end(*this, [&](Fraction at) {
      const Vec3 next = own.tangent(at);
      angles[side] += angle_between(before, next);
      before = next;
    });
  }
  return std::max(angles[0], angles[1]);
}

// Half a chord covers what a curved edge bulges beyond its chords.
Ball Face::ball() const {
  Vectors ends;
  for_each_chord_end(*this, [&](Fraction along) {
    ends.push_back(point({Fraction(), along}).rounded());
    ends.push_back(point({Fraction::of(kind == Kind::band ? 0.5 : 1), along}).rounded());
  });
  Ball ball = bounding_ball(ends);
  if (kind == Kind::band) {
    ball = {origin + dot(ball.centre - origin, frame[2]) * frame[2], 0};
    for (Index k = 0; k < ends.size(); ++k)
      ball.radius = std::max(ball.radius, length(ends[k] - ball.centre));
  }
  if (!straight()) ball.radius += speeds(1)[1] / static_cast<double>(2 * chords_of(*this));
  return ball;
}

}  // namespace zq
