#include "kernels/kernel.h"

#include <algorithm>

#include "kernels/list.h"
#include "kernels/numerator.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Numerators are homogeneous, so doubling d shows their degree.
template <class Definition, int K>
int degree_of() {
  const auto size = [](double scale) {
    std::array<double, kernels::kMostComponents> numerators{};
    kernels::term_numerators<Definition, K>(
        make_pair<3>(scale * Vec3{1, 2, 4}, Vec3{3, 5, 7}, Vec3{11, 2, 6}), numerators.data());
    double sum = 0;
    for (const double value : numerators) sum += std::abs(value);
    return sum;
  };
  return std::ilogb(size(2) / size(1));
}

template <class Definition>
Kernel describe(Definition) {
  static_assert(Definition::kTerms.size() <= kernels::kMostTerms);
  static_assert(Definition::kSignature.rows <= 3 && Definition::kSignature.columns <= 3);
  Kernel kernel;
  kernel.signature = Definition::kSignature;
  kernel.terms.assign(Definition::kTerms.begin(), Definition::kTerms.end());
  kernels::unrolled<Definition::kTerms.size()>(
      [&](auto k) { kernel.degrees.push_back(degree_of<Definition, k()>()); });
  return kernel;
}

template <int Dim>
std::vector<Kernel> describe_kernels() {
  std::vector<Kernel> described;
  for (Kernel kernel :
       kernels::table(kernels::List<Dim>(), [](auto own) { return describe(own); })) {
    kernel.dimension = Dim;
    kernel.index = static_cast<int>(described.size());
    const Pde pde = kernel.signature.pde;
    kernel.name = (kernel.signature.named_alone ? "" : pde_names()[static_cast<int>(pde)] + "-") +
                  std::string(kernel.signature.name);
    described.push_back(std::move(kernel));
  }
  return described;
}

const std::vector<Kernel>& known_kernels(int dimension) {
  static const std::array lists{describe_kernels<2>(), describe_kernels<3>()};
  return lists[dimension - 2];
}

Complex checked_wavenumber(const std::string& name, const std::optional<Complex>& wavenumber) {
  if (!wavenumber) throw InputError("{} needs {}", name, Setting::wavenumber);
  if (*wavenumber == 0.0)
    throw InputError("{} must not be 0; for that limit use the Laplace kernels",
                     Setting::wavenumber);
  if (wavenumber->imag() < 0) {
    throw InputError(
        "{} has Im < 0, for which outgoing waves grow; the convention is e^(+i k r) with "
        "Im k >= 0",
        Setting::wavenumber);
  }
  if (!(std::abs(*wavenumber) >= 1e-40 && std::abs(*wavenumber) <= 1e40)) {
    throw InputError("{} is outside 1e-40 to 1e40 in size; rescale the problem",
                     Setting::wavenumber);
  }
  // Adding 0 turns an imaginary part of -0 into +0, on the upper side of the logarithm's cut.
  return {wavenumber->real(), wavenumber->imag() + 0.0};
}

double checked_poisson(const std::string& name, std::optional<double> poisson) {
  if (!poisson) throw InputError("{} needs {}", name, Setting::poisson);
  if (!(*poisson > -1 && *poisson <= 0.5))
    throw InputError("{} must be above -1, and at most 0.5", Setting::poisson);
  return *poisson;
}

Kernel with_power(Kernel kernel, const KernelParameters& parameters) {
  if (!parameters.power) throw InputError("the kernel power needs {}", Setting::power);
  if (!(std::abs(*parameters.power) <= limits::kPower)) {
    throw InputError("{} {} is outside |power| <= {:g}", Setting::power, *parameters.power,
                     limits::kPower);
  }
  kernel.chosen = {*parameters.power, parameters.offset.value_or(0)};
  if (!parameters.numerator) return kernel;
  kernel.numerator = std::make_shared<Numerator>(*parameters.numerator, kernel.dimension);
  const int vanishing = kernel.terms[0].vanishing = kernel.numerator->vanishing();
  kernel.chosen.offset = parameters.offset.value_or(vanishing / 2);
  if (2 * kernel.chosen.offset > vanishing) {
    throw InputError("{} {} needs a numerator that vanishes like r^{}, and this one goes like r^{}",
                     Setting::offset, kernel.chosen.offset, 2 * kernel.chosen.offset, vanishing);
  }
  kernel.signature.source_normal = kernel.numerator->uses_source_normal();
  kernel.signature.target_normal = kernel.numerator->uses_target_normal();
  return kernel;
}

Kernel bind_parameters(const std::string& name, int dimension, const KernelParameters& parameters) {
  if (!contains(kernel_names(dimension), name) && contains(kernel_names(3), name)) {
    throw InputError("{} is defined on surfaces only, and the geometry is a curve", excerpt(name));
  }
  Kernel kernel = known_kernels(dimension)[choose(kernel_names(dimension), name, "kernel")];
  const Signature& signature = kernel.signature;
  if (signature.pde == Pde::none) return with_power(std::move(kernel), parameters);
  const bool solid = signature.pde == Pde::elastic;
  kernel.viscosity = (solid ? parameters.shear_modulus : parameters.viscosity).value_or(1);
  if (!(kernel.viscosity > 0))
    throw InputError("{} must be positive", solid ? Setting::shear_modulus : Setting::viscosity);
  if (solid) kernel.poisson = checked_poisson(name, parameters.poisson);
  kernel.scale = signature.constant * std::pow(kernel.viscosity, signature.viscosity_power) /
                 (2 * kPi * (dimension - 1) * (1 - kernel.poisson));
  if (kernel.complex()) {
    kernel.wavenumber = checked_wavenumber(name, parameters.wavenumber);
    kernel.scale *= std::pow(kernel.wavenumber, signature.wavenumber_power);
  }
  return kernel;
}

}  // namespace

Complex Kernel::coefficient(const Term& term) const {
  return scale * term.constant_at(poisson) *
         (term.radial == Radial::scaled_green ? wavenumber * wavenumber : 1.0);
}

Singularity Kernel::singularity(const Term& term) const {
  if (term.radial == Radial::power) return chosen;
  return {(term.radial == Radial::slope ? 3.0 : 1.0) + 2 * term.inverse_squares,
          term.vanishing / 2};
}

std::vector<Singularity> Kernel::singularities() const {
  std::vector<Singularity> distinct;
  for (const Term& term : terms) {
    if (!contains(distinct, singularity(term))) distinct.push_back(singularity(term));
  }
  std::sort(distinct.begin(), distinct.end(), [](const Singularity& a, const Singularity& b) {
    return std::pair(a.power, a.offset) < std::pair(b.power, b.offset);
  });
  return distinct;
}

// The odd parts are i sin(kr) / r and i (sin(kr) - kr cos(kr)) / r^3. Where terms with a vanishing
// numerator have direction-dependent limits, those cancel, as the whole odd part is smooth.
Complex Kernel::smooth_diagonal(const Term& term) const {
  if (term.vanishing > 0) return 0;
  return coefficient(term) * of_medium(term.radial, [&](Complex k) {
           return Complex(0, 1) * k * (term.radial == Radial::slope ? k * k / 3.0 : 1.0);
         });
}

bool Kernel::hypersingular() const {
  return !difference && std::ranges::any_of(terms, [](const Term& term) {
    return term.radial == Radial::slope && term.vanishing == 2 * term.inverse_squares;
  });
}

std::vector<Singularity> singularities_of(std::span<const Kernel> kernels) {
  std::vector<Singularity> distinct;
  for (const Kernel& kernel : kernels) {
    for (const Singularity singularity : kernel.singularities()) {
      if (!contains(distinct, singularity)) distinct.push_back(singularity);
    }
  }
  return distinct;
}

bool same_medium(const Kernel& a, const Kernel& b) {
  return a.signature.pde == b.signature.pde && a.wavenumber == b.wavenumber &&
         a.viscosity == b.viscosity && a.poisson == b.poisson;
}

Kernel normal_derivative(const Kernel& layer) {
  const Pde pde = layer.signature.pde;
  return make_kernel(
      pde, std::string(layer.signature.name) + (pde == Pde::stokes ? "-traction" : "n"),
      layer.dimension, {.wavenumber = layer.wavenumber, .viscosity = layer.viscosity});
}

Complex wavenumber_of(std::span<const Kernel> kernels) {
  for (const Kernel& kernel : kernels) {
    if (kernel.complex()) return kernel.wavenumber;
  }
  return 0;
}

const std::vector<std::string>& pde_names() {
  static const std::vector<std::string> names{"laplace", "helmholtz", "stokes", "maxwell",
                                              "elastic"};
  return names;
}

std::vector<std::string> kernel_names(int dimension) {
  std::vector<std::string> names;
  for (const Kernel& kernel : known_kernels(dimension)) names.push_back(kernel.name);
  return names;
}

std::vector<std::string> kernel_names(int dimension, Pde pde) {
  std::vector<std::string> names;
  for (const Kernel& kernel : known_kernels(dimension)) {
    if (kernel.signature.pde == pde && kernel.signature.studied) names.push_back(kernel.name);
  }
  return names;
}

Pde pde_of_kernel(const std::string& name) {
  return known_kernels(3)[choose(kernel_names(3), name, "kernel")].signature.pde;
}

std::vector<Kernel> make_kernels(const std::vector<std::string>& names, int dimension,
                                 const KernelParameters& parameters) {
  std::vector<Kernel> kernels;
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1)
      throw InputError("the kernel {} is listed twice", excerpt(name));
    kernels.push_back(bind_parameters(name, dimension, parameters));
  }
  std::vector<Pde> pdes(kernels.size());
  std::transform(kernels.begin(), kernels.end(), pdes.begin(),
                 [](const Kernel& kernel) { return kernel.signature.pde; });
  warn_of_unused_parameters(parameters, pdes, join(names));
  return kernels;
}

std::vector<Singularity> kernel_singularities(const std::string& name) {
  return known_kernels(3)[choose(kernel_names(3), name, "kernel")].singularities();
}

void warn_of_unused_parameters(const KernelParameters& parameters, const std::vector<Pde>& pdes,
                               const std::string& subject) {
  const auto note_unused = [&](bool given, const std::string& setting, auto uses) {
    if (given && std::none_of(pdes.begin(), pdes.end(), uses))
      warn("{} has no effect on {}", setting, subject);
  };
  note_unused(parameters.wavenumber.has_value(), spelling_of(Setting::wavenumber), has_waves);
  note_unused(parameters.viscosity.has_value(), spelling_of(Setting::viscosity),
              [](Pde pde) { return pde == Pde::stokes; });
  note_unused(parameters.power || parameters.offset,
              fmt::format("{} or {}", Setting::power, Setting::offset),
              [](Pde pde) { return pde == Pde::none; });
  note_unused(parameters.numerator != nullptr, spelling_of(Setting::numerator),
              [](Pde pde) { return pde == Pde::none; });
  note_unused(parameters.poisson || parameters.shear_modulus,
              fmt::format("{} or {}", Setting::poisson, Setting::shear_modulus),
              [](Pde pde) { return pde == Pde::elastic; });
}

Kernel make_kernel(Pde pde, const std::string& name, int dimension,
                   const KernelParameters& parameters) {
  return bind_parameters(pde_names()[static_cast<int>(pde)] + "-" + name, dimension, parameters);
}

}  // namespace zq
