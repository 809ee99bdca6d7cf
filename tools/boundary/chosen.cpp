#include "chosen.h"

#include "diagnostics.h"
#include "files/shapes/point_tables.h"
#include "files/shapes/shape_file.h"
#include "support/error.h"

namespace zq {

KernelParameters chosen_parameters(const Choices& choices) {
  return {.wavenumber = choices.wavenumber,
          .viscosity = choices.viscosity,
          .power = choices.power,
          .offset = choices.offset};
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
  return (1 / length(direction)) * direction;
}

std::vector<Shape> chosen_shapes(const Choices& choices) {
  if (choices.shape) {
    choices.forbid({Setting::file, Setting::polygon, Setting::grid, Setting::open,
                    Setting::topology, Setting::truncate, Setting::surface},
                   "with a named shape");
    Shape shape = named_shape(*choices.shape, choices.set.value_or(ShapeParameters()));
    shape.take_period(choices.periods.value_or(1));
    return {shape};
  }
  choices.forbid({Setting::set}, "for a file");
  if (choices.polygon) {
    choices.forbid({Setting::file, Setting::grid, Setting::open, Setting::topology,
                    Setting::truncate, Setting::surface, Setting::periods},
                   "for a polygon");
    Input input(*choices.polygon);
    return {Shape(read_outline(input))};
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
