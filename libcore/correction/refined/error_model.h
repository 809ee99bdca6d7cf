#pragma once

#include <span>

#include "correction/refined/damping.h"
#include "kernels/kernel.h"
#include "rules/window.h"

namespace zq {

/// What a refined rule must reach.
struct Demand {
  /// Relative to the size of a kernel's terms on the densities.
  double tolerance = 0;
  /// For each body, of what the kernels' numerators multiply: the density, and for a kernel without
  /// n_y also the area.
  std::vector<Spectrum> densities;
  /// Refines every node this much beyond its need, as a check does.
  int extra_levels = 0;
  /// Whether another grid checks the result, and so sees what the plain sum misses of the waves.
  bool twinned = false;
};

/// The power of a length that a kernel's integral over a small patch about a node goes like: 1 for
/// the single and the double layer, 0 for a principal value, and -1 for a finite part.
double patch_power(const Kernel& kernel);

/// The power of the window that leaves every term of the kernel smooth, and zero on the diagonal.
/// Any power higher by an even number does so too.
double window_power(const Kernel& kernel);

/// The sizes of the potentials of a kernel's terms, for a density of size 1 that varies over
/// `length`. The larger ones may cancel.
struct TermSizes {
  double least = std::numeric_limits<double>::infinity();
  double largest = 0;
};
TermSizes term_sizes(const Kernel& kernel, double length);

/// The longest step that a body's grid may have for these waves. It is infinite without waves, and
/// for strongly damped ones, which the rule resolves by itself.
double longest_grid_step(Complex wavenumber);

/// The windows and the error estimates that meet a demand on one body;
/// share/doc/method/refinement.md describes the method.
class ErrorModel {
 public:
  /// The order is that of the zeta rule on the last level.
  ErrorModel(const Chart& chart, std::span<const Kernel> kernels, double tolerance,
             Spectrum density, int order);

  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// The length over which fields vary.
  [[nodiscard]] double length() const { return length_; }

  /// The length over which a field near the body has derivatives up to some degree of size 1, from
  /// the spectra of the densities and the shape. It lies between the local step and length().
  [[nodiscard]] double smooth_length(const Chart& chart, double step, int degree) const;

  /// Empty unless the waves die within a few steps of the body's grid.
  [[nodiscard]] const std::optional<Damping>& damping() const { return damping_; }

  /// A ball beyond which a grid integrates a kernel, and the window that takes that ball out.
  struct Reach {
    double radius = 0;
    int window = 0;
  };
  /// For a grid of this depth and these steps.
  [[nodiscard]] Reach reach(Depth depth, std::array<double, 2> step) const;
  [[nodiscard]] const Window& window(std::size_t kernel, int index) const {
    return windows_[kernel][index];
  }
  /// No ball on the body's own grid is wider than this many of its longest steps.
  [[nodiscard]] double most_steps() const { return most_steps_; }

  /// Another sheet farther than this many steps adds no error.
  [[nodiscard]] double clearance() const { return clearance_; }
  /// The error of the zeta rule that comes from the density.
  [[nodiscard]] double density_error(Depth depth, double step) const;
  /// The one that comes from a shape that bends at some rate a step.
  [[nodiscard]] double shape_error(double rate, double step) const;

 private:
  [[nodiscard]] double waves_at(int axis, int depth) const;
  [[nodiscard]] double difference_error(int axis, int depth) const;
  [[nodiscard]] int widenings(double step) const;
  [[nodiscard]] int window_for(double step) const;
  [[nodiscard]] double find_room(const Chart& chart, int axis, int depth) const;

  int dimension_;
  int order_;
  double tolerance_;
  Spectrum density_;
  double length_;
  /// The longest step over the body's thickness.
  double bend_;
  /// The least among the kernels.
  double patch_power_ = 1;
  /// The waves' radians a step along each axis.
  std::array<double, 2> waves_{};
  std::optional<Damping> damping_;
  /// The most radians a step on any level that has windows.
  double most_waves_ = std::numeric_limits<double>::infinity();
  int depths_;
  double clearance_;
  /// The kernels' errors over the next term of the double layer's series.
  double constant_;
  double most_steps_ = 0;
  /// Of the first window, which suits a step of length(). Each further one has kBandwidthStep more.
  double bandwidth_;
  /// The most further windows that a finite part takes.
  int most_widenings_ = 0;
  /// The bandwidth that lossy waves add, over the step and at most.
  double growth_rate_ = 0;
  double most_growth_ = 0;
  std::vector<std::vector<Window>> windows_;
  /// The radians a step that the grid leaves for the window, by axis and depth; the last depth
  /// serves all beyond.
  std::array<std::vector<double>, 2> room_;
  std::array<std::vector<double>, 2> difference_errors_;
};

}  // namespace zq
