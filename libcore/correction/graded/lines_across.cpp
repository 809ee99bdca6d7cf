#include "correction/graded/lines_across.h"

#include "correction/graded/cardinal_sums.h"

namespace zq {

namespace {

/// A nearer pole takes so many points that a few more, for a factor of 4 in its distance, hardly
/// count.
constexpr double kNearPole = 1.0 / 16;
/// No rule aims below the rounding.
constexpr double kMostDecays = 36;

}  // namespace

double decays_of_finite_part(double length, double distance) {
  // The singular rule's weights are up to so many times their places.
  constexpr double kWeightsOverPlaces = 10;
  return std::log1p(kWeightsOverPlaces * length / distance);
}

void LinesAcross::aim(const Stretch& stretch, double base, PanelNeeds needs, double finite_part) {
  stretch_ = &stretch;
  base_ = base;
  at_ = stretch.track->axis(0).fraction(base);
  needs_ = needs;
  finite_part_ = finite_part;
  poles_.clear();
}

// The pole is moved onto a lattice whose step is at most its distance from the line, and never away
// from the real axis.
const LinePoints& LinesAcross::points_for(Complex pole) {
  const bool ring = stretch_->track->face().kind == Face::Kind::band;
  const double beyond = ring ? 0 : std::max({-at_.done - pole.real(), pole.real() - at_.left, 0.0});
  const double gap = std::max(beyond, pole.imag());
  const int octave = std::ilogb(std::max(gap, std::numeric_limits<double>::min()));
  const double step = std::ldexp(1.0, gap > kNearPole ? octave : octave & ~1);
  pole = {step / 2 * std::round(2 * pole.real() / step), pole.imag() < step ? 0 : step};
  for (std::size_t k = poles_.size(); k-- > 0;) {
    if (poles_[k] == pole) return made_[k];
  }
  if (made_.size() == poles_.size()) made_.emplace_back();
  LinePoints& points = made_[poles_.size()];
  poles_.push_back(pole);
  fill(points, pole, step);
  return points;
}

void LinesAcross::fill(LinePoints& points, Complex pole, double gap) {
  const Face& face = stretch_->track->face();
  const Axis& axis = stretch_->track->axis(0);
  const Range nodes = stretch_->across;
  const Index width = padded_width(nodes.size());
  const Complex shift = axis.shift_for(base_, pole);
  const PanelRule::Poles poles = [&](double) { return std::span(&shift, 1); };
  PanelNeeds needs = needs_;
  needs.decays = std::min(needs.decays + decays_of_finite_part(finite_part_, gap), kMostDecays);
  for (std::vector<double>* list :
       {&points.sweeps[0], &points.sweeps[1], &points.weights, &points.cardinals})
    list->clear();
  for (Index number = axis.cells_of(nodes.first).first; number < axis.cells_of(nodes.last - 1).last;
       ++number) {
    const Axis::Cell cell = axis.cell(number);
    const double start = face.kind == Face::Kind::band ? cell.to / 2 : base_;
    nodes_.clear();
    PanelRule(axis, number, base_, needs, poles).cover(cell.from - start, cell.to - start, nodes_);
    points.cardinals.resize((points.weights.size() + nodes_.size()) * width);
    for (const UnitNode& node : nodes_) {
      axis.cardinals(
          number, base_ + node.place,
          &points.cardinals[points.weights.size() * width + cell.nodes.first - nodes.first]);
      const std::array sweep = face.sweep(axis.change(base_, node.place));
      for (const int k : {0, 1}) points.sweeps[k].push_back(sweep[k]);
      points.weights.push_back(node.weight * axis.rate(base_ + node.place));
    }
  }
}

}  // namespace zq
