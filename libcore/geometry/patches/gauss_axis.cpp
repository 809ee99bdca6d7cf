#include "geometry/patches/axis.h"
#include "rules/gauss.h"
#include "support/error.h"

namespace zq {

namespace {

double whole_power(double base, int power) {
  static_assert(Crowding::kMostPower == 2);
  return power == 0 ? 1 : power == 1 ? base : base * base;
}

class GaussAxis final : public Axis {
 public:
  explicit GaussAxis(const Crowding& crowding)
      : Axis(crowding.nodes),
        crowding_(crowding),
        length_(static_cast<double>(crowding.nodes)),
        span_((1 - crowding.margins[0] - crowding.margins[1]) / length_),
        exact_(unit_gauss_rule(crowding.powers[0] + crowding.powers[1] + 1)),
        rule_(unit_gauss_rule(nodes() / ceil_div(nodes(), Crowding::kMostNodesACell))) {
    scale_ /= change(0, length_);
    for (const int end : {0, 1}) hidden_[end] = from_end(end, 0, -crowding.margins[end] / span_);
    place_cells();
    for (Index node = 0; node < nodes(); ++node) {
      const Cell own = cell(node / width());
      const UnitNode& at = rule_[node % width()];
      places_.push_back(own.from + at.place * (own.to - own.from));
      factors_.push_back((node % 2 == 0 ? 1 : -1) *
                         std::sqrt(at.place * (1 - at.place) * at.weight));
      roots_.push_back(factor_at(places_.back()));
    }
  }

  [[nodiscard]] double place(Index node) const override { return places_[node]; }

  [[nodiscard]] double weight(Index node) const override {
    const Cell own = cell(node / width());
    return rule_[node % width()].weight * (own.to - own.from) * rate(places_[node]);
  }

  // Gauss's nodes are nearly equally spaced in the angle whose cosine they are.
  [[nodiscard]] double step(double place) const override {
    const Cell own = cell(cell_at(place));
    return kPi * std::sqrt(std::abs((place - own.from) * (own.to - place))) /
           (static_cast<double>(width()) + 0.5);
  }

  [[nodiscard]] bool has_margin() const override { return std::ranges::max(crowding_.margins) > 0; }

  [[nodiscard]] std::vector<double> numbers() const override {
    return {length_, 1.0 * crowding_.powers[0], 1.0 * crowding_.powers[1], crowding_.margins[0],
            crowding_.margins[1]};
  }

  [[nodiscard]] Fraction fraction(double place) const override {
    const int end = 2 * place <= length_ ? 0 : 1;
    const double near = from_end(end, 0, end == 0 ? place : length_ - place);
    return end == 0 ? Fraction{near, 1 - near} : Fraction{1 - near, near};
  }

  [[nodiscard]] double rate(double place) const override {
    return scale_ * root(place) * root(place);
  }

  [[nodiscard]] double change(double place, double shift) const override {
    return from_end(0, place, shift);
  }

  // Near an end the fraction is a power of t, whose root is nearly linear in t all the way.
  [[nodiscard]] Complex shift_for(double place, Complex change) const override {
    const Fraction at = fraction(place);
    const int end = at.done + change.real() <= 0.5 ? 0 : 1;
    const double sign = end == 0 ? 1 : -1;
    const Complex wanted = (end == 0 ? at.done : at.left) + sign * change - hidden_[end];
    const double near = std::clamp(std::abs(wanted) + hidden_[end], 0.0, 0.5);
    const double centre = place_of(end == 0 ? Fraction{near, 1 - near} : Fraction{1 - near, near});
    const Complex rest = change - this->change(place, centre - place);
    return centre - place + sign * stretched(end, near, sign * rest) / rate(centre);
  }

  // That root is concave, so Newton's method on it rises to the place.
  [[nodiscard]] double place_of(Fraction at) const override {
    const int end = at.done <= at.left ? 0 : 1;
    const double near = std::min(at.done, at.left);
    if (!(near > 0)) return end * length_;
    double inward = std::numeric_limits<double>::epsilon();
    while (true) {
      const double own = from_end(end, 0, inward);
      const double slope = scale_ * std::pow(root_from(end, inward), 2);
      const double next = inward + stretched(end, own, near - own) / slope;
      if (!(next > inward)) break;
      inward = next;
    }
    return end == 0 ? inward : length_ - inward;
  }

  [[nodiscard]] Range cells() const override { return {0, std::ssize(ends_) - 1}; }

  [[nodiscard]] Cell cell(Index number) const override {
    return {ends_[number],
            ends_[number + 1],
            {number * width(), (number + 1) * width()},
            width() - 1 + crowding_.powers[0] + crowding_.powers[1]};
  }

  [[nodiscard]] Index cell_at(double place) const override {
    return std::upper_bound(ends_.begin() + 1, ends_.end() - 1, place) - ends_.begin() - 1;
  }

  void cardinals(Index cell, double place, double* values) const override {
    // Stands for the distance at a node itself.
    constexpr double kNextToNothing = 1e-100;
    const Index count = width();
    const double* const factors = &factors_[cell * count];
    const double* const places = &places_[cell * count];
    const double* const roots = &roots_[cell * count];
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index k = 0; k < count; ++k) {
      const double term = factors[k] / (place - places[k] + kNextToNothing);
      sum += term;
      values[k] = term * roots[k];
    }
    const double scale = 1 / (sum * factor_at(place));
#pragma omp simd
    for (Index k = 0; k < count; ++k) values[k] *= scale;
  }

  // What is lost is no more than the last two of Legendre's polynomials hold.
  [[nodiscard]] Field likely_error(const Field& values, Index width) const override {
    const Index count = this->width();
    Field error(values.size());
    for (Index degree = std::max<Index>(count - 2, 1); degree < count; ++degree) {
      std::vector<double> mode;
      for (const UnitNode& node : rule_)
        mode.push_back(std::sqrt(2.0 * static_cast<double>(degree) + 1) *
                       std::legendre(static_cast<unsigned>(degree), 2 * node.place - 1));
      for (Index list = 0; list < cells().size() * width; ++list) {
        const auto [own, c] = std::div(list, width);
        Complex amplitude = 0;
        for (Index k = 0, node = own * count; k < count; ++k, ++node)
          amplitude += rule_[k].weight * mode[k] * roots_[node] * values[node * width + c];
        for (Index k = 0, node = own * count; k < count; ++k, ++node)
          error[node * width + c] += amplitude * mode[k] / roots_[node];
      }
    }
    return error;
  }

 private:
  [[nodiscard]] Index width() const { return std::ssize(rule_); }

  /// The root of the rate, but for a factor, so far inward from an end.
  [[nodiscard]] double root_from(int end, double inward) const {
    return whole_power(crowding_.margins[end] + span_ * inward, crowding_.powers[end]) *
           whole_power(crowding_.margins[1 - end] + span_ * (length_ - inward),
                       crowding_.powers[1 - end]);
  }
  [[nodiscard]] double root(double place) const { return root_from(0, place); }

  /// Values times this follow a polynomial.
  [[nodiscard]] double factor_at(double place) const {
    double factor = root(place);
    for (const int end : {0, 1}) {
      const double t = crowding_.margins[end] + span_ * (end == 0 ? place : length_ - place);
      if (crowding_.steep_tips[end]) factor *= t * whole_power(t, crowding_.powers[end]);
    }
    return factor;
  }

  /// The integral of the rate, which has no cancellation.
  [[nodiscard]] double from_end(int end, double inward, double shift) const {
    double sum = 0;
    for (const UnitNode& node : exact_) {
      const double own = root_from(end, inward + node.place * shift);
      sum += node.weight * own * own;
    }
    return scale_ * sum * shift;
  }

  /// What a change of the fraction from an end would be, if it followed the tangent of its root.
  template <class Number>
  [[nodiscard]] Number stretched(int end, double near, Number change) const {
    // Below this ratio the two agree to three digits, and the formula would cancel.
    constexpr double kLinearRatio = 1e-3;
    const double whole = near - hidden_[end];
    const double power = 2 * crowding_.powers[end] + 1;
    if (std::abs(change) <= kLinearRatio * whole || power == 1) return change;
    return power * whole * (std::pow(1.0 + change / whole, 1 / power) - 1.0);
  }

  // Cells of equal length would leave the end ones all the crowding, and cells of equal places the
  // middle ones most of the waves. These take equal shares of a mean of the two.
  void place_cells() {
    constexpr double kShareOfLength = 2.0 / 3;
    constexpr int kHalvings = 52;
    const Index count = nodes() / width();
    ends_.assign(1, 0);
    for (Index k = 1; k < count; ++k) {
      double place = 0;
      for (int halving = 1; halving <= kHalvings; ++halving) {
        const double next = place + std::ldexp(length_, -halving);
        if (std::lerp(next / length_, fraction(next).done, kShareOfLength) *
                static_cast<double>(count) <=
            static_cast<double>(k))
          place = next;
      }
      ends_.push_back(place);
    }
    ends_.push_back(length_);
  }

  Crowding crowding_;
  /// Of the places, and of t for each.
  double length_;
  double span_;
  double scale_ = 1;
  /// At each end, the fraction where t would be 0 or 1, which is not above 0.
  std::array<double, 2> hidden_{};
  /// Gauss's rules for the rate, and for a cell.
  const std::vector<UnitNode>& exact_;
  const std::vector<UnitNode>& rule_;
  std::vector<double> ends_;
  /// By node. The factors are those of the barycentric formula.
  std::vector<double> places_;
  std::vector<double> factors_;
  std::vector<double> roots_;
};

}  // namespace

void Crowding::check() const {
  const auto fits = [&](int end) {
    return powers[end] >= 0 && powers[end] <= kMostPower && margins[end] >= 0 && margins[end] < 0.5;
  };
  if (!(nodes >= kLeastNodes && nodes == rounded_up(nodes) && fits(0) && fits(1))) {
    throw InputError(
        "an axis needs at least {} nodes, equally many in each cell of up to {}, powers from 0 to "
        "{}, and margins from 0 to below 0.5",
        kLeastNodes, kMostNodesACell, kMostPower);
  }
}

SharedAxis gauss_axis(const Crowding& crowding) { return std::make_shared<GaussAxis>(crowding); }

}  // namespace zq
