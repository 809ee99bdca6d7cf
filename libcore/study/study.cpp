#include "study/study.h"

#include <algorithm>

#include "accuracy/sizes.h"
#include "correction/numerators.h"
#include "geometry/bodies/resolution.h"
#include "geometry/bodies/sphere.h"
#include "geometry/symmetry/periods.h"
#include "operators/formula_fields.h"
#include "solve/boundary_data.h"
#include "solve/incident/plane_waves.h"
#include "solve/solve.h"
#include "study/probes.h"
#include "study/sampling.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

/// A smooth density. On a patch it is the paper's, with a decay that reaches round-off at the
/// edges.
Field test_density(const Grid& grid, int components) {
  Field density;
  for (Index node = 0; node < grid.nodes(); ++node) {
    const Index row = node / grid.nu;
    const double s = static_cast<double>(node % grid.nu) / static_cast<double>(grid.steps(0));
    const double t = static_cast<double>(row) / static_cast<double>(grid.steps(1));
    for (int c = 0; c < components; ++c) {
      if (grid.sphere) {
        density.emplace_back(
            std::exp(dot(direction_of(grid, node), Vec3{0.5 - 0.3 * c, 0.7, 0.4 + 0.2 * c})));
      } else if (grid.periodic) {
        density.emplace_back(
            std::exp(std::sin(2 * kPi * s + 1 + c) + 0.5 * std::cos(2 * kPi * t + 2 - c)));
      } else {
        const double u = s - 0.5;
        const double v = t - 0.5;
        const double wave = 0.22 * std::cos(0.22 + u + c) - 0.018 * std::sin(-0.018 + v);
        density.emplace_back(wave * std::exp(-9600 * std::pow(u * u + v * v, 4)));
      }
    }
  }
  return density;
}

/// Spheres of different sizes share no node, so their values are interpolated to one point.
Evaluation at_one_point(const Grid& grid, Evaluation found) {
  const Index components = found.values.rows() / grid.nodes();
  const Field rings = to_rings(to_cover(found.values.values, grid), 2 * grid.nv, 3);
  found.values.values.assign(rings.begin(), rings.begin() + components);
  return found;
}

Field density_for(const Study& study, const Boundary& boundary, const Kernel& kernel) {
  if (study.given) return formula_at_nodes(*study.given, boundary, kernel.signature.columns).values;
  Field density;
  for (const Body& body : boundary.bodies())
    append(density, test_density(body.grid(), kernel.signature.columns));
  return density;
}

/// Each kernel applied to the density, at the first node or at the centre of a patch.
std::vector<Evaluation> self_values(const Boundary& boundary, const Study& study,
                                    const Goal& goal) {
  const Body& body = boundary.bodies().front();
  const Index node = body.closed() ? 0 : body.nodes() / 2;
  const auto atlas = atlas_of(boundary);
  const Places places{.nodes = body.grid().nests() ? std::vector{node} : every(1, body.nodes())};
  std::vector<Evaluation> values;
  for (const Kernel& kernel : study.kernels) {
    Evaluation found =
        apply_kernel(atlas, kernel, density_for(study, boundary, kernel), places, goal);
    values.push_back(body.grid().nests() ? found : at_one_point(body.grid(), found));
  }
  return values;
}

/// Against an exact value of 0, the error is absolute.
double error_against(const Field& found, const Field& exact) {
  return largest_size(exact) > 0 ? relative_error(found, exact) : largest_size(found);
}

/// Each kernel's largest error against the exact formula, over all nodes of a closed shape.
std::vector<Measured> exact_errors(const Boundary& boundary, const Study& study, const Goal& goal) {
  const auto atlas = atlas_of(boundary);
  const Places places{.nodes = study.shape().periodic() ? period_nodes(boundary)
                                                        : std::vector{boundary.nodes() / 2}};
  std::vector<Measured> errors;
  for (const Kernel& kernel : study.kernels) {
    const int rows = kernel.signature.rows;
    const Field exact =
        selected(formula_at_nodes(*study.exact, boundary, rows).values, rows, places.nodes);
    const Evaluation found =
        apply_kernel(atlas, kernel, density_for(study, boundary, kernel), places, goal);
    errors.push_back(
        Measured::of(error_against(found.values.values, exact), found.budgets, goal.tolerance));
  }
  return errors;
}

void check_components(const Formula* formula, int components, const std::string& user) {
  if (formula != nullptr && formula->components() != components)
    throw InputError("{} has {} components, and {} needs {}", formula->name, formula->components(),
                     user, components);
}

void check_formulas(const Study& study) {
  for (const Kernel& kernel : study.kernels) {
    require_numerator(kernel);
    check_components(study.given.get(), kernel.signature.columns, kernel.name);
    check_components(study.exact.get(), kernel.signature.rows, kernel.name);
  }
  if (study.kind == StudyKind::self) {
    if (study.exact && !study.given)
      throw InputError("{} needs the {} that it is for", Setting::exact, Setting::density_formula);
    return;
  }
  const int components = study.problem.source_kernel(study.shape().dimension()).signature.columns;
  if (study.exact && study.kind == StudyKind::green && components > 1)
    throw InputError("Green's identities take {} for laplace and helmholtz only", Setting::exact);
  for (const auto& formula : {study.given, study.exact})
    check_components(formula.get(), components, "this problem");
}

/// No fixed rule passes the error of points that were rounded. Any other fault has its own warning.
void warn_of_rough_points(const Body& body, const std::vector<Measured>& errors) {
  // The estimate is a bound, and up to so many times too large.
  constexpr double kLoose = 1e-2;
  const double worst = std::ranges::max(errors, {}, &Measured::error).error;
  if (!body.grid().has_spectra()) return;
  const double of_shape = error_of_shape(body);
  if (of_shape < kLoose * worst || of_shape < Goal().tolerance) return;
  warn(
      "at size {} the shape itself is off by about {:.0e}, which limits the error: the grid does "
      "not resolve the "
      "shape. Give it more nodes, and points with all their digits",
      body.grid().period_size().text(), of_shape);
}

/// A rule more accurate than any in the study, where the limits allow.
Goal reference_goal(const Study& study) {
  constexpr double kReferenceShare = 1e-2;
  constexpr double kLeastReference = 1e-13;
  Goal goal = study.goal;
  goal.rule = {.scheme = Scheme::automatic};
  if (goal.has_digits()) {
    goal.tolerance = std::max(kReferenceShare * goal.tolerance, kLeastReference);
    return goal;
  }
  const int highest = std::ranges::max(study.orders);
  goal.rule.order = study.shape().dimension() == 2
                        ? std::max(highest, 32)
                        : std::clamp(highest + 2, 9, limits::kSurfaceOrder);
  return goal;
}

/// The nodes at which the identities are measured. The row gets their stride, and a floor that
/// allows for fast sums.
std::vector<Index> measured_nodes(const Study& study, const Boundary& boundary, StudyRow& row) {
  const SumSettings sum = study.goal.sums(study.goal.tolerance, boundary.dimension());
  const bool fast = sums_fast(study.problem, boundary.dimension(), sum);
  row.stride = study.stride.value_or(affordable_stride(boundary.rows(), fast));
  const std::vector<Index> all = period_nodes(boundary);
  std::vector<Index> nodes = every(*row.stride, boundary.rows());
  for (Index& node : nodes) node = all[node];
  if (!study.stride && *row.stride > 1) {
    warn(
        "at size {} the sums are direct, so errors are the largest at {} of the {} nodes, and "
        "may be too low; {} 1 takes all",
        row.size.text(), nodes.size(), boundary.rows(), Setting::stride);
  }
  if (fast) row.floor = std::max(row.floor, sum.tolerance);
  return nodes;
}

}  // namespace

const std::vector<std::string>& study_names() {
  static const std::vector<std::string> names{"green", "self", "dirichlet", "neumann"};
  return names;
}

std::string StudyRow::label() const {
  if (problem == "self") return study == problem ? quantity : study + " " + quantity;
  return study + " " + (problem == "green" ? quantity : problem);
}

std::vector<StudyRow> Study::blank_rows() const {
  std::vector<std::string> quantities;
  if (kind == StudyKind::green) quantities = identity_names(problem.pde);
  if (solves()) quantities = {"solution"};
  for (const Kernel& kernel : kernels) quantities.push_back(kernel.name);
  std::vector<StudyRow> rows(quantities.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    rows[k].study = name;
    rows[k].problem = study_names()[static_cast<int>(kind)];
    rows[k].quantity = quantities[k];
    if (solves()) rows[k].solve.emplace();
    if (goal.has_digits()) rows[k].refined = StudyRow::Refined{};
    if (kind == StudyKind::green) rows[k].stride = 1;
  }
  return rows;
}

void Study::check() const {
  const int dimension = shape().dimension();
  if (kind != StudyKind::self && !shape().periodic())
    throw InputError("an open patch has no inside; use {} self", Setting::problem);
  const bool corners = std::ranges::any_of(*shapes, &Shape::has_patches);
  if (corners && kind == StudyKind::self && !exact) {
    throw InputError("graded grids of different sizes share no node; choose another {}",
                     Setting::problem);
  }
  if (corners && dimension == 2 && !goal.has_digits()) warn_of_fixed_rule_at_corners();
  for (const StudyCase& each : cases_of(*this)) {
    if (each.scheme != Scheme::graded)
      std::ignore = ZetaChoice{each.scheme, each.order}.resolved(dimension);
  }
  for (const Size size : sizes) {
    const Grid grid = shape().grid(size);
    if (!grid.periodic && grid.nodes() % 2 == 0) {
      throw InputError(
          "size {} has no node at the centre of the patch; give odd sizes such as 65x65",
          grid.size().text());
    }
  }
  check_formulas(*this);
  if (solves()) chosen_formulation(problem, dimension);
}

std::vector<StudyCase> cases_of(const Study& study) {
  std::vector<StudyCase> cases;
  for (const Scheme scheme : study.schemes) {
    for (const int order : study.orders) {
      for (const Size size : study.sizes) cases.push_back({scheme, order, size});
    }
  }
  return cases;
}

// Sources and targets must not depend on the sizes, so they are placed by a grid of their own.
Boundary StudyRunner::probe_geometry() const {
  const Index periods = study_.shape().periods();
  if (study_.shape().dimension() == 3 && std::ranges::any_of(*study_.shapes, &Shape::has_patches))
    return discretize(*study_.shapes, Size{Index{192} * 64});
  return discretize(*study_.shapes, study_.shape().dimension() == 2
                                        ? Size{ceil_div(1024, periods), 0}
                                        : Size{ceil_div(192, periods), 64});
}

PointSources StudyRunner::sources() const {
  if (study_.sources) return *study_.sources;
  const int components = study_.problem.source_kernel(study_.shape().dimension()).signature.columns;
  return Probes(probe_geometry()).sources_for(study_.problem.side, components);
}

Boundary StudyRunner::reference_geometry(Index factor) const {
  Grid finest = study_.shape().grid(study_.sizes.front());
  for (const Size size : study_.sizes) {
    if (study_.shape().grid(size).nodes() > finest.nodes()) finest = study_.shape().grid(size);
  }
  return discretize(*study_.shapes, finest.nv == 1 && finest.dimension == 3
                                        ? Size{factor * factor * finest.nodes()}
                                        : finest.refined(factor).period_size());
}

std::vector<Measured> StudyRunner::self_errors(const Boundary& boundary, const Goal& goal) {
  for (const Kernel& kernel : study_.kernels) check_numerator(boundary, kernel, !goal.has_digits());
  if (study_.exact) return exact_errors(boundary, study_, goal);
  if (references_.empty()) {
    for (Evaluation& found : self_values(reference_geometry(3), study_, reference_goal(study_)))
      references_.push_back(std::move(found.values.values));
  }
  std::vector<Measured> errors;
  for (const Evaluation& found : self_values(boundary, study_, goal))
    errors.push_back(Measured::of(error_against(found.values.values, references_[errors.size()]),
                                  found.budgets, goal.tolerance));
  return errors;
}

GivenData StudyRunner::data_on(const Boundary& boundary) const {
  const Problem& problem = study_.problem;
  if (study_.plane_wave) {
    Vectors directions;
    directions.push_back(*study_.plane_wave);
    return data_of_incident(boundary, problem, std::make_shared<PlaneWaves>(directions));
  }
  if (!study_.given && !study_.exact) {
    const PointSources own = sources();
    GivenData data = data_of_sources(boundary, problem, own);
    warn_of_near_sources(boundary, own.positions);
    return data;
  }
  if (!study_.exact) return data_of_formula(boundary, problem, study_.given);
  const auto formula = [&](const Boundary& on) {
    const int components = study_.exact->components();
    const Columns values = formula_at_nodes(*study_.exact, on, components);
    BoundaryData data{
        study_.given ? formula_at_nodes(*study_.given, on, components)
        : problem.condition == Condition::neumann
            ? formula_at_nodes(*study_.exact, on, components, FieldPart::normal_slopes)
            : values};
    for (const Region& region : Regions(on, problem).all)
      data.means.push_back(boundary_mean(on, values.values, region.bodies)[0]);
    return data;
  };
  return {formula(boundary), formula, !study_.given};
}

Measured StudyRunner::solve_error(const Boundary& boundary, const Goal& goal,
                                  SolveStatistics& statistics) {
  const Problem& problem = study_.problem;
  const Request request{Probes(probe_geometry()).on(problem.side)};
  const auto solve_on = [&](const Boundary& on, const Goal& how) {
    return solve(on, problem, data_on(on), request, how);
  };
  if (references_.empty()) {
    references_ = {study_.exact ? formula_at_points(*study_.exact, request.targets)
                   : study_.plane_wave || study_.given
                       ? solve_on(reference_geometry(2), reference_goal(study_)).values.values
                       : request.of_sources(boundary, problem, sources())};
  }
  const Solution found = solve_on(boundary, goal);
  statistics = {found.report.effort.iterations, found.report.effort.correction_seconds,
                found.report.effort.solver_seconds + found.report.effort.check_seconds};
  return Measured::of(error_against(found.values.values, references_[0]), found.budgets,
                      goal.tolerance);
}

std::vector<StudyRow> StudyRunner::run(const StudyCase& study_case) {
  const Stopwatch watch;
  const Boundary geometry = discretize(*study_.shapes, study_case.size);
  const Grid& grid = geometry.bodies().front().grid();
  // With refinement, the rows' estimates say what the grid resolves.
  for (const Body& body : geometry.bodies()) {
    if (!study_.goal.has_digits()) warn_if_unresolved(body);
  }
  Goal goal = study_.goal;
  if (study_case.scheme != Scheme::graded) goal.rule.scheme = study_case.scheme;
  if (study_case.scheme != Scheme::graded || !goal.has_digits()) goal.rule.order = study_case.order;

  std::vector<StudyRow> rows = study_.blank_rows();
  StudyRow row = rows[0];
  row.scheme = scheme_name(study_case.scheme);
  row.order = study_case.order;
  row.size = grid.period_size();
  row.nodes = geometry.rows();
  row.h = grid.dimension == 2 ? grid.spacing[0] : std::sqrt(grid.spacing[0] * grid.spacing[1]);
  // Round-off in the points reaches a hypersingular operator divided by h^2.
  const auto steps = static_cast<double>(std::max(grid.nu, grid.nv));
  row.floor = std::max(2e-13, 5e-17 * steps * steps);

  std::vector<Measured> errors;
  if (study_.kind == StudyKind::green) {
    const std::vector<Index> nodes = measured_nodes(study_, geometry, row);
    errors = measure_identities(geometry, study_.problem,
                                {study_.exact ? PointSources() : sources(), study_.exact.get()},
                                goal, nodes);
  } else if (study_.kind == StudyKind::self) {
    errors = self_errors(geometry, goal);
  } else {
    errors = {solve_error(geometry, goal, row.solve.emplace())};
    row.floor = std::max(
        {row.floor, 10 * goal.gmres_tolerance.value_or(0), goal.sum_tolerance.value_or(0)});
  }
  row.seconds = watch.seconds();
  for (const Body& body : geometry.bodies()) {
    if (study_.shape().own_size() && !goal.has_digits()) warn_of_rough_points(body, errors);
  }

  for (std::size_t k = 0; k < rows.size(); ++k) {
    row.quantity = rows[k].quantity;
    row.error = errors[k].error;
    if (goal.has_digits()) {
      row.floor = goal.tolerance;
      row.refined = {errors[k].estimated_error, errors[k].refined_rows};
    }
    rows[k] = row;
  }
  return rows;
}

}  // namespace zq
