#pragma once

#include <functional>
#include <string>

#include "solve/fields.h"

namespace zq {

enum class Condition { dirichlet, neumann, impedance, transmission, conductor };
enum class Side { exterior, interior };

/// Along the outward normal.
constexpr int sign_of(Side side) { return side == Side::exterior ? 1 : -1; }

/// In the order of the enumerations.
const std::vector<std::string>& condition_names();
const std::vector<std::string>& side_names();

/// What a body is made of.
struct Material {
  Condition condition = Condition::dirichlet;
  /// The Z of the data du/dn + i k Z u, or without waves du/dn + Z u.
  Complex impedance = 0;
  /// Inside a penetrable body: the wavenumber over the problem's, and the B of the continuous
  /// B du/dn.
  Complex index = 1;
  Complex contrast = 1;

  [[nodiscard]] bool penetrable() const { return condition == Condition::transmission; }
  [[nodiscard]] bool absorbs() const {
    return impedance.real() != 0 || contrast.imag() != 0 || (index * index).imag() != 0;
  }
  /// Whether a constant breaks its condition.
  [[nodiscard]] bool fixes_constant() const {
    return condition == Condition::dirichlet || impedance != 0.0;
  }
  bool operator==(const Material&) const = default;
};

struct Problem {
  Pde pde = Pde::laplace;
  Condition condition = Condition::dirichlet;
  Side side = Side::exterior;
  /// Empty for the default.
  std::string formulation;
  KernelParameters parameters;
  /// Whether users see the equation's unknown, or ask for a fixed rule. The default formulation is
  /// then the classical one, which stays from release to release.
  bool classical = true;
  /// One for each body. It is empty if all have the `condition`, which is then Dirichlet's or
  /// Neumann's.
  std::vector<Material> materials{};
  /// For Maxwell, whether the solution is H, and not E.
  bool magnetic = false;
  /// For Dirichlet data, whether each body with the solution outside it may add a constant or a
  /// rigid motion to them. Its charge, or its force and torque, are given instead. Over a
  /// substrate of another condition, the charges are 0.
  bool floating = false;
  /// What fills z < 0, or y < 0 in the plane. It has no impedance, and is set before take().
  std::optional<Material> substrate{};

  [[nodiscard]] bool mixed() const { return !materials.empty(); }
  /// A substrate's plane comes after all bodies.
  [[nodiscard]] Material material_of(std::size_t body) const;
  /// An impenetrable body's data are the first of these times u, plus the second times du/dn.
  [[nodiscard]] std::array<Complex, 2> weights_of(const Material& material) const;
  /// Sets the condition, or where that does not say all, the materials. Refuses a condition that
  /// the PDE does not have.
  void take(std::vector<Material> all);
  /// Whether real data have a real solution.
  [[nodiscard]] bool is_real() const;

  /// The PDE's kernel with this name.
  [[nodiscard]] Kernel kernel(const std::string& name, int dimension) const {
    return make_kernel(pde, name, dimension, parameters);
  }
  /// The kernel that gives the field of a point source.
  [[nodiscard]] Kernel source_kernel(int dimension) const {
    return kernel(pde == Pde::maxwell ? "efie" : "slp", dimension);
  }
  /// Where the sources of a solution lie.
  [[nodiscard]] Side other_side() const {
    return side == Side::exterior ? Side::interior : Side::exterior;
  }
  /// Whether the solution may grow like a logarithm: outside a curve, without waves, and unless a
  /// substrate takes up the charge or the force.
  [[nodiscard]] bool may_grow(int dimension) const {
    return dimension == 2 && side == Side::exterior && !has_waves(pde) &&
           !(substrate && substrate->fixes_constant());
  }
};

struct BoundaryData {
  /// At all nodes. Each column is a problem of its own.
  Columns values;
  /// Where the solution may grow, it tends to the field of one point source of this strength, plus
  /// a constant. Empty for a bounded solution, or for what Neumann data imply.
  Field net_strength{};
  /// For each region, the mean over its boundary that fixes the constant of an interior Laplace
  /// Neumann problem. Empty for 0.
  Field means{};
  /// On a penetrable body, `values` has the jump of u from the inside to the outside, and this has
  /// that of B du/dn. Empty for 0. For Maxwell they have E and H on any body, with the normal parts
  /// times the permittivity and the permeability. On floating bodies, this is a density with their
  /// loads.
  Columns fluxes{};
  /// Whether the jumps are any. If not, they are minus those of an incident field.
  bool free_jumps = false;
  /// Whether the columns are parts of one result. Grids and iterations then serve each only to the
  /// tolerance of the largest.
  bool one_scale = false;

  /// Its values and any fluxes, as one column if they have one scale.
  [[nodiscard]] std::vector<Columns> by_scale() const;
  [[nodiscard]] BoundaryData columns_in(Range range) const;
};

/// Data on the boundary's own grids, and perhaps a formula for them.
struct GivenData {
  BoundaryData own;
  /// Gives them on other grids.
  std::function<BoundaryData(const Boundary&)> formula{};
  /// Whether they come from an exact solution, so that any net flux is the quadrature's error.
  bool of_a_solution = false;
};

}  // namespace zq
