#include "solve/residual_check.h"

#include "accuracy/goal.h"
#include "accuracy/sample.h"
#include "geometry/symmetry/periods.h"
#include "operators/refined_sum.h"

namespace zq {
namespace {

/// A probe's solve must take in any mode that holds more than this share of it. Only a resonance
/// can hide in a small share.
constexpr double kProbeTolerance = 0.03;
constexpr double kResonantProbeTolerance = 1e-4;
/// A mode that radiates is excited by the data too, so it hides less well. A first step that gains
/// less than this has not met one: ordinary equations gain 2 to 10.
constexpr double kOpenProbeTolerance = 3e-3;
constexpr double kOrdinaryGain = 20;

/// Real waves about one node, in a direction that changes from component to component. They have no
/// symmetry, and overlap every mode of up to this wavenumber.
Field ripples(const Boundary& boundary, const Space& space, double wavenumber) {
  const Ball ball = bounding_ball(boundary.points());
  const Vec3 centre = boundary.points()[static_cast<Index>((std::numbers::phi - 1) *
                                                           static_cast<double>(boundary.nodes()))];
  Columns all = Columns::zeros(space.size(), 1);
  for (const Space::Block& block : space.unknown_blocks()) {
    Field field(boundary.nodes() * block.components);
    for (Index k = 0; k < std::ssize(field); ++k) {
      const double distance = length(boundary.points()[k / block.components] - centre);
      const double phase =
          std::hypot(wavenumber * distance, 1) + std::pow(distance / ball.radius, 2);
      field[k] = std::cos(phase + static_cast<double>(k % block.components));
    }
    space.set(block.name, field, all);
  }
  return all.rows_in({0, space.unknowns()}).values;
}

}  // namespace

// The rule errs most where the boundary bends and the density is large.
void ResidualCheck::choose_sample(const SolvedBatch& batch) {
  const Plan& plan = solver_.plan();
  const Boundary& boundary = plan.boundary();
  Columns density = batch.density();
  density.scale(reciprocals(density.largest_sizes()));
  const Index width = std::ssize(density.values) / boundary.nodes();
  const std::vector<double> bends = bends_of(boundary);
  const std::vector<Index> nodes = period_nodes(boundary);
  std::vector<double> suspicion(nodes.size());
  for (Index k = 0; k < std::ssize(nodes) * width; ++k) {
    const Index node = nodes[k / width];
    const Complex value = density.values[node * width + k % width];
    suspicion[k / width] += bends[node] * (std::abs(value.real()) + std::abs(value.imag()));
  }
  places_ = sample_of(suspicion);
  std::vector<Index> sample;
  sample.reserve(places_.size());
  for (const Index place : places_) sample.push_back(nodes[place]);
  OperatorSettings settings{plan.settings().correction, {Summation::direct}};
  if (plan.is_fast()) same_.emplace(boundary, settings, sample);
  settings.correction.refinement.value().tolerance /= kStricter;
  settings.correction.refinement.value().extra_levels = 1;
  stricter_.emplace(boundary, settings, sample);
}

std::vector<double> ResidualCheck::change(const Operator& equation, const Traces& from,
                                          const Traces& to, Index columns) const {
  Traces changes;
  for (auto [trace, values] : to) {
    values.add(-1, from.at(trace));
    const Index rows = values.rows() / std::ssize(places_);
    Columns& whole = changes[trace] =
        Columns::zeros(solver_.plan().boundary().rows() * rows, columns);
    for (Index k = 0; k < std::ssize(places_); ++k)
      std::copy_n(values.row(k * rows), rows * columns, whole.row(places_[k] * rows));
  }
  return combine(equation, {columns, {}}, changes).largest_sizes();
}

// Inverse iteration, from the solutions plus a field without symmetry. A resonance that the data do
// not excite shows only in the second step.
double ResidualCheck::norm_of_inverse(const SolvedBatch& batch, int max_iterations) const {
  const System& system = solver_.system();
  Columns solutions = batch.result.solution;
  solutions.scale(reciprocals(solutions.largest_sizes()));
  const double wavenumber = std::abs(wavenumber_of(system.solution.passes[0]->kernels));
  Columns probe = ripples(solver_.plan().boundary(), system.space, wavenumber);
  for (Index k = 0; k < std::ssize(solutions.values); ++k)
    probe.values[k / solutions.count] += solutions.values[k] / std::sqrt(solutions.count);
  const bool open = solver_.situation().exterior();
  const SolverSettings settings{!system.may_resonate ? kProbeTolerance
                                : open               ? kOpenProbeTolerance
                                                     : kResonantProbeTolerance,
                                max_iterations, false};
  double gain = 0;
  for (int step = 0; step < (system.may_resonate && (!open || gain > kOrdinaryGain) ? 2 : 1);
       ++step) {
    probe.scale(reciprocals(probe.largest_sizes()));
    probe = solver_.solve(probe, {}, settings).solution;
    gain = std::max(gain, probe.largest_sizes()[0]);
  }
  return gain;
}

std::vector<Residuals> ResidualCheck::measure(const SolvedBatch& batch, int max_iterations) {
  if (!stricter_) {
    choose_sample(batch);
    const bool known = inverse_ > 0 && inverse_ < kOrdinaryGain;
    if (with_conditioning_ && !known) inverse_ = norm_of_inverse(batch, max_iterations);
  }
  Plan& plan = solver_.plan();
  const Operator equation = (solver_.system().matrix - solver_.system().right_side).integrals();
  const Index columns = batch.vector.count;
  Traces own;
  for (const auto& [trace, values] : batch.result.traces)
    own[trace] = rows_at(values, values.rows() / plan.boundary().rows(), places_);
  const Traces direct = same_ ? same_->traces(equation, batch.vector, plan) : own;
  const std::vector<double> of_sum = change(equation, own, direct, columns);
  const std::vector<double> of_rule =
      change(equation, direct, stricter_->traces(equation, batch.vector, plan), columns);
  const std::vector<double> left = batch.result.residual.largest_sizes();
  const std::vector<double> sides = batch.right_sides.largest_sizes();
  const std::vector<double> unknowns = batch.result.solution.largest_sizes();
  const double beyond = beyond_sample(std::ssize(places_), plan.boundary().rows());
  std::vector<Residuals> found(columns);
  for (Index c = 0; c < columns; ++c) {
    if (sides[c] == 0) continue;
    found[c] = {.rule = beyond * of_rule[c] / sides[c],
                .fast_sum = beyond * of_sum[c] / sides[c],
                .solver = left[c] / sides[c],
                .right_side = sides[c],
                .unknown = unknowns[c],
                .gain = unknowns[c] > 0 ? std::max(inverse_ * sides[c] / unknowns[c], 1.0) : 1};
  }
  return found;
}

}  // namespace zq
