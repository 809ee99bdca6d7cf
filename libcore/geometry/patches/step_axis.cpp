#include "geometry/interpolation/basis.h"
#include "geometry/patches/axis.h"
#include "rules/gauss.h"

namespace zq {

namespace {

class StepAxis final : public Axis {
 public:
  explicit StepAxis(const Grading& grading) : Axis(grading.nodes), grading_(grading) {}

  [[nodiscard]] const Grading& grading() const { return grading_; }

  // An end node also stands for all the steps beyond it, so that the weights add up to 1.
  [[nodiscard]] double weight(Index node) const override {
    if (node > 0 && node + 1 < nodes()) return grading_.rate(place(node));
    double sum = 0;
    for (double place = 0; sum + grading_.rate(place) > sum; --place) sum += grading_.rate(place);
    return sum;
  }

  [[nodiscard]] std::vector<double> numbers() const override {
    return {static_cast<double>(nodes()), grading_.width, grading_.depth};
  }

  // The grading never reaches the corner, so the outermost cell runs there at a steady rate.
  [[nodiscard]] Fraction fraction(double place) const override {
    if (inward(place) >= kLastGraded) return grading_.fraction(place);
    const double near = rate(place) * (inward(place) + kCellsBeyond);
    return place < 0 ? Fraction{near, 1 - near} : Fraction{1 - near, near};
  }

  [[nodiscard]] double rate(double place) const override {
    return inward(place) >= kLastGraded ? grading_.rate(place)
                                        : grading_.fraction(kLastGraded).done;
  }

  /// For shifts of up to a step.
  [[nodiscard]] double change(double place, double shift) const override {
    constexpr Index kPointsAStep = 10;
    double mean = 0;
    for (const UnitNode& node : unit_gauss_rule(kPointsAStep))
      mean += node.weight * grading_.rate(place + node.place * shift);
    return mean * shift;
  }

  [[nodiscard]] double place_of(Fraction at) const override { return grading_.place_of(at); }

  [[nodiscard]] Range cells() const override { return {-kCellsBeyond, nodes() - 1 + kCellsBeyond}; }

  [[nodiscard]] Cell cell(Index number) const override {
    return {place(number), place(number + 1), {number + 1 - kHalf, number + 1 + kHalf}};
  }

  [[nodiscard]] Index cell_at(double place) const override {
    return std::lround(std::floor(place));
  }

  [[nodiscard]] Range cells_of(Index node) const override {
    return {std::max(node - kHalf, cells().first), std::min(node + kHalf, cells().last)};
  }

  void cardinals(Index cell, double place, double* values) const override {
    static const Basis basis = Basis::lagrange(kWidth, kWidth, true);
    static const double* const polynomials = basis.piece(0.5).polynomials;
    const double from_middle = place - static_cast<double>(cell) - 0.5;
    std::array<double, kWidth> sums{};
    for (int power = kWidth - 1; power >= 0; --power) {
#pragma GCC unroll 16
      for (int k = 0; k < kWidth; ++k)
        sums[k] = sums[k] * from_middle + polynomials[power * kWidth + k];
    }
    std::ranges::copy(sums, values);
  }

  // Polynomials on 16 nodes miss a wave by a fifth of sin(k / 2)^16, and each of the 8 passes here
  // multiplies it by sin(k / 2)^2. So this is five times the error, which covers unresolved waves.
  [[nodiscard]] Field likely_error(const Field& values, Index width) const override {
    Field line;
    for (Index node = -kHalf; node < nodes() + kHalf; ++node) {
      const auto first = values.begin() + node_at(node) * width;
      line.insert(line.end(), first, first + width);
    }
    for (Index pass = 0; pass < kHalf; ++pass) {
      for (Index n = 0; n + 2 * width < std::ssize(line); ++n)
        line[n] = (2.0 * line[n + width] - line[n] - line[n + 2 * width]) / 4.0;
      line.resize(line.size() - 2 * width);
    }
    return line;
  }

 private:
  static constexpr int kWidth = Basis::kMostWidth;
  static constexpr Index kHalf = kWidth / 2;
  /// So many cells beyond each end node reach the corner.
  static constexpr Index kCellsBeyond = 2;
  static constexpr double kLastGraded = 1 - kCellsBeyond;

  [[nodiscard]] double inward(double place) const {
    return std::min(place, static_cast<double>(nodes() - 1) - place);
  }

  Grading grading_;
};

}  // namespace

SharedAxis step_axis(const Grading& grading) { return std::make_shared<StepAxis>(grading); }

// They lie more than a width beyond the box.
Index steep_nodes(const Axis& steps) {
  const Grading& grading = dynamic_cast<const StepAxis&>(steps).grading();
  return std::lround(grading.width * std::max(grading.depth - 1, 0.0));
}

}  // namespace zq
