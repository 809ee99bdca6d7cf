#include "geometry/interpolation/fourier.h"
#include "geometry/patches/axis.h"

namespace zq {

namespace {

class RingAxis final : public Axis {
 public:
  explicit RingAxis(Index nodes) : Axis(nodes), step_(1 / static_cast<double>(nodes)) {
    for (Index k = 0; k < nodes; ++k) {
      cosines_.push_back(std::cos(kPi * place(k) * step_));
      sines_.push_back(std::sin(kPi * place(k) * step_));
      signs_.push_back(k % 2 == 0 ? 1 : -1);
    }
  }

  [[nodiscard]] double weight(Index) const override { return step_; }
  [[nodiscard]] std::vector<double> numbers() const override { return {place(nodes())}; }
  [[nodiscard]] Fraction fraction(double place) const override {
    return Fraction::of(place * step_);
  }
  [[nodiscard]] double rate(double) const override { return step_; }
  [[nodiscard]] double change(double, double shift) const override { return shift * step_; }
  [[nodiscard]] double place_of(Fraction at) const override { return at.done / step_; }

  [[nodiscard]] Range cells() const override { return {0, 1}; }
  [[nodiscard]] Cell cell(Index) const override { return {0, place(nodes()), {0, nodes()}}; }
  [[nodiscard]] Index cell_at(double) const override { return 0; }

  // The barycentric formula, with the cotangent of half the angle for an even count, and else the
  // cosecant.
  void cardinals(Index, double place, double* values) const override {
    // Stands for the sine at a node itself.
    constexpr double kNextToNothing = 1e-100;
    const Complex half = std::polar(1.0, kPi * place * step_);
    const double even = nodes() % 2 == 0 ? 1 : 0;
    const Index count = nodes();
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index k = 0; k < count; ++k) {
      const double cosine = half.real() * cosines_[k] + half.imag() * sines_[k];
      const double sine = half.imag() * cosines_[k] - half.real() * sines_[k];
      values[k] = signs_[k] * (even * cosine + 1 - even) / (sine + kNextToNothing);
      sum += values[k];
    }
    const double scale = 1 / sum;
#pragma omp simd
    for (Index k = 0; k < count; ++k) values[k] *= scale;
  }

  // The last two modes, since a symmetric field lacks every second one.
  [[nodiscard]] Field likely_error(const Field& values, Index width) const override {
    Field modes = values;
    Lists{modes, nodes(), width}.analyse();
    for (Index k = 0; k < nodes(); ++k) {
      if (k == 0 || std::abs(frequency(k, nodes())) + 1 < nodes() / 2)
        std::fill_n(&modes[k * width], width, 0);
    }
    Lists{modes, nodes(), width}.synthesise();
    return modes;
  }

 private:
  double step_;
  /// By node: of half its angle, and its weight in the barycentric formula.
  std::vector<double> cosines_;
  std::vector<double> sines_;
  std::vector<double> signs_;
};

}  // namespace

SharedAxis ring_axis(Index nodes) { return std::make_shared<RingAxis>(nodes); }

}  // namespace zq
