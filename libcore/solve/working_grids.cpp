#include "solve/working_grids.h"

#include "correction/refined/error_model.h"
#include "geometry/bodies/measures.h"
#include "operators/working_grid.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"

namespace zq {
namespace {

/// A count grows by a factor between these. Less would not pay for another attempt, and a spectrum
/// cannot be extrapolated further.
constexpr double kLeastGrowth = 1.2;
constexpr double kMostGrowth = 2;
/// A finer grid aims this far below what is needed, since the tails of both axes and of several
/// bodies add up.
constexpr double kGridMargin = 3;
/// A tail's decay is measured over an eighth of the band. A slower one than this counts as noise.
constexpr double kEighthsABand = 8;
constexpr double kSlowestDecay = 0.7;
/// Whatever the limit, the waves may have this many times the own nodes. That brings a grid of two
/// nodes a wavelength to the three that the rule needs.
constexpr Index kGrowthForWaves = 3;
/// The first grid resolves a gap's effect to this share of the digits. Distant targets need half of
/// them, and bodies at equal potentials need fewer still.
constexpr double kGapShareOfDigits = 0.25;
/// Of the tolerance, for what the plain sum misses of a constant density's waves. The density's
/// higher modes count in the grid's part of the budget.
constexpr double kDistantShare = 1e-2;

/// Calls map(body's number, its part of one column) for each of those, and joins the results.
template <class Map>
Columns mapped_by_body(const Boundary& boundary, const Columns& field, const Map& map) {
  std::vector<Field> columns = field.split();
  for (Field& column : columns) {
    Field whole;
    for (std::size_t b = 0; b < boundary.bodies().size(); ++b)
      append(whole, map(b, part_of(column, boundary, b)));
    column = is_real(column) ? real_part(std::move(whole)) : std::move(whole);
  }
  return Columns::of(columns);
}

Field interpolated(const Body& from, const Field& values, const Body& to) {
  if (from.grid().size() == to.grid().size()) return values;
  return BodyData(from, values, false, kPlainEnough).on(to);
}

}  // namespace

WorkingGrids::WorkingGrids(const Boundary& own, Index node_limit)
    : own_(atlas_of(own)),
      atlas_(own_),
      node_limit_(node_limit),
      parameters_(own.bodies().size()) {}

WorkingGrids::Counts WorkingGrids::counts() const {
  Counts all;
  for (const Body& body : atlas_->boundary.bodies())
    all.push_back({body.grid().nu, body.grid().nv});
  return all;
}

// Counts with small factors have quick transforms.
Index WorkingGrids::rounded_up(std::size_t body, int axis, double count) const {
  const Grid& grid = own_->boundary.bodies()[body].grid();
  const Index unit = axis == 1 ? 4 : grid.periods > 1 ? 2 * grid.periods : 8;
  // Beyond any limit, and safe to multiply.
  constexpr double kHuge = 1e9;
  return unit * ceil_div(std::lround(std::ceil(std::min(count, kHuge))), unit);
}

Index WorkingGrids::rows_of(const Counts& counts) const {
  double nodes = 0;
  for (const auto& [nu, nv] : counts) nodes += static_cast<double>(nu * nv);
  return std::lround(std::min(nodes, 1e18)) / own_->boundary.periods();
}

void WorkingGrids::take(const Counts& counts) {
  std::vector<Body> bodies;
  for (const Body& own : own_->boundary.bodies()) {
    const auto [nu, nv] = counts[bodies.size()];
    bodies.push_back(parameters_[bodies.size()].body_on(own, {nu, own.dimension() == 2 ? 0 : nv}));
  }
  atlas_ = atlas_of(Boundary(std::move(bodies)));
}

void WorkingGrids::move_poles(double tolerance) {
  const std::vector<WorkingLayout> layouts = suggested_layouts(own_->boundary, tolerance);
  Counts moved = counts();
  for (std::size_t b = 0; b < layouts.size(); ++b) {
    if (!layouts[b].parameters.is_identity()) moved[b] = {layouts[b].size.nu, layouts[b].size.nv};
  }
  const bool any = std::ranges::any_of(
      layouts, [](const WorkingLayout& layout) { return !layout.parameters.is_identity(); });
  if (any && rows_of(moved) <= std::max(node_limit_, kGrowthForWaves * own_->boundary.rows())) {
    std::ranges::transform(layouts, parameters_.begin(), &WorkingLayout::parameters);
    take(moved);
  }
}

void WorkingGrids::start(Complex wavenumber, double tolerance, bool may_move) {
  const Index own_rows = own_->boundary.rows();
  if (may_move) move_poles(tolerance);
  const auto with_steps = [&](Counts all, const std::function<double(std::size_t)>& longest) {
    for (std::size_t b = 0; b < all.size(); ++b) {
      const Body& body = atlas_->boundary.bodies()[b];
      for (int axis = 0; axis < body.grid().axes(); ++axis) {
        const double needed =
            static_cast<double>(body.grid().count(axis)) * body.longest_step(axis) / longest(b);
        if (needed > static_cast<double>(all[b][axis])) all[b][axis] = rounded_up(b, axis, needed);
      }
    }
    return all;
  };
  Counts first = with_steps(counts(), [&](std::size_t) { return longest_grid_step(wavenumber); });
  if (const Index most = std::max(node_limit_, kGrowthForWaves * own_rows); rows_of(first) > most) {
    const auto [nu, nv] =
        std::ranges::max(first, {}, [](const auto& each) { return each[0] * each[1]; });
    throw NotReached(
        "the waves need a grid of {}, and this one is too coarse to be refined that far within {} "
        "nodes; give one of that size, or lower {}",
        Size{nu / own_->boundary.periods(), own_->boundary.dimension() == 2 ? 0 : nv}.text(), most,
        Setting::wavenumber);
  }
  // The waves from one body reach the others through the plain sum.
  for (std::size_t b = 0; b < first.size(); ++b) {
    const Body& body = atlas_->boundary.bodies()[b];
    if ((first.size() == 1 && !has_few_rings(body)) || Damping::matters(body, wavenumber)) continue;
    const Spectrum constant{.axes = {{{{0, 1}}, {{0, 1}}}}};
    const std::array factors =
        factors_for_distant_waves(body, constant, wavenumber, kDistantShare * tolerance);
    for (int axis = 0; axis < 2; ++axis)
      first[b][axis] = std::max(first[b][axis], factors[axis] * body.grid().count(axis));
  }
  // A gap's modes fall like exp(-wavenumber length), and a step resolves pi radians.
  const std::vector<double> gaps = gap_lengths(own_->boundary);
  const Counts for_gaps = with_steps(first, [&](std::size_t b) {
    return parameters_[b].is_identity() ? kPi * gaps[b] / (-kGapShareOfDigits * std::log(tolerance))
                                        : std::numeric_limits<double>::infinity();
  });
  if (rows_of(for_gaps) <= node_limit_) first = for_gaps;
  if (first != counts()) take(first);
}

bool WorkingGrids::refine(const std::vector<Spectrum>& spectra, double factor) {
  const double lost = std::ranges::max(spectra, {}, &Spectrum::lost).lost();
  const Counts last = counts();
  // Where the limit allows no full step, half of one is tried, and so on.
  for (double most = kMostGrowth; most >= kLeastGrowth; most = std::sqrt(most)) {
    Counts next = last;
    for (std::size_t b = 0; b < next.size(); ++b) {
      const Body& body = atlas_->boundary.bodies()[b];
      std::array growth{1.0, 1.0};
      for (int axis = 0; axis < body.grid().axes(); ++axis) {
        const Spectrum::Tail tail = spectra[b].tails[axis];
        const double needed = kGridMargin * factor * tail.lost() / lost;
        const double rate = -kEighthsABand * std::log(std::min(tail.decay, kSlowestDecay));
        if (needed > 1) growth[axis] = std::clamp(1 + std::log(needed) / rate, kLeastGrowth, most);
      }
      // Cells must not become too slender for the rule.
      if (body.dimension() == 3 &&
          kMostGrowth * largest_slenderness(body) > limits::kRefinedSlenderness)
        growth.fill(std::ranges::max(growth));
      for (int axis = 0; axis < 2; ++axis) {
        if (growth[axis] > 1)
          next[b][axis] = rounded_up(b, axis, growth[axis] * static_cast<double>(last[b][axis]));
      }
    }
    if (next == last) return false;
    if (rows_of(next) > node_limit_) continue;
    take(next);
    return true;
  }
  return false;
}

Columns WorkingGrids::from_own(const Columns& field) const {
  if (are_own()) return field;
  return mapped_by_body(own_->boundary, field, [&](std::size_t b, const Field& part) {
    const Body& from = own_->boundary.bodies()[b];
    const Body& to = atlas_->boundary.bodies()[b];
    return parameters_[b].is_identity() ? interpolated(from, part, to)
                                        : parameters_[b].forward(part, from.grid(), to.grid());
  });
}

Columns WorkingGrids::to_own(const Boundary& working, const Columns& field) const {
  return mapped_by_body(working, field, [&](std::size_t b, const Field& part) {
    const Body& from = working.bodies()[b];
    const Body& to = own_->boundary.bodies()[b];
    return parameters_[b].is_identity() ? interpolated(from, part, to)
                                        : parameters_[b].back(part, from.grid(), to.grid());
  });
}

Columns WorkingGrids::from_earlier(const Boundary& working, const Columns& field) const {
  return mapped_by_body(working, field, [&](std::size_t b, const Field& part) {
    return interpolated(working.bodies()[b], part, atlas_->boundary.bodies()[b]);
  });
}

}  // namespace zq
