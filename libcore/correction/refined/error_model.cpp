#include "correction/refined/error_model.h"

#include <algorithm>

#include "correction/fixed/grid_checks.h"

namespace zq {
namespace {

constexpr double kBandwidthStep = 1.5;
constexpr int kDepths = 6;

/// The power of r in a term's denominator. A logarithm counts as 0.
double power_of(const Kernel& kernel, const Term& term) {
  return kernel.singularity(term).power -
         (term.radial != Radial::power && kernel.dimension == 2 ? 1 : 0);
}

/// Leaves every term of the kernel smooth, and zero on the diagonal. No power does so for a
/// logarithm, so curves take a window that is flat to a high order.
double window_power(const Kernel& kernel) {
  double power = -std::numeric_limits<double>::infinity();
  for (const Term& term : kernel.terms)
    power = std::max(power, power_of(kernel, term) + (term.vanishing == 0 ? 2 : 0));
  const double least = kernel.dimension == 2 ? 16 : 3;
  return power + 2 * std::max(std::ceil((least - power) / 2), 0.0);
}

}  // namespace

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
    const double size = kPi * (kernel.dimension - 1) *
                        std::abs(kernel.coefficient(kernel.terms[k])) * std::pow(length, power);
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
  constant_ =
      dimension_ == 2 ? 25 : std::pow(6.0, (power - 1) / 2) * std::pow(2.5, 1 - patch_power_);
  const double digits = -std::log(tolerance);
  clearance_ = 0.8 + (digits + 4 * (1 - patch_power_)) / (2 * kPi);
  double windowed_step = body.longest_step();
  if (Damping::matters(body, wavenumber)) {
    damping_.emplace(chart, wavenumber, digits + std::log(4.0) + 1.6 * (1 - patch_power_),
                     density_);
    windowed_step = std::min(windowed_step, damping_->resolved_step());
    most_waves_ = std::abs(wavenumber) * windowed_step;
    depths_ += static_cast<int>(std::ceil(std::log2(body.longest_step() / windowed_step)));
  }
  // cos(k r) grows within the window where the waves decay.
  const double growth = dimension_ == 2 ? 0 : 8 * wavenumber.imag() * windowed_step;
  bandwidth_ =
      std::max(digits + (isotropic ? 0.7 : -0.5) + 1.2 * (power - 3), 6.0) + std::min(growth, 10.0);
  const double widest = std::max(bandwidth_, 34 + 1.2 * power);
  for (const Kernel& kernel : kernels) {
    std::vector<Window>& windows = windows_.emplace_back();
    do {
      windows.emplace_back(window_power(kernel),
                           bandwidth_ + kBandwidthStep * static_cast<double>(windows.size()));
    } while (patch_power_ < 0 &&
             bandwidth_ + kBandwidthStep * static_cast<double>(windows.size()) <= widest);
  }
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    for (int depth = 0; depth < depths_; ++depth) {
      room_[axis].push_back(find_room(chart, axis, depth));
      difference_errors_[axis].push_back(difference_error(axis, depth));
    }
    const double widest_used = bandwidth_ + kBandwidthStep * window_for(body.longest_step() / 30);
    most_steps_ = std::max(most_steps_, widest_used / room_[axis][0]);
  }
}

double ErrorModel::waves_at(int axis, int depth) const {
  return std::min(waves_[axis] * fraction_at(depth), most_waves_);
}

// A finite part's pieces grow like 1 / step, and so does their error.
int ErrorModel::window_for(double step) const {
  if (patch_power_ >= 0) return 0;
  const double more = -patch_power_ * std::log(length_ / step) / kBandwidthStep;
  return std::clamp(static_cast<int>(std::ceil(more)), 0, static_cast<int>(windows_[0].size()) - 1);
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
        least = std::min(least, exponents[n] - (2 * kPi - k * fraction) * 0.5 * (n + 1));
      return std::exp(least);
    };
    return std::max(error(0), density_.sum(axis, error)) <= 1;
  };
  // On a curve the logarithm's part needs the window's flat top to span a few steps.
  double low = 0.8;
  double high = dimension_ == 2 ? 2.4 : 5.5;
  for (int k = 0; k < 7; ++k) (enough((low + high) / 2) ? low : high) = (low + high) / 2;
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

// The corrections are central differences, whose error goes like a power of sin(k / 2).
double ErrorModel::difference_error(int axis, int depth) const {
  return density_.sum(axis, [&](double k) {
    // The compact scheme, which only surfaces have, expands the kernel's waves exactly.
    const double own = k * fraction_at(depth);
    const double waves = waves_at(axis, depth);
    const double rate = dimension_ == 2 ? own + waves : std::hypot(own, 0.3 * waves);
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
  return error * (patch_power_ == 1 ? 0.005 * step / length_
                                    : 0.05 * std::pow(step / length_, patch_power_));
}

double ErrorModel::shape_error(double rate, double step) const {
  double error = constant_ * (patch_power_ < 0 ? std::max(rate * length_ / step, 0.1) : 1);
  for (int k = 0; k < order_; ++k) error *= rate;
  return error;
}

}  // namespace zq
