#include "solve/fresnel.h"

#include "support/error.h"

namespace zq {
namespace {

/// Stands for 0 as the part of a direction along the normal, where the factors have a limit.
constexpr double kGrazing = 1e-100;
/// A wave whose index has more than this share as its imaginary part dies within a wavelength.
constexpr double kLastingLoss = 0.5;

/// The root of a wave that dies on its way, or else carries its energy along that.
Complex outgoing_root(Complex square, Complex stiffness) {
  const Complex root = square == 0.0 ? kGrazing : std::sqrt(square);
  return root.imag() < 0 || (root.imag() == 0 && stiffness.real() < 0) ? -root : root;
}

Components times_all(Complex factor, Components vector) {
  for (Complex& part : vector) part *= factor;
  return vector;
}

Components sum_of(Components a, const Components& b) {
  for (int c = 0; c < 3; ++c) a[c] += b[c];
  return a;
}

}  // namespace

PlaneRay PlaneRay::of(const Components& direction, const Components& amplitude, Complex contrast) {
  return {direction, amplitude, times_all(contrast, cross(direction, amplitude))};
}

Fresnel::Fresnel(const Problem& problem, int dimension)
    : material_(problem.substrate.value_or(Material())),
      wavenumber_(has_waves(problem.pde) ? problem.parameters.wavenumber.value_or(0) : 0),
      up_(dimension - 1),
      waves_(has_waves(problem.pde)),
      light_(problem.pde == Pde::maxwell),
      magnetic_(problem.magnetic) {}

bool Fresnel::clear() const {
  return material_.penetrable() && index().imag() == 0 && index().real() > 0 &&
         material_.contrast.imag() == 0 && material_.contrast.real() > 0;
}

Complex Fresnel::stiffness(bool of_h) const {
  return of_h ? 1.0 / (index() * index() * material_.contrast) : material_.contrast;
}

// A surface wave is a pole of the reflection.
Field Fresnel::singular_points() const {
  Field all{1, std::sqrt(index() * index())};
  for (const Complex own : {stiffness(false), stiffness(light_)}) {
    if (own.real() < 0)
      all.push_back(std::sqrt((1.0 - std::pow(own * index(), 2)) / (1.0 - own * own)));
  }
  return all;
}

std::array<double, 2> Fresnel::wavenumbers() const {
  double fastest = 1;
  for (const Complex own : singular_points()) {
    if (std::abs(own.imag()) < kLastingLoss * own.real()) fastest = std::max(fastest, own.real());
  }
  return {std::abs(wavenumber_) * std::min(std::abs(index()), 1.0),
          std::abs(wavenumber_) * fastest};
}

std::array<Complex, 2> Fresnel::factors(Complex above, Complex below, bool of_h,
                                        bool from_below) const {
  if (material_.condition == Condition::dirichlet ||
      (material_.condition == Condition::conductor && !of_h))
    return {-1, 0};
  below = material_.penetrable() ? stiffness(of_h) * below : 0;
  const auto [own, other] = from_below ? std::pair(below, above) : std::pair(above, below);
  return {(own - other) / (own + other), 2.0 * own / (own + other)};
}

// A wave that dies fast has a small H, which would cancel in the product of its direction and E.
std::array<PlaneRay, 2> Fresnel::split(const PlaneRay& ray, bool from_below) const {
  const double sign = from_below ? 1 : -1;
  const Complex own = sign * ray.direction[up_];
  const Complex other = outgoing_root(own * own + sign * (1.0 - index() * index()),
                                      from_below ? 1 : material_.contrast);
  const auto [above, below] = from_below ? std::pair(other, own) : std::pair(own, other);
  std::array rays{ray, ray};
  rays[0].direction[up_] = -sign * own;
  rays[1].direction[up_] = sign * other;
  const std::array of_e = factors(above, below, false, from_below);
  if (!light_) {
    for (const int k : {0, 1}) rays[k].amplitude[0] *= of_e[k];
    return rays;
  }
  const std::array of_h = factors(above, below, true, from_below);
  const Vec3 level{-ray.direction[1].real(), ray.direction[0].real(), 0};
  const Components across = as_complex(length(level) > 0 ? normalized(level) : Vec3{0, 1, 0});
  for (const int k : {0, 1}) {
    const bool in_substrate = from_below == (k == 0);
    const Complex electric = of_e[k] * dot(across, ray.amplitude);
    const Complex magnetic = of_h[k] * dot(across, ray.magnetic);
    const Components along = cross(across, rays[k].direction);
    rays[k].amplitude = sum_of(times_all(electric, across),
                               times_all(magnetic * (in_substrate ? stiffness(true) : 1), along));
    rays[k].magnetic = sum_of(times_all(magnetic, across),
                              times_all(-electric * (in_substrate ? contrast() : 1), along));
  }
  return rays;
}

Components Fresnel::source_of(const Vec3& direction) const {
  const double height = direction[up_] == 0 ? kGrazing : direction[up_];
  Components source = times_all(height < 0 ? index() : 1, as_complex(direction));
  source[up_] =
      height > 0 ? -height : -outgoing_root(1.0 - index() * index() + std::pow(source[up_], 2), 1);
  return source;
}

void Fresnel::check(bool below, const std::string& what) const {
  if (waves_ && (wavenumber_.imag() != 0 || !(wavenumber_.real() > 0)))
    throw InputError("with a substrate, {} needs waves with a real and positive wavenumber", what);
  if (below && !clear()) {
    throw InputError(
        "{} lies in the substrate, which must then be penetrable and without loss; reverse the "
        "sign of its {}",
        what, up_ == 2 ? 'z' : 'y');
  }
}

// The free far field is the spectrum of plane waves, times their parts along the normal.
Components Fresnel::toward(const Vec3& direction, const Components& source, Components direct,
                           Components own) const {
  const bool below = direction[up_] < 0;
  if (magnetic_) own = cross(own, source);
  PlaneRay ray = split(PlaneRay::of(source, own), false)[below ? 1 : 0];
  if (magnetic_) ray.amplitude = ray.magnetic;
  if (!below) return sum_of(direct, ray.amplitude);
  return times_all(ray.direction[up_] / source[up_] / (up_ == 1 ? std::sqrt(index()) : 1),
                   ray.amplitude);
}

Columns Fresnel::far_field(const FreeFarField& free, const Vectors& directions) const {
  Vectors real;
  std::vector<double> imaginary;
  std::vector<Index> upward;
  for (Index k = 0; k < directions.size(); ++k) {
    const Components source = source_of(directions[k]);
    real.push_back({source[0].real(), source[1].real(), source[2].real()});
    imaginary.push_back(source[up_].imag());
    if (!(directions[k][up_] < 0)) upward.push_back(k);
  }
  Columns values = free(real, imaginary);
  const Columns direct = free(directions.select(upward), {});
  const Index parts = light_ ? 3 : 1;
  const auto at = [&](const Columns& field, Index place, Index c) {
    Components own{};
    for (Index i = 0; i < parts; ++i) own[i] = field.row(place * parts + i)[c];
    return own;
  };
  for (Index k = 0, next = 0; k < directions.size(); ++k) {
    const bool below = directions[k][up_] < 0;
    const Components source = source_of(directions[k]);
    for (Index c = 0; c < values.count; ++c) {
      const Components own = toward(directions[k], source,
                                    below ? Components() : at(direct, next, c), at(values, k, c));
      for (Index i = 0; i < parts; ++i) values.row(k * parts + i)[c] = own[i];
    }
    next += below ? 0 : 1;
  }
  return values;
}

Columns far_field_over(const std::optional<Fresnel>& substrate, const FarField& field,
                       const Vectors& directions, Range columns) {
  const auto free = [&](const Vectors& toward, std::span<const double> imaginary) {
    return field.toward(toward, columns, imaginary);
  };
  return substrate ? substrate->far_field(free, directions) : free(directions, {});
}

}  // namespace zq
