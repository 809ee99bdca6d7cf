#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/definition.h"
#include "rules/surface_rule.h"

namespace zq {

struct Formula;
class Numerator;

struct KernelParameters {
  std::optional<Complex> wavenumber{};
  std::optional<double> viscosity{};
  std::optional<double> power{};
  std::optional<int> offset{};
  std::shared_ptr<const Formula> numerator{};
  std::optional<double> poisson{};
  std::optional<double> shear_modulus{};
};

/// A kernel chosen at run time, with its parameters.
struct Kernel {
  std::string name;
  int dimension = 3;
  /// Its place in kernels::List<dimension>.
  int index = 0;
  Signature signature;
  std::vector<Term> terms;
  /// For each term, its numerator's degree in d.
  std::vector<int> degrees;
  /// 0 without waves.
  Complex wavenumber = 0;
  /// In a solid, the shear modulus.
  double viscosity = 1;
  double poisson = 0;
  /// Of the `power` kernel, whose numerator is 1 if this is null.
  Singularity chosen;
  std::shared_ptr<const Numerator> numerator;
  /// Whether takes_area() says the opposite of what the signature suggests.
  bool other_integrand = false;
  /// The signature's scale times the Green's function's 1 / (4 pi) or 1 / (2 pi). Elsewhere the
  /// radial functions leave that out: they start as 1 / r or -log r, and 1 / r^dimension.
  Complex scale = 1;

  /// Its radial functions are less those of another wavenumber; see kernels/difference.h.
  struct Difference {
    /// As the user gave them. `wavenumber` is the larger of the two media's, since it sets the
    /// steps.
    Complex given;
    Complex index;
    Complex subtracted{};
    /// Of the subtracted Green's function, so that a scaled one gets its own kappa^2.
    Complex green_factor = 1;

    [[nodiscard]] Complex factor(Radial radial) const {
      return radial == Radial::slope ? 1.0 : green_factor;
    }
    bool operator==(const Difference&) const = default;
  };
  std::optional<Difference> difference;

  /// A linear function of the medium, such as a radial function's coefficient: f(wavenumber), or
  /// its difference.
  template <class Function>
  [[nodiscard]] Complex of_medium(Radial radial, const Function& f) const {
    return f(wavenumber) -
           (difference ? difference->factor(radial) * f(difference->subtracted) : 0);
  }
  [[nodiscard]] bool complex() const { return has_waves(signature.pde); }
  [[nodiscard]] int components() const { return signature.rows * signature.columns; }
  /// The numbers in one entry, and in the block for one pair of nodes.
  [[nodiscard]] int parts() const { return complex() ? 2 : 1; }
  [[nodiscard]] int block_size() const { return components() * parts(); }

  /// scale times the term's constant, with the kappa^2 of a scaled Green's function.
  [[nodiscard]] Complex coefficient(const Term& term) const;
  /// The term's (p, q) on a surface.
  [[nodiscard]] Singularity singularity(const Term& term) const;
  /// The distinct (p, q) among the terms.
  [[nodiscard]] std::vector<Singularity> singularities() const;
  /// On a surface, the coefficient times the diagonal limit of the radial function's smooth part.
  [[nodiscard]] Complex smooth_diagonal(const Term& term) const;
  /// Whether some term is 1 / r^dimension, and so exists only as a finite part.
  [[nodiscard]] bool hypersingular() const;
};

/// The distinct (p, q) among the terms of several kernels, in the order they first come.
std::vector<Singularity> singularities_of(std::span<const Kernel> kernels);

inline bool has_numerator(std::span<const Kernel> kernels) {
  return std::ranges::any_of(kernels,
                             [](const Kernel& kernel) { return kernel.numerator != nullptr; });
}

bool same_medium(const Kernel& a, const Kernel& b);

/// Of a single or a double layer, along the target's normal. For Stokes it is the traction.
Kernel normal_derivative(const Kernel& layer);

/// The wavenumber that the kernels with waves share; 0 if none has any.
Complex wavenumber_of(std::span<const Kernel> kernels);

/// In the order of Pde.
const std::vector<std::string>& pde_names();
std::vector<std::string> kernel_names(int dimension);
/// Those that a study of one PDE takes.
std::vector<std::string> kernel_names(int dimension, Pde pde);

/// Refuses an unknown name.
Pde pde_of_kernel(const std::string& name);

/// The distinct (p, q) among the terms of a surface kernel other than `power`.
std::vector<Singularity> kernel_singularities(const std::string& name);

/// Warns of parameters that none of the PDEs uses; `subject` names what they were given for.
void warn_of_unused_parameters(const KernelParameters& parameters, const std::vector<Pde>& pdes,
                               const std::string& subject);

/// Refuses an unknown name, and a missing or invalid parameter.
std::vector<Kernel> make_kernels(const std::vector<std::string>& names, int dimension,
                                 const KernelParameters& parameters);

/// The kernel `name` ("slp", "dlp-pressure", ...) of a PDE.
Kernel make_kernel(Pde pde, const std::string& name, int dimension,
                   const KernelParameters& parameters = {});

}  // namespace zq
