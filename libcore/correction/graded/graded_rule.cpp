#include "correction/graded/graded_rule.h"

#include <cmath>

#include "correction/fixed/grid_checks.h"
#include "correction/graded/cell_rules.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// A node's share of a density spans this many cells to each side.
constexpr Index kShareCells = Basis::kMostWidth / 2;
/// At d steps from a pole, a node's entry is this over d^17 times the pole's nearest term.
constexpr double kShareOfPole = 4e7;
/// A row ends where that is this share of the tolerance, which leaves room for a finite part. Its
/// reach lies between the next two, and the most leaves 3e-15.
constexpr double kEndShare = 1e-5;
constexpr double kLeastReach = 4;
constexpr double kMostReach = 12;
constexpr double kCheckReach = 20;

/// The places between two ends that lie within some steps of any in a rising list.
std::vector<Index> widened(const std::vector<Index>& places, Index before, Index after,
                           Range ends) {
  std::vector<Index> all;
  for (const Index place : places) {
    for (Index k = std::max(place - before, all.empty() ? ends.first : all.back() + 1);
         k <= place + after && k < ends.last; ++k)
      all.push_back(k);
  }
  return all;
}

/// The nodes whose shares cover the near ones. A row that gets among the steep steps goes on to the
/// corner, since polynomials follow the plain sum's weights poorly there.
std::vector<Index> row_nodes(const Track& track, const std::vector<Index>& near) {
  const Index count = track.nodes().size();
  std::vector<Index> nodes = widened(near, kShareCells, kShareCells, {0, count});
  if (nodes.front() < track.steep_nodes()) {
    const std::vector<Index> more = every(1, nodes.front());
    nodes.insert(nodes.begin(), more.begin(), more.end());
  }
  while (nodes.back() >= count - track.steep_nodes() && nodes.back() + 1 < count)
    nodes.push_back(nodes.back() + 1);
  return nodes;
}

void check_kernel(const Body& body, const Kernel& kernel) {
  if (kernel.signature.pde == Pde::none) {
    throw InputError("{} has no refined rule on a curve with corners; give a fixed {}", kernel.name,
                     Setting::order);
  }
  const double phase = std::abs(kernel.wavenumber) * body.longest_step();
  if (phase <= kLongestPhase) return;
  throw NotReached(
      "the waves turn by {:.3g} radians in a step, and beside corners the most is {}; give the "
      "grid at least {:.3g} times the nodes, or lower {}",
      phase, kLongestPhase, std::ceil(phase / kLongestPhase), Setting::wavenumber);
}

/// The sum of some points' cardinals, each times its term.
Cardinals weighted_cardinals(const CellPoints& points, Range range, const double* terms) {
  Cardinals sums{};
  for (Index k = range.first; k < range.last; ++k) {
#pragma GCC unroll 16
    for (Index a = 0; a < Basis::kMostWidth; ++a) sums[a] += terms[k] * points.cardinals()[k][a];
  }
  return sums;
}

/// Refuses kernels that the rule cannot serve.
PointTerms checked_terms(const Boundary& boundary, const std::vector<Kernel>& kernels) {
  for (const Body& body : boundary.bodies()) {
    for (std::size_t k = 0; body.patches() && k < kernels.size(); ++k)
      check_kernel(body, kernels[k]);
  }
  return {kernels, 2 * bounding_ball(boundary.points()).radius +
                       (kCheckReach + 1) * boundary.longest_step()};
}

}  // namespace

GradedRule::GradedRule(std::shared_ptr<const Atlas> atlas, const std::vector<Kernel>& kernels)
    : atlas_(std::move(atlas)),
      tracks_(Track::all_of(atlas_->boundary)),
      usual_(tracks_.size()),
      kernels_(kernels),
      terms_(checked_terms(atlas_->boundary, kernels)) {
  parallel_for(std::ssize(tracks_), [&](Index k) {
    const Index count = tracks_[k].nodes().size();
    for (Index cell = -Track::kCellsBeyond; cell + 1 < count + Track::kCellsBeyond; ++cell) {
      usual_[k].emplace_back(tracks_[k], cell);
    }
  });
}

double GradedRule::reach_for(double tolerance, bool check) {
  const double steps =
      std::pow(kShareOfPole / (kEndShare * tolerance), 1.0 / (2 * kShareCells + 1));
  return check ? kCheckReach : std::clamp(steps - kShareCells, kLeastReach, kMostReach);
}

std::size_t GradedRule::track_of(Index node) const {
  const auto end_of = [](const Track& track) { return track.nodes().last; };
  return std::ranges::upper_bound(tracks_, node, {}, end_of) - tracks_.begin();
}

GradedTarget GradedRule::target_at(Index node) const {
  const Boundary& boundary = atlas_->boundary;
  if (!boundary.bodies()[boundary.body_of(node)].patches())
    return {.point = {boundary.points()[node]}, .normal = boundary.normals()[node]};
  const Track& track = tracks_[track_of(node)];
  const auto place = static_cast<double>(node - track.nodes().first);
  return {.point = track.at(place).point,
          .normal = boundary.normals()[node],
          .track = &track,
          .place = place,
          .is_node = true};
}

std::vector<GradedRule::Stretch> GradedRule::stretches_near(const Vec3& point, double reach) const {
  const Boundary& boundary = atlas_->boundary;
  std::vector<Index> near;
  for (std::size_t b = 0; b < atlas_->charts.size(); ++b) {
    const Chart& chart = atlas_->charts[b];
    const Body& body = chart.body();
    if (!body.patches() ||
        length(point - chart.ball().centre) > chart.ball().radius + reach * body.longest_step())
      continue;
    chart.search().visit_tiles_near(point, reach, [&](std::array<Index, 2> tile) {
      const Index end = std::min(tile[0] + NodeSearch::span(body.grid(), 0), body.nodes());
      for (Index node = tile[0]; node < end; ++node) {
        const Vec3 offset = body.points()[node] - point;
        if (dot(offset, offset) < std::pow(reach * body.weights()[node], 2))
          near.push_back(boundary.nodes_of(b).first + node);
      }
    });
  }
  std::ranges::sort(near);
  std::vector<Stretch> stretches;
  for (const Index node : near) {
    if (stretches.empty() || node >= tracks_[stretches.back().track].nodes().last)
      stretches.push_back({track_of(node)});
    stretches.back().nodes.push_back(node - tracks_[stretches.back().track].nodes().first);
  }
  return stretches;
}

std::optional<GradedRule::Location> GradedRule::locate(const Vec3& point, double reach) const {
  std::optional<Location> found;
  for (const Stretch& stretch : stretches_near(point, reach)) {
    const Track& track = tracks_[stretch.track];
    const double place = track.nearest_place(point);
    const Track::Point foot = track.at(place);
    Location own{
        {.point = {point}, .track = &track, .place = place, .lift = Anchored{point} - foot.point},
        foot};
    if (found && length(found->target.lift) <= length(own.target.lift)) std::swap(own, *found);
    if (found) own.room = std::min({own.room, found->room, length(found->target.lift)});
    found = own;
  }
  return found;
}

void GradedRule::add_cells(Stretch& stretch, CellPoints& points) const {
  const Track& track = tracks_[stretch.track];
  const Index count = track.nodes().size();
  const Range ends{-Track::kCellsBeyond, count - 1 + Track::kCellsBeyond};
  stretch.nodes = row_nodes(track, stretch.nodes);
  for (const Index cell : widened(stretch.nodes, kShareCells, kShareCells - 1, ends)) {
    points.add_cell(track, cell, usual_[stretch.track][cell + Track::kCellsBeyond]);
    stretch.cells.emplace_back(cell, points.sources().size());
  }
}

// The terms are those of the quadrature points, and then the plain sum's with their signs reversed.
void GradedRule::add_entries(const std::vector<Stretch>& stretches, const CellPoints& points,
                             Index puncture, const std::vector<double>& terms,
                             BlockRows& rows) const {
  const Index size = rows.block.size();
  const Index count = points.sources().size();
  Index plain = std::ssize(points.cardinals());
  Index first_point = 0;
  for (const Stretch& stretch : stretches) {
    const Track& track = tracks_[stretch.track];
    const Index lowest = stretch.nodes.front();
    const Index span = stretch.nodes.back() + 1 - lowest;
    std::vector<double> entries(span * size);
    for (const auto& [cell, end] : stretch.cells) {
      std::array<Index, Basis::kMostWidth> nodes{};
      for (Index a = 0; a < Basis::kMostWidth; ++a)
        nodes[a] = track.node_at(cell + 1 - kShareCells + a) - lowest;
      for (Index n = 0; n < size; ++n) {
        const Cardinals sums = weighted_cardinals(points, {first_point, end}, &terms[n * count]);
        for (Index a = 0; a < Basis::kMostWidth; ++a) {
          if (nodes[a] >= 0 && nodes[a] < span) entries[nodes[a] * size + n] += sums[a];
        }
      }
      first_point = end;
    }
    for (const Index node : stretch.nodes) {
      double* const entry = &entries[(node - lowest) * size];
      if (track.nodes().first + node != puncture) {
        for (Index n = 0; n < size; ++n) entry[n] += terms[n * count + plain];
        ++plain;
      }
      rows.append(track.nodes().first + node, 1, entry);
    }
  }
  rows.end_row();
}

// The plain sum sees rounded coordinates, and so must the terms that cancel it. Very near a corner
// they are far from the true ones.
bool GradedRule::find_rows(const GradedTarget& target, double reach, Index& puncture,
                           std::vector<BlockRows>& rows) const {
  const Boundary& boundary = atlas_->boundary;
  const Vec3 rounded =
      target.is_node ? boundary.points()[target.track->nodes().first + std::lround(target.place)]
                     : target.point.rounded();
  std::vector<Stretch> stretches = stretches_near(rounded, reach);
  if (stretches.empty()) return false;
  thread_local CellPoints points;
  points.aim(target);
  std::vector<Index> nodes;
  for (Stretch& stretch : stretches) {
    add_cells(stretch, points);
    for (const Index node : stretch.nodes)
      nodes.push_back(tracks_[stretch.track].nodes().first + node);
  }
  const auto distance = [&](Index node) { return length(boundary.points()[node] - rounded); };
  if (const Index nearest = std::ranges::min(nodes, {}, distance);
      puncture < 0 && distance(nearest) < boundary.weights()[nearest])
    puncture = nearest;
  for (const Index node : nodes) {
    if (node != puncture)
      points.add_point(boundary.points()[node] - rounded, boundary.normals()[node],
                       -boundary.weights()[node]);
  }
  thread_local std::vector<std::vector<double>> terms;
  terms_.find(points.sources(), points.weights(), target.normal, terms);
  rows.resize(kernels_.size());
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    rows[k].reset(BlockShape::of(kernels_[k]), {0, 1});
    add_entries(stretches, points, puncture, terms[k], rows[k]);
  }
  return true;
}

}  // namespace zq
