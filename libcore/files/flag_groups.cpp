#include "files/flag_groups.h"

#include "files/shape_file.h"
#include "formats/numbers.h"
#include "formats/text.h"
#include "geometry/catalogue.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

KernelParameters kernel_parameters(const Settings& settings) {
  return {settings.complex("--wavenumber"), settings.real("--viscosity"), settings.real("--power"),
          settings.integer("--offset", 0, limits::kOffset)};
}

CorrectionSettings correction_settings(const Settings& settings, Scheme default_scheme) {
  return {settings.choice<Scheme>("--scheme", scheme_names(), default_scheme),
          settings.integer("--order", 1, limits::kCurveOrder), settings.has("--adaptive")};
}

SolveSettings solve_settings(const Settings& settings) {
  const auto tolerance_of = [&](const std::string& flag, double otherwise) {
    const double value = settings.real(flag).value_or(otherwise);
    if (!(value >= 1e-14 && value <= 0.1))
      throw InputError("{} {} is outside 1e-14 to 0.1, the range that can be reached", flag, value);
    return value;
  };
  const GmresSettings gmres{
      tolerance_of("--tolerance", GmresSettings().tolerance),
      settings.integer("--max-iterations", 1, 100'000).value_or(GmresSettings().max_iterations)};
  const SumSettings sum{
      settings.choice<Summation>("--summation", summation_names(), Summation::automatic),
      tolerance_of("--sum-tolerance", gmres.tolerance)};
  return {{correction_settings(settings, Scheme::automatic), sum}, gmres};
}

Problem problem_settings(const Settings& settings) {
  Problem problem{settings.choice<Pde>("--pde", pde_names(), Pde::laplace), Condition::dirichlet,
                  settings.choice<Side>("--side", side_names(), Side::exterior),
                  settings.text_or("--formulation", ""), kernel_parameters(settings)};
  warn_of_unused_parameters(problem.parameters, {problem.pde},
                            pde_names()[static_cast<int>(problem.pde)]);
  return problem;
}

Vec3 plane_wave_direction(const Settings& settings, int dimension) {
  if (dimension == 2 && settings.list("--plane-wave").size() == 1) {
    const double angle = *settings.real("--plane-wave");
    return {std::cos(angle), std::sin(angle), 0};
  }
  const std::vector<double> values = settings.reals("--plane-wave", dimension);
  return {values[0], values[1], dimension == 3 ? values[2] : 0};
}

Shape shape_settings(const Settings& settings) {
  if (!settings.has("--shape")) {
    settings.forbid({"--set"}, "for a file");
    Input input(settings.text_or("--file", "-"));
    return read_shape(input, {settings.size("--grid"), settings.has("--open")});
  }
  settings.forbid({"--file", "--grid", "--open"}, "with a named shape");
  ShapeParameters parameters;
  for (const std::string& setting : settings.list("--set")) {
    const std::vector<std::string> sides = split(setting, '=');
    if (sides.size() != 2) throw InputError("--set takes name=value, not {}", excerpt(setting));
    parameters.emplace_back(sides[0], located([&] { return "--set " + excerpt(sides[0]); },
                                              [&] { return parse_real(sides[1]); }));
  }
  return named_shape(settings.text("--shape"), parameters);
}

}  // namespace zq
