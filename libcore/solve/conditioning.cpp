#include "solve/conditioning.h"

#include <utility>

#include "support/fields.h"

namespace zq {
namespace {

/// A step's solve takes in any mode that holds more than this share of its data. One of some
/// hundred modes holds about a thirtieth of the ripples, and less than the first share once in a
/// thousand times. After a step, a resonant mode holds most.
constexpr double kRipplesTolerance = 1e-3;
constexpr double kModeTolerance = 0.03;

/// On each body, waves about one of its given nodes, whose phases differ from component to
/// component. They have no symmetry, and their kink holds the short waves of a metal's surface too.
Columns ripples(const Situation& situation, const Space& space, double wavenumber) {
  const Boundary& boundary = situation.boundary;
  Columns all = Columns::zeros(space.unknowns(), 1);
  double phase = 0;
  for (const Space::Block& block : space.unknown_blocks()) {
    Field field;
    for (const std::size_t b : every_body(boundary)) {
      if (b == situation.regions.plane) break;
      const Body& given = situation.given.bodies()[b];
      const Vec3 centre = given.points()[static_cast<Index>((std::numbers::phi - 1) *
                                                            static_cast<double>(given.nodes()))];
      const double rate = std::max(wavenumber, 2 / bounding_ball(given.points()).radius);
      const Body& body = boundary.bodies()[b];
      phase += 2 * kPi * std::numbers::phi;
      for (Index k = 0; k < body.nodes() * block.components; ++k) {
        const double distance = length(body.points()[k / block.components] - centre);
        const Complex wave =
            std::polar(1.0, rate * distance + phase + static_cast<double>(k % block.components));
        field.push_back(situation.problem.is_real() ? wave.real() : wave);
      }
    }
    field.resize(boundary.nodes() * block.components);
    space.set(block.name, field, all);
  }
  return all;
}

/// The integral of conj(a) b over the bodies, for the unknown's scaled rows.
Complex inner_product(LinearSolver& solver, const Columns& a, const Columns& b) {
  const Space& space = solver.system().space;
  const std::vector<Columns> left = space.blocks_of(solver.scaled(a));
  const std::vector<Columns> right = space.blocks_of(solver.scaled(b));
  const Boundary& boundary = solver.plan().boundary();
  std::vector<double> weights = boundary.weights();
  if (const std::optional<std::size_t> plane = solver.situation().regions.plane)
    std::fill(weights.begin() + boundary.nodes_of(*plane).first, weights.end(), 0);
  Complex sum = 0;
  for (std::size_t block = 0; block < left.size(); ++block) {
    const Field terms = weighted(right[block].values, weights);
    for (std::size_t k = 0; k < terms.size(); ++k)
      sum += std::conj(left[block].values[k]) * terms[k];
  }
  return sum;
}

/// Replaces the field by its solution, and returns the factor as Conditioning::growth has it.
Complex step(LinearSolver& solver, Columns& field, double tolerance, int max_iterations) {
  field.scale(reciprocals(field.largest_sizes()));
  const Columns given =
      std::exchange(field, solver.solve(field, {}, {tolerance, max_iterations, false}).solution);
  return std::polar(std::sqrt(std::abs(inner_product(solver, field, field) /
                                       inner_product(solver, given, given))),
                    std::arg(inner_product(solver, given, field)));
}

}  // namespace

// An equation that cannot resonate needs only one rough step.
Conditioning conditioning_of(LinearSolver& solver, const BoundaryData& data, double wavenumber,
                             int max_iterations) {
  const System& system = solver.system();
  Columns field = solver.excited_part(ripples(solver.situation(), system.space, wavenumber), data);
  const double first =
      system.may_resonate ? std::abs(step(solver, field, kRipplesTolerance, max_iterations)) : 0;
  Conditioning found{.mode = system.space.blocks_of(field)};
  found.growth = step(solver, field, kModeTolerance, max_iterations);
  found.gain = std::max(first, std::abs(found.growth));
  return found;
}

Conditioning conditioning_after(LinearSolver& solver, Conditioning like, int max_iterations) {
  Columns field = solver.system().space.joined(like.mode);
  const Complex before =
      std::exchange(like.growth, step(solver, field, kModeTolerance, max_iterations));
  like.gain *= std::abs(like.growth / before);
  return like;
}

}  // namespace zq
