#include "correction/graded/graded_rule.h"

#include <cmath>

#include "correction/fixed/grid_checks.h"
#include "correction/graded/stretch_integrals.h"
#include "geometry/location/patch_sides.h"
#include "support/error.h"

namespace zq {

namespace {

/// A curve's integrals cost so little that they always reach round-off. Their band also covers the
/// steep steps beside a corner.
constexpr IntegralNeeds kOnCurves{.decays = 32, .band = 2};
/// A surface's integrals aim at this share of the tolerance, for densities in this share of the
/// band. Gauss's law then holds to the tolerance at all nodes of cubes, cones and prisms.
constexpr double kShareOfTolerance = 0.1;
constexpr double kUsualBand = 0.6;
/// A surface's integrals follow any waves, but their time grows with the square of this phase.
constexpr double kLongestPhaseOnFaces = 20;

void check_kernel(const Body& body, const Kernel& kernel) {
  if (kernel.signature.pde == Pde::none && body.dimension() == 3)
    throw InputError("{} has no rule on a surface with edges", kernel.name);
  if (kernel.signature.pde == Pde::none) {
    throw InputError("{} has no refined rule on a curve with corners; give a fixed {}", kernel.name,
                     Setting::order);
  }
  const double phase = std::abs(kernel.wavenumber) * body.longest_step();
  const double most = body.dimension() == 2 ? kLongestPhase : kLongestPhaseOnFaces;
  // A plane's rings hold only the modes that the bodies send out.
  if (phase <= most || (body.window() && body.dimension() == 3)) return;
  throw NotReached(
      "the waves turn by {:.3g} radians in a step, and beside {} the most is {}; give the "
      "grid at least {:.3g} times the nodes, or lower {}",
      phase, body.dimension() == 2 ? "corners" : "edges", most,
      std::pow(std::ceil(phase / most), body.grid().axes()), Setting::wavenumber);
}

/// Refuses kernels that the rule cannot serve.
PointTerms checked_terms(const Boundary& boundary, const std::vector<Kernel>& kernels) {
  for (const Body& body : boundary.bodies()) {
    for (std::size_t k = 0; body.patches() && k < kernels.size(); ++k)
      check_kernel(body, kernels[k]);
  }
  return {kernels, 2 * bounding_ball(boundary.points()).radius +
                       (NearNodes::kMostSteps + 1) * boundary.longest_step()};
}

}  // namespace

GradedRule::GradedRule(std::shared_ptr<const Atlas> atlas, const std::vector<Kernel>& kernels)
    : atlas_(std::move(atlas)),
      kernels_(kernels),
      terms_(checked_terms(atlas_->boundary, kernels)),
      tracks_(Track::all_of(atlas_->boundary, wavenumber_of(kernels))) {}

std::shared_ptr<const GradedRule::Scope> GradedRule::scope_for(const Demand& demand) const {
  const IntegralNeeds on_surfaces{
      .decays = -std::log(kShareOfTolerance * demand.tolerance),
      .band = demand.extra_levels > 0 ? 1 : kUsualBand,
      .finite_part = std::ranges::any_of(kernels_, &Kernel::hypersingular)};
  return std::make_shared<const Scope>(Scope{
      {*atlas_, tracks_, demand}, atlas_->boundary.dimension() == 2 ? kOnCurves : on_surfaces});
}

GradedTarget GradedRule::target_at(Index node) const {
  const Boundary& boundary = atlas_->boundary;
  const Track* const track = Track::holding(tracks_, node);
  if (track == nullptr)
    return {.point = {boundary.points()[node]}, .normal = boundary.normals()[node]};
  const Place place = track->patch->place_of(track->patch->first + node - track->first);
  return {.point = track->face().point(track->patch->share(place)),
          .normal = boundary.normals()[node],
          .track = track,
          .place = place,
          .node = node};
}

// A curve's places end at its end nodes. A surface's do so only for a point that lies on it.
GradedRule::Location GradedRule::location_on(const Track& track, const Vec3& point) const {
  const Face& face = track.face();
  const Share nearest = face.nearest(point);
  Place place = track.patch->place_of(nearest);
  Location found{.target = {{point}}, .body = track.body, .step = track.lengths[1]};
  found.on_it = length(Anchored{point} - face.point(nearest)) <= atlas_->charts[track.body].slack();
  bool at_end = false;
  for (int axis = face.kind == Face::Kind::ruled ? 0 : 1; axis < 2; ++axis) {
    const Axis& own = track.axis(axis);
    const std::array ends{own.place(0), own.place(own.nodes() - 1)};
    if (found.on_it && face.openings[axis][0] < kPi) place[axis] = std::max(place[axis], ends[0]);
    if (found.on_it && face.openings[axis][1] < kPi) place[axis] = std::min(place[axis], ends[1]);
    at_end = face.kind == Face::Kind::side && contains(ends, place[axis]);
  }
  const Share at = track.patch->share(place);
  for (int axis = face.kind == Face::Kind::ruled ? 0 : 1; axis < 2; ++axis) {
    const Axis& own = track.axis(axis);
    found.step = std::min(found.step, length(face.tangent(axis, at)) * own.rate(place[axis]) *
                                          std::max(own.step(place[axis]), own.step(own.place(0))));
  }
  found.foot = face.point(at);
  found.normal = track.orientation * normal_at(face, at);
  found.target = {
      .point = {point}, .track = &track, .place = place, .lift = Anchored{point} - found.foot};
  found.on_it = found.on_it || (at_end && length(found.target.lift) < found.step);
  return found;
}

std::optional<GradedRule::Location> GradedRule::locate(const Vec3& point,
                                                       const Scope& scope) const {
  std::optional<Location> found;
  for (const Stretch& stretch : scope.near(point)) {
    Location own = location_on(*stretch.track, point);
    const auto rank = [](const Location& each) {
      return std::pair(!each.on_it, length(each.target.lift));
    };
    if (found && rank(*found) <= rank(own)) std::swap(own, *found);
    if (found) own.room = std::min({own.room, found->room, length(found->target.lift)});
    found = own;
  }
  return found;
}

// The plain sum sees rounded coordinates, and so must the terms that cancel it. Very near a corner
// they are far from the true ones.
void GradedRule::subtract_plain_sum(const Stretch& stretch, const Vec3& point, const Vec3& normal,
                                    Index puncture, std::span<double> entries) const {
  const Boundary& boundary = atlas_->boundary;
  thread_local Cloud sources;
  thread_local std::vector<double> weights;
  thread_local std::vector<double> terms;
  const Index count = std::ssize(stretch.lines) * stretch.across.size();
  weights.resize(count);
  for (Vectors* list : {&sources.points, &sources.normals}) {
    for (std::vector<double>& axis : list->axis) axis.resize(count);
  }
  Index k = 0;
  for (const Index line : stretch.lines) {
    for (Index across = stretch.across.first; across < stretch.across.last; ++across, ++k) {
      const Index node = stretch.track->node(across, line);
      const Vec3 own = boundary.normals()[node];
      // Any other point stands in for the one that the sum leaves out.
      sources.points.set(
          k, node == puncture ? stretch.track->lengths[1] * own : boundary.points()[node] - point);
      sources.normals.set(k, own);
      weights[k] = node == puncture ? 0 : boundary.weights()[node];
    }
  }
  terms_.find(sources, weights, normal, terms);
  for (Index n = 0, numbers = terms_.numbers(); n < numbers; ++n) {
    for (k = 0; k < count; ++k) entries[k * numbers + n] -= terms[n * count + k];
  }
}

void GradedRule::append_entries(const Stretch& stretch, std::span<const double> entries,
                                std::vector<BlockRows>& rows) const {
  thread_local std::vector<double> blocks;
  const Index across = stretch.across.size();
  Index first = 0;
  for (BlockRows& row : rows) {
    const Index size = row.block.size();
    blocks.resize(across * size);
    const double* from = &entries[std::exchange(first, first + size)];
    for (const Index line : stretch.lines) {
      for (Index k = 0; k < across; ++k, from += terms_.numbers()) {
        for (Index n = 0; n < size; ++n) blocks[k * size + n] = from[n];
      }
      row.append(stretch.track->node(stretch.across.first, line), across, blocks.data());
    }
  }
}

bool GradedRule::find_rows(const GradedTarget& target, const Scope& scope,
                           std::optional<std::size_t> left_out, Index& puncture,
                           std::vector<BlockRows>& rows) const {
  const Boundary& boundary = atlas_->boundary;
  const Vec3 rounded = target.node >= 0 ? boundary.points()[target.node] : target.point.rounded();
  const std::vector<Stretch> stretches = scope.near(rounded, left_out);
  if (stretches.empty()) return false;
  const Stretch& nearest = *std::ranges::min_element(stretches, {}, &Stretch::distance);
  const std::size_t body = nearest.track->body;
  if (puncture < 0 && nearest.distance < boundary.bodies()[body].step_length(
                                             nearest.nearest - boundary.nodes_of(body).first))
    puncture = nearest.nearest;
  rows.resize(kernels_.size());
  for (std::size_t k = 0; k < kernels_.size(); ++k)
    rows[k].reset(BlockShape::of(kernels_[k]), {0, 1});
  for (const Stretch& stretch : stretches) {
    thread_local StretchIntegrals integrals;
    const std::span<double> entries = integrals(terms_, stretch, target, scope.needs);
    subtract_plain_sum(stretch, rounded, target.normal, puncture, entries);
    append_entries(stretch, entries, rows);
  }
  for (BlockRows& row : rows) row.end_row();
  return true;
}

}  // namespace zq
