#include "correction/graded/reach.h"

#include "correction/graded/panels.h"

namespace zq {

namespace {

constexpr double kEverywhere = std::numeric_limits<double>::infinity();
/// In lengths of a cell. The search between the two ends within a tenth.
constexpr double kLeastDistance = 0.02;
constexpr double kMostDistance = 200;
constexpr int kReachBisections = 7;
/// The round-off of the test below.
constexpr double kLeastError = 3e-15;
/// Phases are rounded up to so many values an octave, so that like cells share their test.
constexpr double kPhasesAnOctave = 4;

/// The plain sum on one cell, beside a far better rule.
class CellTest {
 public:
  CellTest(const Axis& axis, Index cell) : nodes_(axis.cell(cell).nodes) {
    constexpr Index kOrder = 64;
    const Axis::Cell own = axis.cell(cell);
    cardinals_.resize(kOrder * nodes_.size());
    for (const UnitNode& node : unit_gauss_rule(kOrder)) {
      const double place = own.from + node.place * (own.to - own.from);
      axis.cardinals(cell, place, &cardinals_[fine_.size() * nodes_.size()]);
      fine_.push_back(
          {axis.fraction(place).done, node.weight * (own.to - own.from) * axis.rate(place)});
    }
    for (Index node = nodes_.first; node < nodes_.last; ++node)
      plain_.push_back({axis.fraction(axis.place(node)).done, axis.weight(node)});
  }

  /// For a kernel of the fraction. The densities are a constant, a wave of half the band, and the
  /// worst one whose square has the mean 1, each times its amplitude.
  template <class Function>
  [[nodiscard]] double error(const Function& kernel, std::array<double, 3> amplitudes) const {
    Field misses(nodes_.size());
    const double* next = cardinals_.data();
    for (const UnitNode& point : fine_) {
      const Complex term = point.weight * kernel(point.place);
      for (Complex& miss : misses) miss += *next++ * term;
    }
    std::array<Complex, 2> sums{};
    double squares = 0;
    for (std::size_t k = 0; k < misses.size(); ++k) {
      const Complex miss = misses[k] - plain_[k].weight * kernel(plain_[k].place);
      sums = {sums[0] + miss, sums[1] + (k % 4 < 2 ? miss : -miss)};
      squares += std::norm(miss) / plain_[k].weight;
    }
    return amplitudes[0] * std::abs(sums[0]) + amplitudes[1] * std::abs(sums[1]) +
           amplitudes[2] * std::sqrt(squares);
  }

 private:
  Range nodes_;
  /// Their places are fractions.
  std::vector<UnitNode> fine_;
  std::vector<UnitNode> plain_;
  std::vector<double> cardinals_;
};

}  // namespace

// The trapezoidal rule misses the product of the density's mode m with the kernel's mode nodes - m.
// The density's modes fall to the root of the tolerance, or for a check not at all.
double Reaches::around_ring(Index nodes, double phase) const {
  const double decays = std::log(static_cast<double>(nodes) / tolerance_);
  const double waves = phase / (2 * kPi);
  const double half = static_cast<double>(nodes) / 2;
  const double least = check_ ? decays : decays / 2;
  if (waves >= half || (!twinned_ && wave_degree(least, waves - 1) + 1 > half)) return kEverywhere;
  return least / (half - waves) / (2 * kPi);
}

// The test kernel is a double layer's along a line, with its pole beside the cell or beyond an end.
double Reaches::measured(const Axis& axis, Index cell, double phase) const {
  const CellTest test(axis, cell);
  const double allowed = std::max(tolerance_, kLeastError);
  const double top = check_ ? 1 : std::sqrt(tolerance_);
  const std::array amplitudes{1.0, std::sqrt(top), top};
  const double from = axis.fraction(axis.cell(cell).from).done;
  const double to = axis.fraction(axis.cell(cell).to).done;
  const auto wave = [&](double at) { return std::polar(1.0, phase * at); };
  if (!(test.error(wave, amplitudes) <= allowed * (to - from))) return kEverywhere;
  const auto serves = [&](double distance) {
    const Complex aside(0, distance);
    const std::array<Complex, 5> poles{from - distance, from + aside, (from + to) / 2 + aside,
                                       to + aside, to + distance};
    return std::ranges::all_of(poles, [&](Complex pole) {
      const auto kernel = [&](double at) {
        const Complex inverse = std::conj(at - pole) / std::norm(at - pole);
        return (to - from) / (4 * kPi) * wave(at) * inverse * inverse;
      };
      return test.error(kernel, amplitudes) <= allowed;
    });
  };
  std::array bounds{kLeastDistance * (to - from), kMostDistance * (to - from)};
  if (!serves(bounds[1])) return kEverywhere;
  for (int k = 0; k < kReachBisections; ++k) {
    const double middle = std::sqrt(bounds[0] * bounds[1]);
    bounds[serves(middle) ? 1 : 0] = middle;
  }
  return bounds[1];
}

// A line that turns leaves the real axis exponentially.
double Reaches::operator()(const Track& track, int axis, Index cell) {
  const bool ring = axis == 0 && track.face().kind == Face::Kind::band;
  double phase = twinned_ && !ring ? 0 : track.phases[axis];
  if (phase > 0 && !ring)
    phase = std::exp2(std::ceil(kPhasesAnOctave * std::log2(phase)) / kPhasesAnOctave);
  const auto [entry, fresh] = known_.try_emplace({&track.axis(axis), cell, phase});
  if (fresh) {
    entry->second = ring ? around_ring(track.axis(axis).nodes(), phase)
                         : measured(track.axis(axis), cell, phase);
  }
  const double turning = track.turnings[axis];
  return track.lengths[axis] *
         (turning > 0 ? std::expm1(turning * entry->second) / turning : entry->second);
}

}  // namespace zq
