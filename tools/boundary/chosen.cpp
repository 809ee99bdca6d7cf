#include "chosen.h"

#include "diagnostics.h"
#include "files/shapes/point_tables.h"
#include "files/shapes/shape_file.h"
#include "formats/text/formula_text.h"
#include "geometry/shapes/formula_shape.h"
#include "geometry/shapes/solids.h"
#include "kernels/numerator.h"
#include "operators/formula_fields.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {

namespace {

bool in_a_formula(const Choices& choices, const std::string& parameter) {
  return std::ranges::any_of(formula_settings(), [&](Setting setting) {
    const std::shared_ptr<const Formula> formula = chosen_formula(choices, setting);
    return formula && std::ranges::count(formula->parameters, parameter,
                                         &ShapeParameters::value_type::first) > 0;
  });
}

/// The shape gets the parameters that it has, and those that no formula has, which it refuses.
Shape chosen_named_shape(const Choices& choices, const std::string& name) {
  const auto entry = std::ranges::find(shape_catalogue(), name, &CatalogueEntry::name);
  ShapeParameters parameters = choices.set.value_or(ShapeParameters());
  std::erase_if(parameters, [&](const auto& given) {
    return entry != shape_catalogue().end() && in_a_formula(choices, given.first) &&
           std::ranges::count(entry->defaults, given.first, &ShapeParameters::value_type::first) ==
               0;
  });
  return named_shape(name, parameters);
}

Shape chosen_formula_shape(const Choices& choices) {
  choices.allow_one_of(Setting::open, Setting::topology);
  check_parameters_used(choices);
  std::optional<Shape::Kind> kind;
  if (choices.topology) kind = *choices.topology ? Shape::Kind::sphere : Shape::Kind::torus;
  if (choices.open) kind = Shape::Kind::patch;
  return formula_shape(*chosen_formula(choices, Setting::formula), kind);
}

void forbid_beside_outline(const Choices& choices) {
  choices.allow_one_of(Setting::polygon, Setting::revolve);
  choices.allow_one_of(Setting::polygon, Setting::extrude);
  choices.allow_one_of(Setting::revolve, Setting::extrude);
  choices.forbid({Setting::file, Setting::grid, Setting::open, Setting::topology, Setting::truncate,
                  Setting::surface, Setting::periods},
                 choices.revolve ? "for a profile" : "for a polygon");
}

Shape chosen_prism(Choices choices) {
  forbid_beside_outline(choices);
  std::optional<double> height;
  if (choices.set) {
    std::erase_if(*choices.set, [&](const auto& given) {
      if (given.first == "height") height = given.second;
      return given.first == "height";
    });
  }
  if (!height) throw InputError("{} needs {} height=H", Setting::extrude, Setting::set);
  check_parameters_used(choices);
  Input input(choices.extrude.value());
  const Outline outline = read_outline(input);
  return Shape(located([&] { return input.name(); }, [&] { return extruded(outline, *height); }));
}

}  // namespace

std::shared_ptr<const Formula> chosen_formula(const Choices& choices, Setting setting) {
  const std::optional<std::string> text = choices.text(setting);
  if (!text) return nullptr;
  return std::make_shared<const Formula>(
      parse_formula(spelling_of(setting), *text,
                    setting == Setting::formula     ? shape_variables()
                    : setting == Setting::numerator ? Numerator::variables()
                                                    : field_variables(),
                    choices.set.value_or(ShapeParameters())));
}

void check_parameters_used(const Choices& choices) {
  for (const auto& [name, value] : choices.set.value_or(ShapeParameters())) {
    if (!in_a_formula(choices, name))
      throw InputError("{} gives {}, which no formula uses; leave it out", Setting::set,
                       excerpt(name));
  }
}

KernelParameters chosen_parameters(const Choices& choices) {
  return {.wavenumber = choices.wavenumber,
          .viscosity = choices.viscosity,
          .power = choices.power,
          .offset = choices.offset,
          .numerator = chosen_formula(choices, Setting::numerator),
          .poisson = choices.poisson,
          .shear_modulus = choices.shear_modulus};
}

Goal chosen_goal(const Choices& choices, bool digits_by_default) {
  constexpr int kDefaultDigits = 8;
  Goal goal{.kind = choices.digits ? Goal::Kind::required : Goal::Kind::aimed,
            .rule = {.scheme = Scheme::automatic, .adaptive = choices.adaptive.has_value()},
            .observer = warn_of,
            .summation = choices.summation.value_or(Summation::automatic),
            .sum_tolerance = choices.sum_tolerance ? choices.sum_tolerance : choices.tolerance,
            .gmres_tolerance = choices.tolerance,
            .max_iterations = choices.max_iterations};
  if (!choices.digits && !digits_by_default) {
    goal.kind = Goal::Kind::fixed_rule;
    goal.gmres_tolerance = choices.tolerance.value_or(SumSettings().tolerance);
    goal.sum_tolerance = goal.tolerance = goal.sum_tolerance.value_or(*goal.gmres_tolerance);
    return goal;
  }
  int digits = choices.digits.value_or(kDefaultDigits);
  // A looser tolerance lowers the default aim. The logarithm of a power of 10 may round down.
  if (const auto loosest = std::max(choices.tolerance, choices.sum_tolerance);
      loosest && !choices.digits)
    digits = std::min(digits, static_cast<int>(1e-9 - std::log10(*loosest)));
  goal.tolerance = std::pow(10.0, -digits);
  goal.rule.adaptive = false;
  return goal;
}

Scheme scheme_for(const Choices& choices, Scheme scheme) {
  if (choices.numerator && scheme == Scheme::compact)
    throw InputError("the compact scheme cannot expand a {}; take the unified one",
                     Setting::numerator);
  return choices.numerator && scheme == Scheme::automatic ? Scheme::unified : scheme;
}

Problem chosen_problem(const Choices& choices) {
  Problem problem{.pde = choices.pde.value_or(Pde::laplace),
                  .side = choices.side.value_or(Side::exterior),
                  .formulation = choices.formulation.value_or(""),
                  .parameters = chosen_parameters(choices)};
  warn_of_unused_parameters(problem.parameters, {problem.pde},
                            pde_names()[static_cast<int>(problem.pde)]);
  return problem;
}

Vec3 chosen_direction(const Choices& choices, int dimension) {
  const std::vector<double>& values = choices.plane_wave.value();
  if (dimension == 2 && values.size() == 1) return {std::cos(values[0]), std::sin(values[0]), 0};
  if (std::ssize(values) != dimension) {
    throw InputError("{} takes {} numbers separated by commas, and has {}", Setting::plane_wave,
                     dimension, values.size());
  }
  const Vec3 direction{values[0], values[1], dimension == 3 ? values[2] : 0};
  if (!(length(direction) > 0))
    throw InputError("{} needs a direction that is not zero", Setting::plane_wave);
  return normalized(direction);
}

std::vector<Shape> chosen_shapes(const Choices& choices) {
  if (choices.shape || choices.formula) {
    if (choices.shape)
      choices.forbid({Setting::formula, Setting::open, Setting::topology}, "with a named shape");
    choices.forbid({Setting::file, Setting::polygon, Setting::revolve, Setting::extrude,
                    Setting::grid, Setting::truncate, Setting::surface},
                   choices.shape ? "with a named shape" : "with a formula");
    Shape shape =
        choices.shape ? chosen_named_shape(choices, *choices.shape) : chosen_formula_shape(choices);
    shape.take_period(choices.periods.value_or(1));
    return {shape};
  }
  if (choices.extrude) return {chosen_prism(choices)};
  if (choices.set && !choices.numerator && !choices.density_formula && !choices.data_formula &&
      !choices.exact)
    choices.forbid({Setting::set}, "for a file");
  check_parameters_used(choices);
  if (choices.polygon || choices.revolve) {
    forbid_beside_outline(choices);
    Input input(choices.polygon ? *choices.polygon : *choices.revolve);
    if (choices.polygon) return {Shape(sides_of(read_outline(input)))};
    const Outline profile = read_profile(input);
    return {Shape(located([&] { return input.name(); }, [&] { return revolved(profile); }))};
  }
  Input input(choices.file.value_or("-"), FileLayout::netcdf);
  return read_shapes(input, {.grid = choices.grid,
                             .open = choices.open.has_value(),
                             .sphere = choices.topology.value_or(false),
                             .periods = choices.periods,
                             .truncate = choices.truncate.has_value(),
                             .surface = choices.surface});
}

}  // namespace zq
