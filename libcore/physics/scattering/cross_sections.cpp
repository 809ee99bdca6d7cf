#include "physics/scattering/cross_sections.h"

#include "physics/scattering/orientations.h"
#include "physics/scattering/wave_patterns.h"
#include "physics/scattering/wave_sections.h"
#include "solve/boundary_data.h"
#include "solve/solve.h"
#include "support/error.h"

namespace zq {
namespace {

/// Beyond so many waves, some of them are tried first.
constexpr Index kPilotFrom = 40;
constexpr Index kPilotWaves = 5;

/// Each direction twice, with two polarizations at right angles.
PlaneWaves both_polarizations(const Vectors& directions) {
  PlaneWaves waves;
  for (Index k = 0; k < directions.size(); ++k) {
    const Vec3 along = directions[k];
    Vec3 across =
        cross(along, std::abs(along[2]) < std::abs(along[0]) ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
    across = normalized(across);
    for (const Vec3& field : {across, cross(along, across)}) {
      waves.directions.push_back(along);
      waves.amplitudes.push_back(as_complex(field));
    }
  }
  return waves;
}

PlaneWaves of_unit_intensity(PlaneWaves waves) {
  for (Components& field : waves.amplitudes) {
    const double size = std::hypot(std::abs(field[0]), std::abs(field[1]), std::abs(field[2]));
    for (Complex& value : field) value /= size;
  }
  return waves;
}

Rotation scattering_frame(const Vec3& wave, std::optional<Vec3> toward, int dimension) {
  // Nearer than so many radians, typed digits would leave the plane open.
  constexpr double kAlongTheWave = 1e-6;
  const auto along = [&](const Vec3& way) {
    return !(length(cross(wave, way)) > kAlongTheWave * length(way));
  };
  if (dimension == 2) toward = cross(Vec3{0, 0, 1}, wave);
  if (toward && along(*toward))
    throw InputError("the scattering plane's vector lies along a wave, so they span no plane");
  const Vec3 normal =
      normalized(cross(wave, toward.value_or(along({1, 0, 0}) ? Vec3{0, 1, 0} : Vec3{1, 0, 0})));
  return {cross(normal, wave), normal, wave};
}

Measurement measured(const Field& values, const Budget& budget) {
  Measurement found{std::vector<double>(values.size()), budget};
  std::ranges::transform(values, found.numbers.begin(), [](Complex value) { return value.real(); });
  return found;
}

// No body here has a gain, so an absorption that is negative within its error is nearer to the
// truth as 0.
Measurement passive(Measurement sections) {
  std::vector<double>& own = sections.numbers;
  if (own[kAbsorption] < 0 && -own[kAbsorption] <= sections.budget.total()) {
    own[kAbsorption] = 0;
    own[kExtinction] = own[kScattering];
  }
  return sections;
}

Measurement mean_of(Measurement mean, const Measurement& other) {
  std::ranges::transform(mean.numbers, other.numbers, mean.numbers.begin(),
                         [](double a, double b) { return (a + b) / 2; });
  mean.budget.add(other.budget);
  mean.budget.scale_errors(0.5);
  for (const Budget::Part part : {&Budget::size, &Budget::terms})
    mean.budget.*part = (mean.budget.*part + other.budget.*part) / 2;
  return mean;
}

}  // namespace

SectionSweep::SectionSweep(Boundary boundary, PlaneWaves waves, const ScatteringAngles& angles,
                           Goal goal, Index node_limit)
    : boundary_(std::move(boundary)),
      waves_(std::move(waves)),
      goal_(std::move(goal)),
      node_limit_(node_limit) {
  for (const double angle : angles.degrees) angles_.push_back(angle * kPi / 180);
  for (Index k = 0; !angles_.empty() && k < waves_.columns(); ++k)
    frames_.push_back(scattering_frame(waves_.directions[k], angles.toward, boundary_.dimension()));
  if (waves_.directions.empty()) matrices_.emplace(boundary_, goal_, node_limit_);
}

Measurement SectionSweep::mean(const Problem& problem, TMatrixSweep& matrices) const {
  const Optics optics(problem, boundary_.dimension());
  const auto [values, budget] =
      matrices.in_any_frame(problem, [&](const TMatrix& matrix, Budget& own, double& gain) {
        return angles_.empty() ? mean_sections(matrix, optics, goal_.tolerance, own, gain)
                               : mean_mueller(matrix, optics, angles_, goal_.tolerance, own, gain);
      });
  return angles_.empty() ? passive(measured(values, budget)) : measured(values, budget);
}

Solution SectionSweep::solved(const Problem& problem, const PlaneWaves& waves,
                              const Request& request) {
  return solve(boundary_, problem,
               data_of_incident(boundary_, problem, std::make_shared<PlaneWaves>(waves), false),
               request, goal_, node_limit_, &head_start_);
}

std::vector<Measurement> SectionSweep::sections(const Problem& problem,
                                                const std::vector<Index>& waves) {
  const PlaneWaves given = waves_.select(waves);
  const bool twice = problem.pde == Pde::maxwell && given.amplitudes.empty();
  const PlaneWaves own = twice ? both_polarizations(given.directions) : of_unit_intensity(given);
  WaveSections reader(boundary_, problem, own, goal_.tolerance);
  const Solution solution = solved(problem, own, reader.request());
  const auto column = [&](Index c) {
    return passive(measured(solution.values.column(c), solution.budgets[c]));
  };
  std::vector<Measurement> found(waves.size());
  for (Index k = 0; k < std::ssize(found); ++k)
    found[k] = twice ? mean_of(column(2 * k), column(2 * k + 1)) : column(k);
  return found;
}

std::vector<Measurement> SectionSweep::patterns(const Problem& problem,
                                                const std::vector<Index>& waves) {
  std::vector<Rotation> frames(waves.size());
  std::ranges::transform(waves, frames.begin(), [&](Index wave) { return frames_[wave]; });
  const WavePatterns reader(problem, boundary_.dimension(), frames, angles_);
  const Solution solution = solved(problem, reader.waves(), reader.request());
  std::vector<Measurement> found(waves.size());
  std::ranges::transform(solution.values.split(), solution.budgets, found.begin(), measured);
  return found;
}

// A few of many waves find the grids and the rules at little cost.
std::vector<Measurement> SectionSweep::next(const Problem& problem) {
  if (matrices_) return {mean(problem, *matrices_)};
  const Index count = waves_.columns();
  const auto with_stride = [&](Index stride) {
    return angles_.empty() ? sections(problem, every(stride, count))
                           : patterns(problem, every(stride, count));
  };
  if (count > kPilotFrom && head_start_.empty()) with_stride(count / kPilotWaves + 1);
  return with_stride(1);
}

}  // namespace zq
