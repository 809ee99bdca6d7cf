#include "solve/grids/working_grids.h"

#include <numeric>
#include <utility>

#include "correction/refined/error_model.h"
#include "correction/refined/local_rule.h"
#include "geometry/symmetry/symmetry.h"
#include "operators/body_data.h"
#include "operators/formula_fields.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// A count grows by at most this factor, since a spectrum cannot be extrapolated further. Where the
/// limit allows no such step, smaller ones are tried, down to the second.
constexpr double kMostGrowth = 2;
constexpr double kLastGrowth = 1.05;
/// A finer grid aims this far below what is needed, since the tails of both axes and of several
/// bodies add up.
constexpr double kGridMargin = 3;
/// A tail's decay is measured over an eighth of the band. A slower one than this counts as noise.
constexpr double kEighthsABand = 8;
constexpr double kSlowestDecay = 0.7;
/// Whatever the limit, the waves may have this many times the own nodes. That brings a grid of two
/// nodes a wavelength to the three that the rule needs.
constexpr double kGrowthForWaves = 3;
/// The first twin resolves a gap's effect to this share of the digits. Distant targets need half of
/// them, and bodies at equal potentials need fewer still.
constexpr double kGapShareOfDigits = 0.25;
/// But its modes must fall to this at least. The working grid's error is its twin's to the power
/// 1.25, and distant targets square both, so only then is it below half of the twin's.
constexpr double kMostOfGapModes = 0.135;

/// Calls map(body's number, its part of the field) for each body, and joins the results. Each
/// column takes the interpolant that suits it.
template <class Map>
Columns mapped_by_body(const Boundary& boundary, const Columns& field, const Map& map) {
  std::vector<Field> columns = field.split();
  parallel_for(field.count, [&](Index c) {
    Field whole;
    for (std::size_t b = 0; b < boundary.bodies().size(); ++b)
      append(whole, map(b, part_of(columns[c], boundary, b)));
    columns[c] = is_real(columns[c]) ? real_part(std::move(whole)) : std::move(whole);
  });
  return Columns::of(columns);
}

/// Each body's data, as they are best interpolated.
std::vector<BodyData> interpolants_of(const Boundary& boundary, Columns data, double tolerance) {
  data.scale(reciprocals(data.largest_sizes()));
  std::vector<BodyData> all;
  for (const Body& body : boundary.bodies())
    all.emplace_back(body, part_of(data.values, boundary, all.size()), false, tolerance);
  return all;
}

/// Stretched by as much as the long waves that its grid takes the lost ones for, and its
/// uncertainty, may change its thickness. The last axis stretches most, so that the shape changes
/// too.
Body with_likely_error(const Chart& chart) {
  const Body& body = chart.body();
  const double share =
      (chart.spectrum().aliased() + body.samples().uncertainty) / chart.thickness();
  Samples samples{body.grid(), body.points(), {}};
  for (int axis = 0; axis < body.dimension(); ++axis) {
    std::vector<double>& places = samples.points.axis[axis];
    const double middle =
        std::reduce(places.begin(), places.end()) / static_cast<double>(places.size());
    for (double& place : places)
      place += (axis + 1 < body.dimension() ? 0.5 : 1) * share * (place - middle);
  }
  return Body(std::move(samples));
}

/// A tail that does not fall, and is as small as round-off may be, would only rise on a finer grid.
/// It is dropped if a larger one does fall.
std::vector<Spectrum> without_noise(std::vector<Spectrum> spectra) {
  double falling = 0;
  for (const Spectrum& spectrum : spectra) {
    for (const Spectrum::Tail& tail : spectrum.tails)
      falling = std::max(falling, tail.decay < kSlowestDecay ? tail.lost() : 0);
  }
  const double noise = std::min(falling, GridControl().most_round_off);
  for (Spectrum& spectrum : spectra) {
    for (Spectrum::Tail& tail : spectrum.tails) {
      if (tail.decay >= kSlowestDecay && tail.lost() < noise) tail = {};
    }
  }
  return spectra;
}

bool same_grids(const Boundary& a, const Boundary& b) { return &a.bodies() == &b.bodies(); }

}  // namespace

std::vector<Spectrum> spectra_of(const Boundary& boundary, const BoundaryData& data,
                                 double tolerance) {
  std::vector<Spectrum> all(boundary.bodies().size());
  for (Columns& field : data.by_scale()) {
    const std::vector<BodyData> own = interpolants_of(boundary, std::move(field), tolerance);
    for (std::size_t b = 0; b < all.size(); ++b) all[b].cover(own[b].spectrum());
  }
  return all;
}

Columns transferred(const Columns& field, const Boundary& from, const Boundary& to) {
  if (same_grids(from, to)) return field;
  Columns moved(field.count, {});
  for (const std::size_t b : every_body(from))
    append(moved.values,
           interpolated(part_of(field.values, from, b), from.bodies()[b], to.bodies()[b]));
  return moved;
}

WorkingGrids::WorkingGrids(const Boundary& own, Index node_limit, double tolerance)
    : own_(atlas_of(own)),
      node_limit_(node_limit),
      tolerance_(tolerance),
      laid_out_(own),
      distances_(own.bodies().size()) {
  std::vector<WorkingLayout> layouts;
  for (const Body& body : own.bodies()) layouts.push_back({{}, body.grid().size()});
  take_layouts(layouts);
}

void WorkingGrids::take_layouts(const std::vector<WorkingLayout>& layouts) {
  const std::vector<Body>& own = own_->boundary.bodies();
  poles_ = layouts;
  laid_out_ = own_->boundary;
  if (std::ranges::any_of(every_body(laid_out_), [&](std::size_t b) { return moved(b); })) {
    std::vector<Body> bodies;
    bodies.reserve(layouts.size());
    for (const WorkingLayout& layout : layouts)
      bodies.push_back(layout.parameters.body_on(own[bodies.size()], layout.size));
    laid_out_ = Boundary(std::move(bodies));
  }
  order_ = node_limit_ > 0 ? order_of_shapes(laid_out_) : 1;
  bodies_.clear();
  for (const std::size_t b : every_body(laid_out_)) {
    const bool alone = order_ == 1 && own.size() > 1 && node_limit_ > 0 && !own[b].window();
    bodies_.push_back(
        BodyGrids::of(own[b], layouts[b], alone ? order_of_shapes(laid_out_.bodies()[b]) : order_));
  }
  layout_ = given();
}

Layout WorkingGrids::evened(Layout layout) const {
  if (order_ == 1 || (laid_out_.has_patches() && laid_out_.dimension() == 2)) return layout;
  BodyList rings = every_body(laid_out_);
  std::erase_if(rings, [&](std::size_t b) { return !laid_out_.bodies()[b].grid().has_lines(); });
  Index most = 0;
  for (const std::size_t b : rings) most = std::max(most, layout[b].along[0]);
  for (const std::size_t b : rings) layout[b].along[0] = most;
  return layout;
}

bool WorkingGrids::adopt(Layout layout) {
  layout = evened(std::move(layout));
  return fits(layout) && std::exchange(layout_, layout) != layout;
}

bool WorkingGrids::distant() const {
  return std::ranges::equal(distances_, own_->boundary.bodies(),
                            [](double distance, const Body& body) {
                              return distance > kNearSteps * body.longest_step();
                            });
}

bool WorkingGrids::beside_faces() const {
  return !std::ranges::equal(distances_, own_->boundary.bodies(),
                             [](double distance, const Body& body) {
                               return !body.has_edges() || distance > body.longest_step();
                             });
}

WorkingGrids WorkingGrids::with_likely_shapes() const {
  std::vector<Body> bodies;
  for (const Chart& chart : own_->charts) bodies.push_back(with_likely_error(chart));
  WorkingGrids other = *this;
  other.own_ = atlas_of(Boundary(std::move(bodies)));
  other.take_layouts(poles_);
  other.layout_ = layout_;
  return other;
}

Layout WorkingGrids::given() const {
  Layout all;
  for (const auto& body : bodies_) all.push_back(body->given());
  return all;
}

Layout WorkingGrids::twin_of(const Layout& layout) const {
  Layout twin;
  for (const auto& body : bodies_) {
    const Counts& own = layout[twin.size()];
    twin.push_back(body->twin_of(own, tolerance_));
    if (node_limit_ == 0)
      twin.back().along = body->grown(own, {kLastGrowth, kLastGrowth}, tolerance_).along;
  }
  return evened(std::move(twin));
}

Boundary WorkingGrids::boundary_of(const Layout& layout) const {
  if (layout == given()) return laid_out_;
  std::vector<Body> bodies;
  for (const auto& body : bodies_) bodies.push_back(body->body_on(layout[bodies.size()]));
  return Boundary(std::move(bodies));
}

double WorkingGrids::rows_of(const Layout& layout) const {
  double nodes = 0;
  for (std::size_t b = 0; b < layout.size(); ++b) nodes += bodies_[b]->nodes_of(layout[b]);
  return nodes / static_cast<double>(own_->boundary.periods());
}

// The limit holds for the twin, so that any grid within it can be checked.
bool WorkingGrids::fits(const Layout& layout) const {
  const double own =
      laid_out_.has_edges() ? rows_of(given()) : static_cast<double>(own_->boundary.rows());
  return rows_of(twin_of(layout)) <= std::max(static_cast<double>(node_limit_), own);
}

void WorkingGrids::check_waves(Complex wavenumber) const {
  const Boundary boundary = laid_out_.without_plane();
  double rows = 0;
  std::array<double, 2> largest{};
  for (const Body& body : boundary.bodies()) {
    std::array<double, 2> counts{1, 1};
    for (int axis = 0; axis < body.grid().axes(); ++axis) {
      counts[axis] =
          std::ceil(static_cast<double>(body.grid().count(axis)) *
                    std::max(body.longest_step(axis) / longest_grid_step(wavenumber), 1.0));
    }
    counts[0] = std::ceil(counts[0] / static_cast<double>(boundary.periods()));
    rows += counts[0] * counts[1];
    if (counts[0] * counts[1] > largest[0] * largest[1]) largest = counts;
  }
  const double most = std::max(static_cast<double>(node_limit_),
                               kGrowthForWaves * static_cast<double>(own_->boundary.rows()));
  if (rows <= most) return;
  throw NotReached(
      "the waves need a grid of {:.0f}{}, and this one is too coarse to be refined that far within "
      "{:.0f} nodes; give one of that size, or lower {}",
      largest[0], boundary.dimension() == 3 ? fmt::format("x{:.0f}", largest[1]) : "", most,
      Setting::wavenumber);
}

void WorkingGrids::check_reach(Complex wavenumber) const {
  try {
    check_waves(wavenumber);
  } catch (const NotReached&) {
    WorkingGrids others = *this;
    others.move_poles();
    others.check_waves(wavenumber);
  }
}

void WorkingGrids::move_poles() {
  const std::vector<WorkingLayout> layouts = suggested_layouts(own_->boundary, tolerance_);
  if (std::ranges::all_of(layouts, &Reparametrisation::is_identity, &WorkingLayout::parameters))
    return;
  const WorkingGrids unmoved = *this;
  take_layouts(layouts);
  if (!fits(layout_) &&
      rows_of(layout_) > kGrowthForWaves * static_cast<double>(own_->boundary.rows()))
    *this = unmoved;
}

// A gap's modes fall like exp(-wavenumber length), and a step resolves pi radians. Up to the given
// grid, they are resolved to the aim. Other poles have allowed for the nearest gap already.
void WorkingGrids::resolve_gaps(double aim) {
  if (bodies_.size() == 1) return;
  const Boundary twin = boundary_of(twin_of(layout_));
  std::vector<std::vector<Gap>> gaps = gaps_of(twin);
  Layout finer = layout_;
  for (std::size_t b = 0; b < gaps.size(); ++b) {
    if (moved(b) && !gaps[b].empty()) gaps[b].erase(gaps[b].begin());
    if (gaps[b].empty() || moved(b)) continue;
    const Body& body = twin.bodies()[b];
    const auto resolving = [&](double level) {
      const double step = kPi * gaps[b].front().length / -std::log(level);
      return bodies_[b]->grown(
          layout_[b], {body.longest_step(0) / step, body.longest_step(1) / step}, tolerance_);
    };
    const Counts least =
        resolving(std::min(std::pow(tolerance_, kGapShareOfDigits), kMostOfGapModes));
    const Counts likely =
        resolving(distances_[b] > own_->charts[b].thickness() ? std::sqrt(aim) : aim);
    for (std::size_t axis = 0; axis < least.along.size(); ++axis)
      finer[b].along[axis] = std::max(
          least.along[axis], std::min(likely.along[axis], bodies_[b]->given().along[axis]));
  }
  adopt(std::move(finer));
  gaps_ = std::move(gaps);
}

// A user's formula may hold a short wave alone, which a coarse grid takes for a long one.
bool WorkingGrids::grow_past_aliases(const Boundary& twin, const GivenData& data, double allowed) {
  const Boundary other = interleaved_grids(twin);
  Columns missed = transferred(data_on(twin, data).values, twin, other);
  const Columns truth = data.formula(other).values;
  missed.add(-1, truth);
  missed.scale(reciprocals(truth.largest_sizes()));
  Layout next = layout_;
  for (const std::size_t b : every_body(other)) {
    if (largest_size(part_of(missed.values, other, b)) > kSeenInSpectrum * allowed)
      next[b] = bodies_[b]->grown(next[b], {kMostGrowth, kMostGrowth}, tolerance_);
  }
  return adopt(std::move(next));
}

bool WorkingGrids::grow_faces(const GivenData& data) {
  const Boundary boundary = boundary_of(layout_);
  for (const Columns& field : data_on(boundary, data).by_scale()) {
    Layout next = layout_;
    for (std::size_t b = 0; b < next.size(); ++b) {
      next[b] = bodies_[b]->grown_for(next[b], boundary.bodies()[b],
                                      {field.count, part_of(field.values, boundary, b)},
                                      {.tolerance = tolerance_, .distance = distances_[b]});
    }
    if (adopt(std::move(next))) return true;
  }
  return false;
}

// Even a distant target needs half the digits of the data.
void WorkingGrids::resolve_data(const GivenData& data) {
  for (bool grew = laid_out_.has_edges(); grew;) grew = grow_faces(data);
  for (const double allowed = std::sqrt(tolerance_);;) {
    const Boundary boundary = boundary_of(twin());
    const std::vector<Spectrum> found = spectra_of(boundary, data_on(boundary, data), allowed);
    const double lost = std::ranges::max(found, {}, &Spectrum::lost).lost();
    if (!(lost > allowed) && !data.of_a_solution && grow_past_aliases(boundary, data, allowed))
      continue;
    if (!(lost > allowed) ||
        !refine(boundary, found, std::pow(lost / allowed, 2), GridControl::Axes::smooth))
      return;
  }
}

// Data that are smooth only times the area would not survive other poles.
void WorkingGrids::start(const GivenData& data, std::vector<double> distances, Needs needs) {
  distances_ = std::move(distances);
  if (node_limit_ == 0) return;
  const Boundary& own = own_->boundary;
  if (own.has_sphere() &&
      (data.formula ||
       std::ranges::all_of(interpolants_of(own, data.own.values, tolerance_), &BodyData::as_asked)))
    move_poles();
  check_waves(needs.wavenumber);
  const std::shared_ptr<const Atlas> atlas = atlas_of(boundary_of(layout_));
  const std::vector<Spectrum> spectra =
      spectra_of(atlas->boundary, data_on(atlas->boundary, data), needs.aim);
  needs.tolerance = tolerance_;
  needs.among_others = bodies_.size() > 1;
  needs.over_plane = own.has_plane();
  needs.data_at_nodes = !data.formula;
  parallel_for(std::ssize(bodies_), [&](Index b) {
    Needs of_body = needs;
    of_body.distance = distances_[b];
    of_body.data = spectra[b];
    layout_[b] = bodies_[b]->first(atlas->charts[b], of_body);
  });
  layout_ = evened(std::move(layout_));
  for (Layout before; !fits(layout_) && std::exchange(before, layout_) != layout_;) {
    for (const std::size_t b : every_body(own)) layout_[b] = bodies_[b]->shrunk(layout_[b]);
    layout_ = evened(std::move(layout_));
  }
  if (own.has_plane() && !fits(layout_)) {
    throw NotReached(
        "the substrate and the bodies need more than {} nodes for a single digit; bring the "
        "targets nearer to the bodies, or widen a gap below an edge",
        node_limit_);
  }
  resolve_gaps(kFirstShare * needs.aim);
  if (data.formula) resolve_data(data);
}

bool WorkingGrids::resume(const WorkingGrids& earlier, Complex wavenumber) {
  if (earlier.tolerance_ != tolerance_ ||
      earlier.boundary_of(earlier.twin()).without_plane().longest_step() >
          longest_grid_step(wavenumber))
    return false;
  *this = earlier;
  return true;
}

double WorkingGrids::felt(const Boundary& boundary, const std::vector<Spectrum>& spectra) const {
  double largest = 0;
  for (std::size_t b = 0; b < spectra.size(); ++b) {
    const Body& body = boundary.bodies()[b];
    for (int axis = 0; axis < body.grid().axes(); ++axis)
      largest = std::max(largest, felt_loss(spectra[b].tails[axis].lost(), distances_[b],
                                            body.longest_step(axis)));
  }
  return largest;
}

Spectrum WorkingGrids::as_felt(Spectrum spectrum, const Boundary& boundary,
                               std::size_t body) const {
  for (int axis = 0; axis < 2; ++axis) {
    for (Band& band : spectrum.axes[axis]) {
      if (band.frequency > 0)
        band.amplitude =
            felt_loss(band.amplitude, distances_[body],
                      boundary.bodies()[body].longest_step(axis) * kPi / band.frequency);
    }
  }
  return spectrum;
}

// The axis whose loss is felt most takes the blame for the error, and the others in proportion. A
// body with corners has no spectrum to clear it, and shares the blame with any loss that shows. A
// plane grows too, but clears no other body.
bool WorkingGrids::refine(const Boundary& boundary, std::vector<Spectrum> spectra, double factor,
                          GridControl::Axes axes) {
  spectra = without_noise(std::move(spectra));
  const bool corners = boundary.has_patches() && axes != GridControl::Axes::smooth;
  const double worst =
      std::max(felt(boundary, spectra),
               corners && boundary.without_plane().has_patches() ? factor * tolerance_ : 0);
  const auto growth_of = [&](std::size_t b, double most) {
    const Body& body = boundary.bodies()[b];
    const double least = axes == GridControl::Axes::all || (corners && body.patches()) || worst == 0
                             ? kLastGrowth
                             : 1;
    Growth growth{least, least};
    for (int axis = 0; axis < body.grid().axes(); ++axis) {
      const Spectrum::Tail tail = spectra[b].tails[axis];
      const double own = felt_loss(tail.lost(), distances_[b], body.longest_step(axis));
      const double needed = kGridMargin * factor * own / worst;
      // What is felt falls once or twice as fast as what is lost.
      const double power =
          own < 1 ? std::clamp(std::log(own) / std::log(tail.lost()), 1.0, 2.0) : 2;
      const double rate = -power * kEighthsABand * std::log(std::min(tail.decay, kSlowestDecay));
      if (needed > 1) growth[axis] = std::clamp(1 + std::log(needed) / rate, kLastGrowth, most);
    }
    if (too_slender_to_refine(body, kMostGrowth)) growth.fill(std::ranges::max(growth));
    return growth;
  };
  for (double most = kMostGrowth; node_limit_ > 0 && most >= kLastGrowth; most = std::sqrt(most)) {
    Layout next = layout_;
    for (std::size_t b = 0; b < next.size(); ++b)
      next[b] = bodies_[b]->grown(next[b], growth_of(b, most), tolerance_);
    if (fits(evened(next))) return adopt(std::move(next));
  }
  return false;
}

Index WorkingGrids::gaps() const {
  Index sides = 0;
  for (const std::vector<Gap>& own : gaps_) sides += std::ssize(own);
  return sides;
}

BodyList WorkingGrids::unseen(const Boundary& twin) const {
  BodyList small;
  for (std::size_t b = 0; b < gaps_.size(); ++b) {
    const double step = twin.bodies()[b].longest_step();
    for (const Gap& gap : gaps_[b]) {
      if (step > kPi * gap.length && step > 2 * own_->charts[gap.neighbour].ball().radius)
        small.push_back(gap.neighbour);
    }
  }
  return small;
}

BoundaryData WorkingGrids::data_on(const Boundary& working, const GivenData& data) const {
  if (same_grids(working, own_->boundary)) return data.own;
  if (data.formula) return data.formula(working);
  return {from_own(data.own.values, working), data.own.net_strength, data.own.means};
}

Columns WorkingGrids::from_own(const Columns& field, const Boundary& working) const {
  if (same_grids(working, own_->boundary)) return field;
  return mapped_by_body(own_->boundary, field, [&](std::size_t b, const Field& part) {
    return bodies_[b]->from_own(part, working.bodies()[b]);
  });
}

Columns WorkingGrids::to_own(const Columns& field, const Boundary& working) const {
  if (same_grids(working, own_->boundary)) return field;
  return mapped_by_body(working, field, [&](std::size_t b, const Field& part) {
    return bodies_[b]->to_own(part, working.bodies()[b]);
  });
}

}  // namespace zq
