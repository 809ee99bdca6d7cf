#include "support/setting.h"

#include <array>

namespace zq {
namespace {

/// In the order of Setting.
constexpr std::array kNames{
    "adaptive",      "columns",    "data_formula", "degree",        "density_formula",
    "digits",        "exact",      "extrude",      "far_field",     "file",
    "form",          "format",     "formula",      "formulation",   "gradient",
    "grid",          "index",      "jobs",         "kernel",        "max_iterations",
    "merge",         "name",       "net_strength", "numerator",     "offset",
    "open",          "order",      "orders",       "output",        "pde",
    "periods",       "plane_wave", "plot",         "poisson",       "polarization",
    "polygon",       "power",      "problem",      "resume",        "revolve",
    "scheme",        "schemes",    "set",          "shape",         "shard",
    "shear_modulus", "side",       "size",         "sizes",         "slip",
    "sources",       "stride",     "substrate",    "sum_tolerance", "summation",
    "surface",       "targets",    "tolerance",    "topology",      "truncate",
    "unit",          "viscosity",  "wavenumber"};
static_assert(kNames.size() == static_cast<std::size_t>(Setting::wavenumber) + 1);

std::string (*current_spelling)(std::string) = nullptr;

}  // namespace

std::string name_of(Setting setting) { return kNames[static_cast<int>(setting)]; }

void spell_settings_with(std::string (*spelling)(std::string)) { current_spelling = spelling; }

std::string spelling_of(Setting setting) {
  return current_spelling != nullptr ? current_spelling(name_of(setting)) : name_of(setting);
}

}  // namespace zq
