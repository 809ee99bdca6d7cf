#include "solve/incident/stokes_flow.h"

#include <numeric>

#include "operators/formula_fields.h"
#include "rules/gauss.h"
#include "solve/equations/symbols.h"
#include "solve/net_flux.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Means over spheres of this share of a body's thickness give Laplacians. Their rule has the
/// second degree, so a singular point a tenth of that thickness away leaves 1e-10.
constexpr double kSphereShare = 1e-2;
constexpr Index kSphereDegree = 5;
/// So many nodes are checked.
constexpr Index kFlowSample = 500;

double least_thickness(const Boundary& boundary) {
  double most = 0;
  for (const Body& body : boundary.bodies()) most = std::max(most, inverse_thickness(body));
  return 1 / most;
}

/// The worst point of a quantity that should be 0.
struct Defect {
  void offer(double own, const Vec3& where) {
    if (own > size) std::tie(size, point) = std::pair(own, where);
  }
  double size = 0;
  Vec3 point{};
};

}  // namespace

StokesFlow::StokesFlow(std::shared_ptr<const Formula> formula, const Boundary& boundary)
    : formula_(std::move(formula)),
      dimension_(boundary.dimension()),
      middle_(bounding_ball(boundary.points()).centre),
      radius_(kSphereShare * least_thickness(boundary)),
      sphere_(dimension_, kSphereDegree, kNoRotation, 1) {
  if (formula_->components() % dimension_ != 0) {
    throw InputError("{} has {} components, and a velocity here has {}; put ; between them",
                     formula_->name, formula_->components(), dimension_);
  }
  const double whole = std::reduce(sphere_.weights.begin(), sphere_.weights.end());
  for (double& weight : sphere_.weights) weight /= whole;
}

SharedIncident StokesFlow::from_column(Index first) const {
  const auto later = std::make_shared<StokesFlow>(*this);
  later->first_ += first;
  return later;
}

std::vector<StokesFlow::Gradient> StokesFlow::gradients_at(const Vectors& points) const {
  std::vector<Gradient> all(points.size() * columns());
  for (int axis = 0; axis < dimension_; ++axis) {
    Vectors along(points.size());
    std::ranges::fill(along.axis[axis], 1);
    const Field slopes = formula_slopes(*formula_, points, along);
    for (std::size_t k = 0; k < slopes.size(); ++k)
      all[k / dimension_][k % dimension_][axis] = slopes[k];
  }
  return all;
}

Cloud StokesFlow::around(const Vectors& points) const {
  Cloud all;
  for (Index k = 0; k < points.size() * sphere_.directions.size(); ++k) {
    const auto [point, direction] = std::div(k, sphere_.directions.size());
    all.points.push_back(points[point] + radius_ * sphere_.directions[direction]);
    all.normals.push_back(sphere_.directions[direction]);
  }
  return all;
}

// A pressure exists if the vorticity is harmonic, and so equals its mean over any sphere.
void StokesFlow::check(const Boundary& boundary, const Regions&, const Problem&) const {
  Vectors points;
  for (Index k = 0; k < std::min(kFlowSample, boundary.nodes()); ++k)
    points.push_back(
        boundary
            .points()[static_cast<Index>(std::fmod(static_cast<double>(k) * std::numbers::phi, 1) *
                                         static_cast<double>(boundary.nodes()))]);
  const std::vector<Gradient> own = gradients_at(points);
  const std::vector<Gradient> near = gradients_at(around(points).points);
  const auto spin = [](const Gradient& of, int axis) {
    return of[(axis + 2) % 3][(axis + 1) % 3] - of[(axis + 1) % 3][(axis + 2) % 3];
  };
  const Index count = std::ssize(sphere_.weights);
  for (Index c = 0; c < columns(); ++c) {
    double scale = 0;
    Defect divergence;
    Defect imbalance;
    for (Index k = 0; k < points.size(); ++k) {
      const Gradient& at = own[k * columns() + c];
      divergence.offer(std::abs(at[0][0] + at[1][1] + at[2][2]), points[k]);
      for (int axis = 0; axis < 3; ++axis) {
        Complex change = 0;
        for (Index n = 0; n < count; ++n)
          change += sphere_.weights[n] *
                    (spin(near[(k * count + n) * columns() + c], axis) - spin(at, axis));
        imbalance.offer(std::abs(change) * 2 * dimension_ / (kSphereShare * kSphereShare),
                        points[k]);
        scale = std::max(scale, largest_size({at[axis].begin(), at[axis].end()}));
      }
    }
    const std::string name =
        formula_->name + (columns() > 1 ? fmt::format(", in its field {},", c + 1) : "");
    for (const auto& [defect, fault] :
         {std::pair(divergence, "has a divergence"),
          std::pair(imbalance, "is no Stokes flow, since no pressure balances its viscous force")})
      tell_defect(defect.size, scale,
                  fmt::format("{} {}: at {} it is off by {:.1e} of its largest gradient", name,
                              fault, point_text(defect.point, dimension_), defect.size / scale),
                  "correct the formula", "the results may be off by as much");
  }
}

// The pressure's gradient is the velocity's Laplacian. That is harmonic, so the mean slope on a
// sphere gives it exactly.
std::pair<Field, double> StokesFlow::pressure_at(const Vec3& point, Index pieces) const {
  constexpr Index kPointsAPiece = 4;
  const Vec3 step = 1 / static_cast<double>(pieces) * (point - middle_);
  const std::vector<UnitNode>& rule = unit_gauss_rule(kPointsAPiece);
  Vectors way;
  for (Index k = 0; k < pieces * kPointsAPiece; ++k) {
    const auto [piece, node] = std::div(k, kPointsAPiece);
    way.push_back(middle_ + (static_cast<double>(piece) + rule[node].place) * step);
  }
  const Cloud near = around(way);
  const Field slopes = formula_slopes(*formula_, near.points, near.normals);
  std::pair<Field, double> sums{Field(columns()), 0};
  for (Index k = 0; k < std::ssize(slopes); ++k) {
    const auto [place, component] = std::div(k, Index{formula_->components()});
    const auto [node, direction] = std::div(place, sphere_.directions.size());
    const Complex term = dimension_ / radius_ * rule[node % kPointsAPiece].weight *
                         sphere_.weights[direction] * step[component % dimension_] * slopes[k];
    sums.first[component / dimension_] += term;
    sums.second += std::abs(term);
  }
  return sums;
}

Field StokesFlow::pressure_at(const Vec3& point) const {
  constexpr Index kMostPieces = 256;
  // The terms are 1 / kSphereShare times larger than the stress.
  constexpr double kSettled = 1e-13;
  Field before = pressure_at(point, 1).first;
  for (Index pieces = 2; pieces <= kMostPieces; pieces *= 2) {
    auto [pressure, terms] = pressure_at(point, pieces);
    if (largest_size(plus(std::move(before), -1, pressure)) <= kSettled * terms) return pressure;
    before = std::move(pressure);
  }
  throw NotReached("{} is not smooth on the way from {} to {}, along which its pressure is found",
                   formula_->name, point_text(middle_, dimension_), point_text(point, dimension_));
}

Columns StokesFlow::at(const Kernel& single, const Cloud& targets, Range columns, bool) const {
  Field values = formula_at_points(*formula_, targets.points);
  const std::vector<Gradient> gradients =
      gradients_at(targets.normals.empty() ? Vectors() : targets.points);
  const Index count = this->columns();
  parallel_for(targets.normals.size(), [&](Index k) {
    const Vec3 normal = targets.normals[k];
    const Field pressure = pressure_at(targets.points[k]);
    for (Index n = 0; n < count * dimension_; ++n) {
      const auto [c, i] = std::div(n, Index{dimension_});
      const Gradient& own = gradients[k * count + c];
      Complex traction = -pressure[c] * normal[i];
      for (int j = 0; j < dimension_; ++j) traction += (own[i][j] + own[j][i]) * normal[j];
      values[k * count * dimension_ + n] = single.viscosity * traction;
    }
  });
  Columns all = Columns::zeros(targets.size() * dimension_, columns.size());
  for (Index row = 0; row < all.rows(); ++row) {
    for (Index c = 0; c < all.count; ++c)
      all.row(row)[c] =
          values[(row / dimension_ * count + (first_ + columns.first + c) % count) * dimension_ +
                 row % dimension_];
  }
  return all;
}

}  // namespace zq
