#include "geometry/corners/edge_fit.h"

#include <cmath>

#include "geometry/interpolation/interpolation.h"
#include "support/error.h"
#include "support/orthogonal.h"

namespace zq {
namespace {

/// A least-squares polynomial on m equal steps stays stable up to a degree of a few times sqrt(m).
constexpr double kDegreesARoot = 4;
constexpr Index kMostDegree = 96;
/// Points within so many roundings of their coordinates are one point, or lie on one line.
constexpr double kSameRoundings = 4;
/// Each round moves the points' parameters to the last fit's arc lengths.
constexpr int kArcLengthRounds = 4;
/// In radians: a little more than the turn of a circle with 8 points.
constexpr double kCornerTurn = 0.8;

struct Fit {
  Edge edge;
  double error = std::numeric_limits<double>::infinity();
};

double across(const Edge& edge, Fraction at, const Vec3& gap) {
  const Vec3 along = edge.tangent(at);
  return length(cross(gap, along)) / length(along);
}

/// The larger of how far an edge misses its points, and how far another fit lies from it between
/// them. The second shows what the points leave open.
double error_of(const Edge& edge, const Edge& other, const std::vector<Vec3>& points,
                const std::vector<double>& shares) {
  double error = 0;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const Fraction at = foot_of(edge.probe(points[k]), Fraction::of(shares[k]));
    const Fraction middle = Fraction::of((shares[k - 1] + shares[k]) / 2);
    error = std::max({error, length(Anchored{points[k]} - edge.point(at)),
                      across(edge, middle, edge.point(middle) - other.point(middle))});
  }
  return error;
}

/// The best of the least-squares edges that pass the points at these shares of their way. Each is
/// compared with the one of two degrees less, since a symmetric edge gains only every second one.
Fit fit_at(const std::vector<Vec3>& points, const std::vector<double>& shares, double noise) {
  const auto most =
      std::min<Index>({std::ssize(points) - 2, kMostDegree,
                       std::lround(kDegreesARoot * std::sqrt(static_cast<double>(points.size())))});
  const Edge chord{points.front(), points.back()};
  std::array<OrthogonalBasis::Vector, 2> rests;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Vec3 rest = Anchored{points[k]} - chord.point(Fraction::of(shares[k]));
    for (int c = 0; c < 2; ++c) rests[c].push_back(rest[c]);
  }
  OrthogonalBasis basis;
  std::array before{chord, chord};
  Fit best;
  for (Index terms = 1; terms <= most && best.error > noise; ++terms) {
    OrthogonalBasis::Vector column;
    for (const Extended s : shares)
      column.push_back(s * (1 - s) * std::cos((terms - 1) * std::acos(2 * s - 1)));
    basis.add(std::move(column));
    Edge edge{chord.from, chord.to, std::vector<Vec3>(terms)};
    for (int c = 0; c < 2; ++c) {
      const OrthogonalBasis::Vector series = basis.fit(rests[c]);
      for (Index k = 0; k < terms; ++k) edge.bulge[k][c] = static_cast<double>(series[k]);
    }
    const double error = error_of(edge, before[0], points, shares);
    if (error < best.error) best = {edge, error};
    before = {std::move(before[1]), std::move(edge)};
  }
  return best;
}

/// The shares of the sum of step(k), for k from 1 on.
template <class Step>
std::vector<double> shares_by(std::size_t count, const Step& step) {
  std::vector<double> shares{0};
  for (std::size_t k = 1; k < count; ++k) shares.push_back(shares.back() + step(k));
  const double whole = shares.back();
  for (double& share : shares) share /= whole;
  return shares;
}

// Points from a formula are smooth in their count. Others are smooth in their arc length, which a
// chord gives once it is lengthened to a circle's arc between the fit's tangents.
Fit fit_edge(const std::vector<Vec3>& points, double noise) {
  const Edge chord{points.front(), points.back()};
  const auto on_chord = [&](const Vec3& point) {
    return length(Anchored{point} - chord.point(nearest_of(chord.probe(point), 1))) <= noise;
  };
  if (chord.from != chord.to && std::ranges::all_of(points, on_chord)) return {chord, 0};
  Fit best = fit_at(points, shares_by(points.size(), [](std::size_t) { return 1.0; }), noise);
  std::vector<Vec3> tangents(points.size(), {1, 0, 0});
  for (int round = 0; round < kArcLengthRounds && best.error > noise; ++round) {
    const std::vector<double> shares = shares_by(points.size(), [&](std::size_t k) {
      const Vec3 a = tangents[k - 1];
      const double half = std::atan2(length(cross(a, tangents[k])), dot(a, tangents[k])) / 2;
      return length(points[k] - points[k - 1]) * (half > 0 ? half / std::sin(half) : 1);
    });
    const Fit found = fit_at(points, shares, noise);
    for (std::size_t k = 0; k < points.size(); ++k)
      tangents[k] = found.edge.tangent(Fraction::of(shares[k]));
    if (found.error < best.error) best = found;
  }
  return best;
}

/// Joins straight edges that go on in one line.
void drop_flat_corners(std::vector<Edge>& edges, double noise) {
  const auto flat = [&](const Edge& a, const Edge& b) {
    const Edge both{a.from, b.to};
    return a.straight() && b.straight() && dot(a.to - a.from, b.to - b.from) > 0 &&
           across(both, {}, a.to - a.from) <= noise;
  };
  std::vector<Edge> kept;
  for (Edge& edge : edges) {
    if (!kept.empty() && flat(kept.back(), edge)) {
      kept.back().to = edge.to;
    } else {
      kept.push_back(std::move(edge));
    }
  }
  if (kept.size() > 1 && flat(kept.back(), kept.front())) {
    kept.front().from = kept.back().from;
    kept.pop_back();
  }
  edges = std::move(kept);
}

}  // namespace

Outline outline_through(const Vectors& points, const std::vector<bool>& marks) {
  const double noise = kSameRoundings * noise_level(points);
  std::vector<std::pair<Vec3, bool>> kept;
  for (Index k = 0; k < points.size(); ++k) {
    if (kept.empty() || length(points[k] - kept.back().first) > noise)
      kept.emplace_back(points[k], false);
    kept.back().second = kept.back().second || marks[k];
  }
  if (kept.size() > 1 && length(kept.back().first - kept.front().first) <= noise) {
    kept.front().second = kept.front().second || kept.back().second;
    kept.pop_back();
  }
  if (kept.size() < 3)
    throw InputError("a closed curve needs at least 3 different points, and has {}", kept.size());
  std::rotate(kept.begin(), std::ranges::find(kept, true, &std::pair<Vec3, bool>::second),
              kept.end());
  kept.emplace_back(kept.front().first, true);
  Outline outline;
  std::vector<Vec3> piece;
  for (const auto& [point, corner] : kept) {
    piece.push_back(point);
    if (!corner || piece.size() == 1) continue;
    const Fit fit = fit_edge(piece, noise);
    outline.edges.push_back(fit.edge);
    if (fit.error > noise) outline.uncertainty = std::max(outline.uncertainty, fit.error);
    piece = {point};
  }
  drop_flat_corners(outline.edges, noise);
  outline.check();
  return outline;
}

bool looks_cornered(const Vectors& points) {
  Vec3 before{};
  // The first two steps come again at the end, which passes over a repeated end point.
  for (Index k = 0; k < points.size() + 2 && points.size() > 2; ++k) {
    const Vec3 step = points[wrap(k + 1, points.size())] - points[wrap(k, points.size())];
    if (length(step) <= kSameRoundings * std::numeric_limits<double>::epsilon() * length(before))
      continue;
    if (dot(step, before) < std::cos(kCornerTurn) * length(step) * length(before)) return true;
    before = step;
  }
  return false;
}

}  // namespace zq
