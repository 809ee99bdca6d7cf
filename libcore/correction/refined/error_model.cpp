#include "correction/refined/error_model.h"

#include <algorithm>
#include <map>

#include "correction/fixed/grid_checks.h"
#include "correction/refined/fitted.h"
#include "kernels/numerator.h"

namespace zq {
namespace {

/// Along a curve of radius a, a wave has modes beyond k a, which fall like Bessel functions. Order
/// 32 weighs those so much that it sees up to this many modes more.
constexpr double kBendOfWaves = 2;
/// A kernel's windows differ by this much in bandwidth. It only trades tables against width.
constexpr double kBandwidthStep = 1.5;

/// The tables have so many depths beyond the opaque ones. At the last, data vary by at most pi / 32
/// radians a step, and deeper levels take its bounds, which hold for them too.
constexpr int kDepths = 6;

/// The least power of a window on a surface: (1 - W) / r is then r^2 times a smooth function.
constexpr double kSurfacePower = 3;
/// On a curve it leaves r^16 log r, whose trapezoidal error falls like the 17th power of the
/// radius in steps. `bench rule` measures that on curves.
constexpr double kCurvePower = 16;

/// A window of less bandwidth would span fewer than two steps. This only adds digits.
constexpr double kLeastBandwidth = 6;
/// e^-34 is round-off, so a wider window gains nothing.
constexpr double kMostBandwidth = 34;
/// A window's edge lies about this many steps out, where cos(k r) has grown by e^(r Im k).
constexpr double kWindowSteps = 8;
/// Only a grid with fewer than two nodes a wavelength has more growth, and its rows say so.
constexpr double kMostGrowth = 10;

/// The search on level 0 allows for the wider windows of steps so much shorter than the longest.
/// A finite part at still shorter steps gets less room than the bound asks, which a check shows.
constexpr double kStepRatio = 30;

/// The room lies between these, in radians a step. The least suits a grid that barely holds its
/// data, whose own error is then the larger. The most is what find_room's bound gives a straight
/// line at a bandwidth of 30: sqrt((2 pi)^2 - 3^2).
constexpr double kLeastRoom = 0.8;
constexpr double kMostRoom = 5.5;
/// On a curve this keeps the radius above eight steps, which r^16 log r needs.
constexpr double kMostRoomOnCurves = 2.4;
/// They find the room to 0.04, and err toward less.
constexpr int kBisections = 7;

/// The nearest point of a sheet may lie sqrt(1/2) steps from a point of the grid.
constexpr double kOffGrid = 0.8;
/// The logarithm of what a derivative multiplies an aliased wave by: 2 pi times the steps in the
/// length over which fields vary, here for nine steps.
constexpr double kDerivativeGain = 4;
/// The same for a damped kernel, whose length is 1 / Im k: at most 8 pi over two derivatives.
constexpr double kDampedDerivativeGain = 1.6;
/// A square grid has four nearest aliases.
constexpr double kAliases = 4;

/// The compact scheme expands cos(k r) exactly, so term n of a wave has 1 / n! where a difference
/// has 2^-n. At order 11 a wave then acts like a density of about 2 / 12!^(1/12) = 0.38 times its
/// frequency. fitted::kDensityError is measured with this value.
constexpr double kWaveShare = 0.3;

/// A finite part's error from the shape has one more factor of the curvature times the length. On
/// a flat piece it is taken as at least this, which only adds digits.
constexpr double kLeastBending = 0.1;

/// All bodies of a boundary take the same few windows.
Window window_of(double power, double bandwidth) {
  constexpr std::size_t kMostKept = 256;
  thread_local std::map<std::pair<double, double>, Window> kept;
  if (kept.size() > kMostKept) kept.clear();
  return kept.try_emplace({power, bandwidth}, power, bandwidth).first->second;
}

/// The power of r in a term's denominator. A logarithm counts as 0.
double power_of(const Kernel& kernel, const Term& term) {
  return kernel.singularity(term).power -
         (term.radial != Radial::power && kernel.dimension == 2 ? 1 : 0);
}

/// What a difference leaves of a term, over some length.
double share_left(const Kernel& kernel, const Term& term, double length) {
  if (!kernel.difference) return 1;
  const double change = std::abs(1.0 - kernel.difference->subtracted / kernel.wavenumber);
  const int power = term.radial == Radial::slope   ? 2
                    : term.radial == Radial::green ? kernel.dimension - 2
                                                   : 0;
  return std::min(change * std::pow(std::abs(kernel.wavenumber) * length, power), 1.0);
}

}  // namespace

// No power makes a logarithm smooth, so curves take a window that is flat to a high order.
double window_power(const Kernel& kernel) {
  double power = -std::numeric_limits<double>::infinity();
  for (const Term& term : kernel.terms)
    power = std::max(power, power_of(kernel, term) + (term.vanishing == 0 ? 2 : 0));
  const double least = kernel.dimension == 2 ? kCurvePower : kSurfacePower;
  return power + 2 * std::max(std::ceil((least - power) / 2), 0.0);
}

double patch_power(const Kernel& kernel) {
  double least = 1;
  for (const Term& term : kernel.terms)
    least = std::min(least, kernel.dimension - 1 - power_of(kernel, term) + term.vanishing);
  return least;
}

TermSizes term_sizes(const Kernel& kernel, double length) {
  TermSizes sizes;
  for (std::size_t k = 0; k < kernel.terms.size(); ++k) {
    const double power =
        kernel.dimension - 1 - power_of(kernel, kernel.terms[k]) + kernel.degrees[k];
    const double size = kPi * (kernel.dimension - 1) * share_left(kernel, kernel.terms[k], length) *
                        (kernel.numerator ? kernel.numerator->size_within(length) : 1) *
                        std::abs(kernel.coefficient(kernel.terms[k])) * std::pow(length, power);
    // A solid that keeps its volume lacks some terms.
    if (size == 0 && kernel.terms[k].by_poisson != 0) continue;
    sizes = {std::min(sizes.least, size), std::max(sizes.largest, size)};
  }
  return sizes;
}

double longest_grid_step(Complex wavenumber) {
  return wavenumber == 0.0 || strongly_damped(wavenumber) ? std::numeric_limits<double>::infinity()
                                                          : kLongestPhase / std::abs(wavenumber);
}

ErrorModel::ErrorModel(const Chart& chart, std::span<const Kernel> kernels, double tolerance,
                       Spectrum density, int order)
    : dimension_(chart.body().dimension()),
      order_(order),
      tolerance_(tolerance),
      density_(std::move(density)),
      length_(chart.thickness()),
      bend_(chart.body().longest_step() / chart.thickness()),
      depths_(kDepths) {
  const Body& body = chart.body();
  const Complex wavenumber = wavenumber_of(kernels);
  if (wavenumber != 0.0) length_ = std::min(length_, 1 / std::abs(wavenumber));
  for (int axis = 0; axis < 2; ++axis)
    waves_[axis] = std::abs(wavenumber) * body.longest_step(axis);
  double power = 0;
  // On the boundary, a kernel with a normal is small on a flat patch, and so is its error.
  bool isotropic = order == 0;
  for (const Kernel& kernel : kernels) {
    patch_power_ = std::min(patch_power_, patch_power(kernel));
    power = std::max(power, window_power(kernel));
    isotropic = isotropic || !(kernel.signature.source_normal || kernel.signature.target_normal);
  }
  const double derivatives = 1 - patch_power_;
  constant_ = dimension_ == 2 ? fitted::kShapeErrorOnCurves
                              : std::pow(fitted::kShapeErrorAPower, (power - 1) / 2) *
                                    std::pow(fitted::kShapeErrorADerivative, derivatives);
  const double digits = -std::log(tolerance);
  // A sheet at d steps adds an error of e^(-2 pi d).
  clearance_ = kOffGrid + (digits + kDerivativeGain * derivatives) / (2 * kPi);
  double windowed_step = body.longest_step();
  if (Damping::matters(body, wavenumber)) {
    damping_.emplace(chart, wavenumber,
                     digits + std::log(kAliases) + kDampedDerivativeGain * derivatives, density_);
    windowed_step = std::min(windowed_step, damping_->resolved_step());
    most_waves_ = std::abs(wavenumber) * windowed_step;
    depths_ += static_cast<int>(std::ceil(std::log2(body.longest_step() / windowed_step)));
  }
  if (dimension_ == 3) growth_rate_ = kWindowSteps * wavenumber.imag();
  most_growth_ = std::min(growth_rate_ * windowed_step, kMostGrowth);
  const double margin = isotropic ? fitted::kBandwidthMargin : fitted::kBandwidthMarginWithNormal;
  bandwidth_ = std::max(digits + margin + fitted::kBandwidthAPower * (power - kSurfacePower),
                        kLeastBandwidth);
  const double useful = kMostBandwidth + fitted::kBandwidthAPower * power - bandwidth_;
  if (patch_power_ < 0) most_widenings_ = std::max(static_cast<int>(useful / kBandwidthStep), 0);
  for (const Kernel& kernel : kernels) {
    std::vector<Window>& windows = windows_.emplace_back();
    for (int k = 0; k <= most_widenings_ + std::lround(most_growth_ / kBandwidthStep); ++k)
      windows.push_back(window_of(window_power(kernel), bandwidth_ + kBandwidthStep * k));
  }
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    for (int depth = 0; depth < depths_; ++depth) {
      room_[axis].push_back(find_room(chart, axis, depth));
      difference_errors_[axis].push_back(difference_error(axis, depth));
    }
    const double widest_used =
        bandwidth_ + kBandwidthStep * (std::round(most_growth_ / kBandwidthStep) +
                                       widenings(body.longest_step() / kStepRatio));
    most_steps_ = std::max(most_steps_, widest_used / room_[axis][0]);
  }
}

double ErrorModel::waves_at(int axis, int depth) const {
  return std::min(waves_[axis] * fraction_at(depth), most_waves_);
}

// A finite part's pieces grow like 1 / step, and so does their error.
int ErrorModel::widenings(double step) const {
  if (patch_power_ >= 0) return 0;
  const double more = -patch_power_ * std::log(length_ / step) / kBandwidthStep;
  return std::clamp(static_cast<int>(std::ceil(more)), 0, most_widenings_);
}

// cos(k r) grows within the window where the waves decay.
int ErrorModel::window_for(double step) const {
  const double growth = std::min(growth_rate_ * step, most_growth_);
  return widenings(step) + static_cast<int>(std::lround(growth / kBandwidthStep));
}

// The trapezoidal rule's error is at most e^(-2 pi y) times the integrand's size at the imaginary
// parameter y, for any y. There the points have moved by stretch(y) steps, the windowed kernel has
// grown by e^(sqrt(bandwidth^2 + (room stretch)^2) - bandwidth), and a wave of the density by e^(k
// y).
double ErrorModel::find_room(const Chart& chart, int axis, int depth) const {
  constexpr int kHeights = Strip::kHeights;
  const double fraction = fraction_at(depth);
  const std::array<double, kHeights> stretch = Strip(chart, axis, depth).stretch;
  const double bandwidth =
      bandwidth_ + kBandwidthStep * window_for(chart.body().longest_step() * fraction);
  const auto enough = [&](double room) {
    std::array<double, kHeights> exponents{};
    for (int n = 0; n < kHeights; ++n)
      exponents[n] = std::sqrt(bandwidth * bandwidth + room * room * stretch[n] * stretch[n]) +
                     waves_at(axis, depth) * stretch[n];
    const auto error = [&](double k) {
      double least = exponents[0];
      for (int n = 0; n < kHeights; ++n)
        least = std::min(least, exponents[n] - (2 * kPi - k * fraction) * Strip::height(n));
      return std::exp(least);
    };
    return std::max(error(0), density_.sum(axis, error)) <= 1;
  };
  double low = kLeastRoom;
  double high = dimension_ == 2 ? kMostRoomOnCurves : kMostRoom;
  for (int k = 0; k < kBisections; ++k) (enough((low + high) / 2) ? low : high) = (low + high) / 2;
  return low;
}

ErrorModel::Reach ErrorModel::reach(Depth depth, std::array<double, 2> step) const {
  Reach found{.window = window_for(std::max(step[0], step[1]))};
  for (int axis = 0; axis < dimension_ - 1; ++axis)
    found.radius =
        std::max(found.radius, step[axis] / room_[axis][std::min(depth[axis], depths_ - 1)]);
  found.radius *= bandwidth_ + kBandwidthStep * found.window;
  if (depth == Depth{})
    found.radius = std::min(found.radius, most_steps_ * std::max(step[0], step[1]));
  return found;
}

double ErrorModel::smooth_length(const Chart& chart, double step, int degree) const {
  double sum = 0;
  for (int axis = 0; axis < dimension_ - 1; ++axis) {
    // In radians over the longer step, which the shorter one's waves exceed by the cells' aspect.
    const double aspect = chart.body().longest_step() / chart.body().longest_step(axis);
    const auto weight = [&](double k) { return std::pow(k * aspect, degree); };
    sum += density_.sum(axis, weight) + chart.area_spectrum().sum(axis, weight);
  }
  return std::min(step / std::min(std::pow(sum, 1.0 / degree), 1.0), length_);
}

// The corrections are central differences, whose error goes like a power of sin(k / 2).
double ErrorModel::difference_error(int axis, int depth) const {
  return density_.sum(axis, [&](double k) {
    const double own = k * fraction_at(depth);
    const double waves = waves_at(axis, depth);
    const double bent = std::min(waves, kBendOfWaves * bend_ * fraction_at(depth));
    const double rate = dimension_ == 2 ? own + waves + bent : std::hypot(own, kWaveShare * waves);
    return std::pow(std::sin(std::min(rate, kPi) / 2), order_ - patch_power_);
  });
}

double ErrorModel::density_error(Depth depth, double step) const {
  double error = 0;
  for (int axis = 0; axis < dimension_ - 1; ++axis) {
    const int beyond = std::max(depth[axis] + 1 - depths_, 0);
    error += difference_errors_[axis][depth[axis] - beyond] *
             (beyond == 0 ? 1 : std::exp2(beyond * (patch_power_ - order_)));
  }
  return error * (patch_power_ == 1
                      ? fitted::kDensityError * step / length_
                      : fitted::kSingularDensityError * std::pow(step / length_, patch_power_));
}

double ErrorModel::shape_error(double rate, double step) const {
  double error =
      constant_ * (patch_power_ < 0 ? std::max(rate * length_ / step, kLeastBending) : 1);
  for (int k = 0; k < order_; ++k) error *= rate;
  return error;
}

}  // namespace zq
