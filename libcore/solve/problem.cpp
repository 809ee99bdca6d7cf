#include "solve/problem.h"

#include "support/error.h"

namespace zq {

const std::vector<std::string>& condition_names() {
  static const std::vector<std::string> names{"dirichlet", "neumann", "impedance", "transmission",
                                              "conductor"};
  return names;
}

const std::vector<std::string>& side_names() {
  static const std::vector<std::string> names{"exterior", "interior"};
  return names;
}

std::array<Complex, 2> Problem::weights_of(const Material& material) const {
  if (material.condition == Condition::dirichlet) return {1, 0};
  const Complex rate = has_waves(pde) ? Complex(0, 1) * parameters.wavenumber.value_or(0) : 1;
  return {rate * material.impedance, 1};
}

Material Problem::material_of(std::size_t body) const {
  if (!mixed()) return {condition};
  return body < materials.size() ? materials[body] : substrate.value_or(Material());
}

// Above a substrate, only the equation for several conditions has a form for waves.
void Problem::take(std::vector<Material> all) {
  const std::size_t bodies = all.size();
  if (substrate) all.push_back(*substrate);
  for (const Material& each : all) {
    if (pde == Pde::maxwell && !each.penetrable() && each.condition != Condition::conductor) {
      throw InputError("maxwell takes the conditions conductor and transmission, and not {}",
                       condition_names()[static_cast<int>(each.condition)]);
    }
    if (pde != Pde::maxwell && each.condition == Condition::conductor)
      throw InputError("the condition conductor is for maxwell; a given potential is dirichlet");
  }
  condition = all.front().condition;
  const bool plain = (condition == Condition::dirichlet || condition == Condition::neumann) &&
                     std::ranges::count(all, all.front()) == std::ssize(all) &&
                     !(substrate && has_waves(pde));
  all.resize(bodies);
  materials = plain ? std::vector<Material>() : std::move(all);
}

bool Problem::is_real() const {
  const auto real = [](const Material& each) {
    return each.impedance.imag() == 0 && each.contrast.imag() == 0;
  };
  return !has_waves(pde) && std::ranges::all_of(materials, real) &&
         real(substrate.value_or(Material()));
}

BoundaryData BoundaryData::columns_in(Range range) const {
  return {values.columns_in(range),
          net_strength,
          means,
          fluxes.values.empty() ? Columns() : fluxes.columns_in(range),
          free_jumps,
          one_scale};
}

std::vector<Columns> BoundaryData::by_scale() const {
  std::vector<Columns> all;
  for (const Columns* field : {&values, &fluxes}) {
    if (!field->values.empty()) all.emplace_back(one_scale ? 1 : field->count, field->values);
  }
  return all;
}

}  // namespace zq
