#include "chosen.h"

#include "diagnostics.h"
#include "files/shapes/shape_file.h"
#include "support/error.h"

namespace zq {

KernelParameters chosen_parameters(const Choices& choices) {
  return {.wavenumber = choices.wavenumber,
          .viscosity = choices.viscosity,
          .power = choices.power,
          .offset = choices.offset};
}

SolveSettings chosen_solve_settings(const Choices& choices) {
  SolveSettings settings;
  GmresSettings& gmres = settings.gmres;
  gmres.tolerance = choices.tolerance.value_or(gmres.tolerance);
  gmres.max_iterations = choices.max_iterations.value_or(gmres.max_iterations);
  settings.operators.sum = {.summation = choices.summation.value_or(Summation::automatic),
                            .tolerance = choices.sum_tolerance.value_or(gmres.tolerance)};
  settings.operators.correction.scheme = Scheme::automatic;
  settings.operators.correction.adaptive = choices.adaptive.has_value();
  settings.operators.correction.observer = warn_of;
  return settings;
}

AccuracySettings chosen_accuracy(const Choices& choices, int digits) {
  return {.tolerance = std::pow(10.0, -digits),
          .summation = choices.summation.value_or(Summation::automatic),
          .sum_tolerance = choices.sum_tolerance ? choices.sum_tolerance : choices.tolerance};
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
  return {values[0], values[1], dimension == 3 ? values[2] : 0};
}

std::vector<Shape> chosen_shapes(const Choices& choices) {
  if (choices.shape) {
    choices.forbid({Setting::file, Setting::grid, Setting::open, Setting::topology,
                    Setting::truncate, Setting::surface},
                   "with a named shape");
    Shape shape = named_shape(*choices.shape, choices.set.value_or(ShapeParameters()));
    shape.take_period(choices.periods.value_or(1));
    return {shape};
  }
  choices.forbid({Setting::set}, "for a file");
  Input input(choices.file.value_or("-"), BinaryFormat::Kind::netcdf);
  return read_shapes(input, {.grid = choices.grid,
                             .open = choices.open.has_value(),
                             .sphere = choices.topology.value_or(false),
                             .periods = choices.periods,
                             .truncate = choices.truncate.has_value(),
                             .surface = choices.surface});
}

}  // namespace zq
