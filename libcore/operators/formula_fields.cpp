#include "operators/formula_fields.h"

#include "geometry/symmetry/periods.h"
#include "operators/body_data.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Points that go through a formula's steps together.
constexpr Index kPointsTogether = 256;
/// Rotated copies of a formula's values agree to about this.
constexpr double kFormulaRepeatsTo = 1e-11;

/// All components, point after point. Without normals, those variables are 0.
template <class Number>
Field sample(const Formula& formula, const Vectors& points, const Vectors& normals,
             std::size_t body, FieldPart part) {
  const Index components = formula.components();
  Field field(points.size() * components);
  parallel_pieces(points.size(), kPointsTogether, [&](Range piece) {
    const Index count = piece.size();
    std::vector<Sloped<Number>> variables(count * std::ssize(field_variables()),
                                          {static_cast<double>(body)});
    for (Index k = 0; k < 3 * count; ++k) {
      const Index point = piece.first + k % count;
      const double normal = normals.empty() ? 0 : normals.axis[k / count][point];
      variables[k] = {points.axis[k / count][point], part == FieldPart::values ? 0 : normal};
      variables[3 * count + k] = {normal};
    }
    std::vector<Sloped<Number>> found(count * components);
    formula.evaluate(variables.data(), count, found.data());
    for (Index k = 0; k < count * components; ++k)
      field[(piece.first + k % count) * components + k / count] =
          part == FieldPart::values ? found[k].value : found[k].slope;
  });
  return field;
}

Field sample(const Formula& formula, const Vectors& points, const Vectors& normals,
             std::size_t body, FieldPart part = FieldPart::values) {
  return formula.complex() ? sample<Complex>(formula, points, normals, body, part)
                           : sample<double>(formula, points, normals, body, part);
}

/// From all components at each point.
std::vector<Field> by_column(const Formula& formula, const Field& all, int components) {
  std::vector<Field> columns(formula.components() / components);
  for (std::size_t k = 0; k < all.size(); ++k)
    columns[k / components % columns.size()].push_back(all[k]);
  return columns;
}

void require_point_alone(const Formula& formula) {
  for (const std::string& name : std::span(field_variables()).subspan(3)) {
    if (formula.uses(name))
      throw InputError("{} is needed off the boundary here, where {} has no meaning", formula.name,
                       name);
  }
}

}  // namespace

const std::vector<std::string>& field_variables() {
  static const std::vector<std::string> names{"x", "y", "z", "nx", "ny", "nz", "body"};
  return names;
}

Columns formula_at_nodes(const Formula& formula, const Boundary& boundary, int components,
                         FieldPart part) {
  if (formula.components() % components != 0) {
    throw InputError("{} has {} components, and each field here has {}; put ; between them",
                     formula.name, formula.components(), components);
  }
  if (part == FieldPart::normal_slopes) require_point_alone(formula);
  Field all;
  std::size_t number = 0;
  for (const Body& body : boundary.bodies())
    append(all, sample(formula, body.points(), body.normals(), number++, part));
  const std::vector<Field> columns = by_column(formula, all, components);
  for (const Field& column : columns) {
    if (boundary.periods() > 1 &&
        relative_error(all_periods(boundary, first_period(boundary, column)), column) >
            kFormulaRepeatsTo) {
      throw InputError("{} does not repeat with the geometry's {} periods; give the whole shape",
                       formula.name, boundary.periods());
    }
  }
  return Columns::of(columns);
}

Field formula_at_points(const Formula& formula, const Vectors& points) {
  require_point_alone(formula);
  return sample(formula, points, {}, 0);
}

Field formula_slopes(const Formula& formula, const Vectors& points, const Vectors& along) {
  require_point_alone(formula);
  return sample(formula, points, along, 0, FieldPart::normal_slopes);
}

Boundary interleaved_grids(const Boundary& boundary) {
  std::vector<Body> bodies;
  for (const Body& body : boundary.bodies()) {
    const Size size = body.grid().period_size();
    bodies.push_back(!body.grid().has_spectra()
                         ? body
                         : body.resampled(body.grid().with_period_size(
                               {size.nu + 1, size.nv == 0 ? 0 : size.nv + 1})));
  }
  return Boundary(std::move(bodies));
}

std::vector<double> aliased_shares(const Formula& formula, const Boundary& boundary,
                                   int components) {
  std::vector<double> shares(formula.components() / components);
  const Boundary others = interleaved_grids(boundary);
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const Body& body = boundary.bodies()[b];
    if (!body.grid().has_spectra()) continue;
    const Body& other = others.bodies()[b];
    const auto columns_on = [&](const Body& on) {
      return by_column(formula, sample(formula, on.points(), on.normals(), b), components);
    };
    const std::vector<Field> given = columns_on(body);
    const std::vector<Field> truth = columns_on(other);
    for (std::size_t c = 0; c < shares.size(); ++c) {
      const BodyData data(body, given[c], false, kPlainEnough);
      const double missed =
          largest_size(truth[c]) > 0 ? relative_error(data.on(other), truth[c]) : 0;
      if (missed > kFormulaRepeatsTo + kSeenInSpectrum * data.spectrum().lost())
        shares[c] = std::max(shares[c], missed);
    }
  }
  return shares;
}

}  // namespace zq
