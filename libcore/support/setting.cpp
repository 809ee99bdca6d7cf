#include "support/setting.h"

#include <array>

namespace zq {
namespace {

/// In the order of Setting.
constexpr std::array kNames{
    "digits",  "formulation", "max_iterations", "net_strength", "offset", "order",
    "pde",     "plane_wave",  "power",          "scheme",       "side",   "summation",
    "targets", "tolerance",   "viscosity",      "wavenumber"};
static_assert(kNames.size() == static_cast<std::size_t>(Setting::wavenumber) + 1);

std::string (*current_spelling)(std::string) = nullptr;

}  // namespace

void spell_settings_with(std::string (*spelling)(std::string)) { current_spelling = spelling; }

std::string spelling_of(Setting setting) {
  const std::string name = kNames[static_cast<int>(setting)];
  return current_spelling != nullptr ? current_spelling(name) : name;
}

}  // namespace zq
