// The grids of a smooth body: its interpolant at other sizes, and for a sphere with other poles.
#include <numeric>

#include "correction/refined/error_model.h"
#include "geometry/bodies/sphere.h"
#include "operators/working_grid.h"
#include "solve/grids/body_grids.h"

namespace zq {
namespace {

/// An error that falls geometrically with the nodes is about this many times larger on the twin.
/// The ratio of the counts that gives this is kept between the next two, so that it also shows an
/// error that falls only like the cube at few digits.
constexpr double kTwinGain = 6;
constexpr double kLeastTwinRatio = 1.1;
constexpr double kMostTwinRatio = 1.25;
/// Of the tolerance, for what the plain sum misses of a constant density's waves.
constexpr double kDistantShare = 1e-2;
/// Modes of data below this share of them are round-off, also after a change of the poles.
constexpr double kDataRoundOff = 1e-14;
/// A grid that is coarser than the given one keeps so many nodes around the body, on a curve and on
/// a surface. A twin then still holds the degrees 5 and 3.
constexpr std::array<double, 2> kLeastAround{12, 8};
/// Beyond any limit, and safe to multiply.
constexpr double kHugeCount = 1e9;

double twin_ratio(double tolerance) {
  const double share = std::log(kTwinGain) / -std::log(tolerance);
  return std::clamp(1 / (1 - std::min(share, 0.5)), kLeastTwinRatio, kMostTwinRatio);
}

/// The nodes along an axis that hold a spectrum, but for a rest that is `allowed` with that many.
/// Infinite if the spectrum's own grid does not.
double nodes_holding(const Spectrum& spectrum, const Grid& grid, int axis,
                     const std::function<bool(double rest, double nodes)>& allowed) {
  const auto count = static_cast<double>(grid.count(axis));
  double rest = spectrum.tails[axis].lost();
  if (!allowed(rest, count)) return std::numeric_limits<double>::infinity();
  std::vector<Band> bands = spectrum.axes[axis];
  std::ranges::sort(bands, std::greater(), &Band::frequency);
  for (const Band& band : bands) {
    rest += band.amplitude;
    const double nodes = std::round(count * band.frequency / kPi);
    if (!allowed(rest, nodes)) return nodes + (grid.wraps(axis) ? 2 : 1);
  }
  return 0;
}

class SmoothGrids final : public BodyGrids {
 public:
  SmoothGrids(const Body& own, const WorkingLayout& layout, Index order)
      : own_(own),
        layout_(layout),
        turns_(own.grid().periods > 1 ? own.grid().periods : std::max<Index>(order, 1)) {}

  [[nodiscard]] Counts given() const override {
    return own_.dimension() == 2 ? Counts{{layout_.size.nu}}
                                 : Counts{{layout_.size.nu, layout_.size.nv}};
  }
  [[nodiscard]] Body body_on(const Counts& counts) const override {
    return layout_.parameters.body_on(
        own_, {counts.along[0], own_.dimension() == 2 ? 0 : counts.along[1]});
  }
  [[nodiscard]] double nodes_of(const Counts& counts) const override {
    double nodes = 1;
    for (const Index count : counts.along) nodes *= static_cast<double>(count);
    return nodes;
  }

  // The given count stays unless the twin needs more, or spectra show that fewer would do. Those
  // must hold all of the shape and of any data at the nodes, since no twin would miss what both
  // lack.
  [[nodiscard]] Counts first(const Chart& chart, const Needs& needs) const override {
    const Body& body = chart.body();
    const double aim = kFirstShare * needs.tolerance;
    const double likely_aim = kFirstShare * needs.aim;
    Counts counts = given();
    for (int axis = 0; axis < body.grid().axes(); ++axis) {
      const auto own = static_cast<double>(counts.along[axis]);
      const auto holding = [&](const Spectrum& spectrum, double most) {
        return std::min(own, nodes_holding(spectrum, body.grid(), axis,
                                           [&](double rest, double) { return rest <= most; }));
      };
      const auto unfelt = [&](double rest, double nodes) {
        return felt_loss(rest, needs.distance,
                         body.longest_step(axis) * own / std::max(nodes, 1.0)) <= likely_aim;
      };
      const auto with_twin = [&](double twin) {
        return rounded_up(axis, twin * twin_ratio(needs.tolerance));
      };
      const double least = std::max(
          {nodes_for_waves(body, axis, needs), holding(chart.spectrum(), aim * chart.thickness()),
           needs.data_at_nodes
               ? holding(needs.data,
                         needs.distance > body.longest_step() * kNearSteps ? std::sqrt(aim) : aim)
               : 0});
      const double likely =
          std::max({nodes_holding(chart.area_spectrum(), body.grid(), axis, unfelt),
                    nodes_holding(needs.data, body.grid(), axis, unfelt),
                    kLeastAround[body.grid().axes() - 1] / (body.grid().wraps(axis) ? 1 : 2)});
      const double whole = std::max(holding(chart.spectrum(), chart.slack()),
                                    needs.data_at_nodes ? holding(needs.data, kDataRoundOff) : 0);
      Index& count = counts.along[axis];
      count = std::min(count, std::max(with_twin(static_cast<double>(rounded_up(axis, likely))),
                                       rounded_up(axis, whole)));
      if (static_cast<double>(twin_count(axis, count, needs.tolerance)) < least)
        count = with_twin(least == own ? own : static_cast<double>(rounded_up(axis, least)));
      if (!keeps_turns(axis, count)) count = rounded_up(axis, static_cast<double>(count));
    }
    return counts;
  }

  [[nodiscard]] Counts twin_of(const Counts& counts, double tolerance) const override {
    Counts twin = counts;
    for (int axis = 0; axis < own_.grid().axes(); ++axis)
      twin.along[axis] = twin_count(axis, counts.along[axis], tolerance);
    return twin;
  }

  [[nodiscard]] Counts grown(const Counts& counts, Growth growth, double tolerance) const override {
    Counts finer = counts;
    for (int axis = 0; axis < own_.grid().axes(); ++axis) {
      if (growth[axis] > 1)
        finer.along[axis] = rounded_up(axis, std::max(growth[axis], twin_ratio(tolerance)) *
                                                 static_cast<double>(counts.along[axis]));
    }
    return finer;
  }

  [[nodiscard]] Field from_own(const Field& field, const Body& to) const override {
    return layout_.parameters.is_identity()
               ? interpolated(field, own_, to)
               : layout_.parameters.forward(field, own_.grid(), to.grid());
  }
  [[nodiscard]] Field to_own(const Field& field, const Body& from) const override {
    return layout_.parameters.is_identity()
               ? interpolated(field, from, own_)
               : layout_.parameters.back(field, from.grid(), own_.grid());
  }

 private:
  [[nodiscard]] bool keeps_turns(int axis, Index count) const {
    return axis > 0 || count % turns_ == 0;
  }

  /// Counts are multiples of this. Those keep the body's symmetry, let five to eight nodes of a
  /// body of revolution share a row, and mostly have quick transforms.
  [[nodiscard]] Index unit_for(int axis, double count) const {
    constexpr double kFineUnitsUpTo = 40;
    if (axis == 0 && own_.grid().periods > 1) return 2 * turns_;
    if (axis == 0 && 4 % turns_ != 0) return std::lcm<Index>(2, turns_);
    return (count > kFineUnitsUpTo ? 4 : 2) * (axis == 0 ? 2 : 1);
  }
  [[nodiscard]] Index rounded_up(int axis, double count) const {
    const Index unit = unit_for(axis, count);
    return unit * ceil_div(std::lround(std::ceil(std::clamp(count, 1.0, kHugeCount))), unit);
  }

  /// The given count, if it lies no farther below than the nearest rounded one. A grid that is too
  /// small to have a twin gets 0.
  [[nodiscard]] Index twin_count(int axis, Index count, double tolerance) const {
    const double most = static_cast<double>(count) / twin_ratio(tolerance) * (1 + kDataRoundOff);
    const Index unit = unit_for(axis, most);
    const Index rounded = static_cast<Index>(most) / unit * unit;
    const Index own = given().along[axis];
    return static_cast<double>(own) <= most && keeps_turns(axis, own) ? std::max(rounded, own)
                                                                      : rounded;
  }

  /// The rule needs steps of at most two radians. The plain sum carries the waves to other bodies,
  /// and across a sphere of few rings, and may need more.
  [[nodiscard]] double nodes_for_waves(const Body& body, int axis, const Needs& needs) const {
    const auto count = static_cast<double>(body.grid().count(axis));
    const double for_rule = count * body.longest_step(axis) / longest_grid_step(needs.wavenumber);
    const double fewest = kLeastAround.back() / (body.grid().wraps(axis) ? 1 : 2);
    if ((!needs.among_others && !body.grid().sphere) || Damping::matters(body, needs.wavenumber))
      return std::max(for_rule, fewest);
    return std::max(
        {for_rule, fewest,
         nodes_for_distant_waves(body, axis, needs.wavenumber, kDistantShare * needs.tolerance)});
  }

  const Body& own_;
  WorkingLayout layout_;
  /// The grids along u keep a symmetry of this order.
  Index turns_;
};

}  // namespace

std::unique_ptr<BodyGrids> smooth_grids(const Body& own, const WorkingLayout& layout, Index order) {
  return std::make_unique<SmoothGrids>(own, layout, order);
}

}  // namespace zq
