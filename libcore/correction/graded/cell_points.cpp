#include "correction/graded/cell_points.h"

#include <cmath>

#include "support/error.h"

namespace zq {
namespace {

/// A panel serves a target so many of its lengths from its middle. Ten Gauss points then leave
/// 4.8^-20 = 2e-14 of a pole.
constexpr double kPanelLengths = 1.25;
/// Halvings of a cell, beyond which its places no longer differ.
constexpr int kMostHalvings = 50;
/// Within so many steps of the target's place, an offset is the integral of the tangents.
constexpr double kChordSteps = 0.5;

/// At a place from the start of a cell, which may lie a little outside it.
Cardinals cardinals_at(double place) {
  static const Basis basis = Basis::lagrange(Basis::kMostWidth, Basis::kMostWidth, true);
  static const double* const polynomials = basis.piece(0.5).polynomials;
  Cardinals values{};
  for (int power = Basis::kMostWidth - 1; power >= 0; --power) {
#pragma GCC unroll 16
    for (int k = 0; k < Basis::kMostWidth; ++k)
      values[k] = values[k] * (place - 0.5) + polynomials[power * Basis::kMostWidth + k];
  }
  return values;
}

const std::array<Cardinals, kPanelNodes>& usual_cardinals() {
  static const std::array all = [] {
    std::array<Cardinals, kPanelNodes> found{};
    for (std::size_t k = 0; k < kPanelNodes; ++k) found[k] = cardinals_at(panel_rule()[k].place);
    return found;
  }();
  return all;
}

bool panel_serves(const Vec3& offset, const Vec3& step, double width) {
  return dot(offset, offset) >= std::pow(kPanelLengths * width, 2) * dot(step, step);
}

}  // namespace

CellPanel::CellPanel(const Track& track, Index cell) {
  for (std::size_t k = 0; k < kPanelNodes; ++k) {
    points[k] = track.at(static_cast<double>(cell) + panel_rule()[k].place);
    normals[k] = track.normal_to(points[k].step);
    weights[k] = panel_rule()[k].weight * length(points[k].step);
  }
}

void CellPoints::aim(const GradedTarget& target) {
  target_ = &target;
  for (Vectors* list : {&sources_.points, &sources_.normals}) {
    for (std::vector<double>& axis : list->axis) axis.clear();
  }
  weights_.clear();
  cardinals_.clear();
}

void CellPoints::add_point(const Vec3& offset, const Vec3& normal, double weight) {
  sources_.points.push_back(offset);
  sources_.normals.push_back(normal);
  weights_.push_back(weight);
}

std::array<Vec3, 2> CellPoints::seen(const Cell& cell, double shift) const {
  const Track::Point at = cell.track.at(cell.base + shift);
  if (!cell.own || std::abs(shift) > kChordSteps) return {at.point - target_->point, at.step};
  Vec3 mean{};
  for (const CellNode& node : panel_rule())
    mean = mean + node.weight * cell.track.step_at(cell.base + node.place * shift);
  return {shift * mean - target_->lift, at.step};
}

void CellPoints::add_shifted(const Cell& cell, double shift, double weight) {
  const auto [offset, step] = seen(cell, shift);
  add_point(offset, cell.track.normal_to(step), weight * length(step));
  cardinals_.push_back(cardinals_at(shift - cell.start));
}

void CellPoints::add_panels(const Cell& cell, double from, double to, int depth) {
  if (depth > kMostHalvings)
    throw NotReached("a target lies on two parts of the boundary, which touch there");
  const double middle = (from + to) / 2;
  if (const auto [offset, step] = seen(cell, middle); !panel_serves(offset, step, to - from)) {
    add_panels(cell, from, middle, depth + 1);
    return add_panels(cell, middle, to, depth + 1);
  }
  for (const CellNode& node : panel_rule())
    add_shifted(cell, from + node.place * (to - from), node.weight * (to - from));
}

// The half steps on both sides of a node take the polynomial of the cell that starts there.
void CellPoints::add_cell(const Track& track, Index cell, const CellPanel& usual) {
  const bool own = target_->track == &track;
  const double start = static_cast<double>(cell) - target_->place;
  if (own && target_->is_node && (start == 0 || start == -1)) {
    const Cell beside{track, target_->place, start, true};
    add_panels(beside, start == 0 ? 0.5 : -1, start == 0 ? 1 : -0.5, 0);
    if (start != 0) return;
    for (const CellNode& node : singular_rule()) add_shifted(beside, node.place, node.weight);
    return;
  }
  // The two points about the middle stand for it.
  const auto serves = [&](std::size_t k) {
    return panel_serves(usual.points[k].point - target_->point, usual.points[k].step, 1);
  };
  if (!serves(kPanelNodes / 2 - 1) || !serves(kPanelNodes / 2)) {
    if (own) return add_panels({track, target_->place, start, true}, start, start + 1, 0);
    return add_panels({track, static_cast<double>(cell)}, 0, 1, 0);
  }
  for (std::size_t k = 0; k < kPanelNodes; ++k)
    add_point(usual.points[k].point - target_->point, usual.normals[k], usual.weights[k]);
  cardinals_.insert(cardinals_.end(), usual_cardinals().begin(), usual_cardinals().end());
}

}  // namespace zq
