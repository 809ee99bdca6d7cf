#include "correction/graded/stretch_integrals.h"

namespace zq {

namespace {

/// A cell's usual points serve a target so many of its lengths from its middle. They then leave
/// 4.8^-20 = 2e-14 of a pole.
constexpr double kPanelLengths = 1.25;
/// Among a curve's steep steps, tangents tell a pole's place only for a panel as short as that.
constexpr double kEllipseOnCurves = 4.8;
/// Within so many steps of the base, an offset is the integral of the tangents.
constexpr double kChordSteps = 0.5;
/// The singular rule reaches at most this share of the way to any other singularity. Its six even
/// powers then leave 1e-13.
constexpr double kShareOfClearance = 0.25;
/// So many sources go through the kernels together, which keeps their terms in the nearest cache.
constexpr Index kSourcesABatch = 256;

/// Those of a curve's usual points, which are the same in all cells.
const std::vector<double>& usual_cardinals(const Axis& axis) {
  static const std::vector<double> all = [&] {
    const Index width = axis.cell(0).nodes.size();
    std::vector<double> found(Track::kPointsACell * width);
    for (Index k = 0; k < Track::kPointsACell; ++k)
      axis.cardinals(0, unit_gauss_rule(Track::kPointsACell)[k].place, &found[k * width]);
    return found;
  }();
  return all;
}

}  // namespace

// A target on another band of the same body keeps its angle, and so the digits of its distance to
// their common edge. A curve's panels find their own way to the poles, and need no foot.
void StretchIntegrals::find_base() {
  const Patch& patch = *track().patch;
  const Track* const own = target_->track;
  base_ = own == &track() ? target_->place
                          : patch.place_of(patch.first + stretch_->nearest - track().first);
  if (own != &track() && !curve())
    base_ = patch.place_of(patch.face.foot(target_->point.rounded(), patch.share(base_)[1]));
  if (own != nullptr && own->body == track().body && patch.face.kind == Face::Kind::band)
    base_[0] = target_->place[0];
  at_ = patch.share(base_);
  lift_ = own == &track() ? target_->lift : target_->point - patch.face.point(at_);
}

StretchIntegrals::Seen StretchIntegrals::seen(double shift) const {
  const Axis& along = track().axis(1);
  const Share at{at_[0], along.fraction(base_[1] + shift)};
  if (std::abs(shift) > kChordSteps || (curve() && target_->track != &track()))
    return {at, track().face().point(at) - target_->point};
  return {at, track().face().chord(at_, along.change(base_[1], shift)) - lift_};
}

void StretchIntegrals::add_poles_from(double shift) {
  const auto [at, offset] = seen(shift);
  const std::size_t first = poles_.size();
  track().face().add_poles_along(at, offset, poles_);
  for (Complex& pole : std::span(poles_).subspan(first))
    pole = shift + track().axis(1).shift_for(base_[1] + shift, pole);
}

// On a straight face of a surface, those from the base hold for all panels.
std::span<const Complex> StretchIntegrals::poles_near(double shift) {
  poles_.resize(base_poles_);
  if (curve() || !track().face().straight()) add_poles_from(shift);
  return poles_;
}

// Across a surface, an integral varies along it over a step across, and over the way to the rim.
double StretchIntegrals::singular_width() {
  const Axis& along = track().axis(1);
  if (curve()) return along.step(base_[1]);
  const Face& face = track().face();
  const Face::Line line = face.line(at_);
  const double across = length(face.tangent(0, at_));
  const double step = across * track().axis(0).rate(base_[0]) * track().axis(0).step(base_[0]);
  const double rim = face.kind == Face::Kind::band ? step
                                                   : std::min(at_[0].done, at_[0].left) *
                                                         length(line.area) / length(line.along);
  const double clearance =
      std::min({at_[1].done, at_[1].left, std::min(step, rim) / length(line.along)});
  return std::min(along.step(base_[1]), 2 * kShareOfClearance * clearance / along.rate(base_[1]));
}

void StretchIntegrals::add_source(const Vec3& offset, const Vec3& area) {
  const double size = length(area);
  sources_.points.push_back(offset);
  sources_.normals.push_back(track().orientation / size * area);
  weights_.push_back(size);
}

void StretchIntegrals::add_points(const Face::Line& line, const Vec3& offset, double weight,
                                  const LinePoints& points) {
  const Index first = sources_.size();
  const Index count = std::ssize(points.weights);
  const auto sweep = [&](std::vector<double>& list, double start, double by_first,
                         double by_second) {
    list.resize(first + count);
    double* const to = &list[first];
#pragma omp simd
    for (Index k = 0; k < count; ++k)
      to[k] = start + by_first * points.sweeps[0][k] + by_second * points.sweeps[1][k];
    return to;
  };
  // Turning keeps the area's size, and on a flat face only that changes.
  std::array<double*, 3> normals{};
  for (int c = 0; c < 3; ++c) {
    sweep(sources_.points.axis[c], offset[c], line.moves[0][c], line.moves[1][c]);
    normals[c] = sweep(sources_.normals.axis[c], line.area[c], line.area_changes[0][c],
                       line.area_changes[1][c]);
  }
  weights_.resize(first + count);
  double* const weights = &weights_[first];
  const double orientation = track().orientation;
#pragma omp simd
  for (Index k = 0; k < count; ++k) {
    // The least number keeps a point at a tip finite.
    const double size =
        std::sqrt(normals[0][k] * normals[0][k] + normals[1][k] * normals[1][k] +
                  normals[2][k] * normals[2][k] + std::numeric_limits<double>::min());
    weights[k] = weight * points.weights[k] * size;
    const double factor = orientation / size;
    normals[0][k] *= factor;
    normals[1][k] *= factor;
    normals[2][k] *= factor;
  }
}

void StretchIntegrals::add_line(Index cell, UnitNode node) {
  const Axis& along = track().axis(1);
  const Face& face = track().face();
  const double place = base_[1] + node.place;
  const Index width = padded_width(along.cell(cell).nodes.size());
  cardinals_.resize(++lines_ * width);
  along.cardinals(cell, place, &cardinals_[(lines_ - 1) * width]);
  const auto [at, offset] = seen(node.place);
  const double weight = node.weight * along.rate(place);
  if (curve()) {
    add_source(offset, face.area(at));
    weights_.back() *= weight;
    return;
  }
  const Face::Line line = face.line(at);
  add_points(line, offset, weight,
             *pending_.emplace_back(&across_.points_for(face.pole_across(line, offset))));
  if (sources_.size() >= kSourcesABatch) sum_lines();
}

// The two points about the middle stand for it.
bool StretchIntegrals::add_usual_points(Index cell) {
  const Axis& along = track().axis(1);
  const std::span<const Track::Point> points =
      std::span(track().points)
          .subspan((cell - along.cells().first) * Track::kPointsACell, Track::kPointsACell);
  for (const Track::Point& middle : points.subspan(Track::kPointsACell / 2 - 1, 2)) {
    const Vec3 offset = middle.point - target_->point;
    if (dot(offset, offset) < std::pow(kPanelLengths * middle.step, 2)) return false;
  }
  for (const Track::Point& point : points) add_source(point.point - target_->point, point.area);
  cardinals_.insert(cardinals_.end(), usual_cardinals(along).begin(), usual_cardinals(along).end());
  lines_ += Track::kPointsACell;
  return true;
}

// The singular rule about a node takes the interpolant of that node's own cell.
void StretchIntegrals::add_cell(Index number, PanelNeeds needs, double singular) {
  const Axis& along = track().axis(1);
  const double from = along.cell(number).from - base_[1];
  const double to = along.cell(number).to - base_[1];
  const bool holed = singular > 0 && from < singular / 2 && to > -singular / 2;
  if (curve() && !holed && add_usual_points(number)) return;
  const PanelRule::Poles poles = [this](double shift) { return poles_near(shift); };
  const PanelRule rule(along, number, base_[1], needs, poles);
  nodes_.clear();
  rule.cover(from, holed ? -singular / 2 : to, nodes_);
  if (holed && number == along.cell_at(base_[1])) {
    for (const UnitNode& node : singular_rule(needs.decays))
      nodes_.push_back({singular * node.place, singular * node.weight});
  }
  if (holed) rule.cover(singular / 2, to, nodes_);
  for (const UnitNode& node : nodes_) add_line(number, node);
}

void StretchIntegrals::sum_lines() {
  const Index count = sources_.size();
  kernels_->find(sources_, weights_, target_->normal, terms_);
  const Index width = padded_width(stretch_->across.size());
  const Index size = kernels_->numbers() * width;
  if (std::ssize(sums_) < lines_ * size) sums_.resize(lines_ * size);
  const CardinalSums sum = cardinal_sums();
  const double* terms = terms_.data();
  double* sums = sums_.data() + (lines_ - std::ssize(pending_)) * size;
  for (const LinePoints* const points : pending_) {
    sum({.points = std::ssize(points->weights),
         .numbers = kernels_->numbers(),
         .terms = terms,
         .number_stride = count,
         .cardinals = points->cardinals.data(),
         .width = width},
        sums);
    terms += points->weights.size();
    sums += size;
  }
  drop_sources();
}

void StretchIntegrals::drop_sources() {
  pending_.clear();
  weights_.clear();
  for (Vectors* list : {&sources_.points, &sources_.normals}) {
    for (std::vector<double>& axis : list->axis) axis.clear();
  }
}

// A curve's terms are the sums over its lines already.
void StretchIntegrals::add_entries(Index cell, Range lines) {
  const Axis& along = track().axis(1);
  const Range nodes = along.cell(cell).nodes;
  const Index numbers = kernels_->numbers();
  const Index across = stretch_->across.size();
  const Index padded = curve() ? 1 : padded_width(across);
  CardinalTerms terms{.points = lines.size(),
                      .numbers = numbers * padded,
                      .point_stride = curve() ? 1 : numbers * padded,
                      .number_stride = curve() ? lines_ : 1,
                      .width = padded_width(nodes.size())};
  terms.terms = (curve() ? terms_ : sums_).data() + lines.first * terms.point_stride;
  terms.cardinals = cardinals_.data() + lines.first * terms.width;
  of_cell_.resize(terms.numbers * terms.width);
  cardinal_sums()(terms, of_cell_.data());
  const std::vector<Index>& wanted = stretch_->lines;
  auto line = std::ranges::lower_bound(wanted, nodes.first);
  for (Index k = 0; k < nodes.size(); ++k) {
    const Index node = along.node_at(nodes.first + k);
    while (line != wanted.end() && *line < node) ++line;
    if (line == wanted.end() || *line != node) continue;
    double* next = &entries_[(line - wanted.begin()) * across * numbers];
    for (Index a = 0; a < across; ++a) {
      for (Index n = 0; n < numbers; ++n) *next++ += of_cell_[(n * padded + a) * terms.width + k];
    }
  }
}

std::span<double> StretchIntegrals::operator()(const PointTerms& kernels, const Stretch& stretch,
                                               const GradedTarget& target, IntegralNeeds needs) {
  kernels_ = &kernels;
  stretch_ = &stretch;
  target_ = &target;
  lines_ = 0;
  cardinals_.clear();
  drop_sources();
  find_base();
  poles_.clear();
  if (!curve()) add_poles_from(0);
  base_poles_ = poles_.size();
  const Axis& along = track().axis(1);
  const double singular = target.node >= 0 && target.track == &track() ? singular_width() : 0;
  PanelNeeds outer{needs.decays, needs.band, track().phases[1]};
  if (curve()) {
    outer.least_ellipse = kEllipseOnCurves;
  } else {
    const double rim =
        needs.finite_part ? track().lengths[1] * std::min(at_[1].done, at_[1].left) : 0;
    // At a band's tip the line has no length.
    across_.aim(stretch, base_[0], {needs.decays, needs.band, track().phases[0]},
                rim > 0 ? rim / length(track().face().tangent(0, at_)) : 0);
    outer.decays += decays_of_finite_part(
        rim, length(lift_) + singular * along.rate(base_[1]) * track().lengths[1]);
  }
  thread_local std::vector<std::pair<Index, Range>> cells;
  cells.clear();
  for (const Index line : stretch.lines) {
    const Range own = along.cells_of(line);
    for (Index cell = cells.empty() ? own.first : std::max(own.first, cells.back().first + 1);
         cell < own.last; ++cell) {
      const Index first = lines_;
      add_cell(cell, outer, singular);
      cells.emplace_back(cell, Range{first, lines_});
    }
  }
  sum_lines();
  entries_.assign(stretch.lines.size() * stretch.across.size() * kernels.numbers(), 0);
  for (const auto& [cell, lines] : cells) add_entries(cell, lines);
  return entries_;
}

}  // namespace zq
