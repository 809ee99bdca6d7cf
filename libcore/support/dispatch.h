#pragma once

#include <array>
#include <string>
#include <vector>

/// The version that suits this processor of a function in zq::HWY_NAMESPACE.
#define ZQ_DISPATCH(function)                                                           \
  ::zq::chosen_version<decltype(HWY_CHOOSE_FALLBACK(function))>(                        \
      {HWY_CHOOSE_AVX3(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_NEON(function), \
       HWY_CHOOSE_FALLBACK(function)})

namespace zq {

/// The instruction sets that are both compiled in and present, best first: "avx512", "avx2",
/// "neon", "scalar".
std::vector<std::string> instruction_sets();

/// Forces one of instruction_sets() on all later vector code.
void use_instruction_set(const std::string& name);

/// The place among those four of the set in use. At first that is the one that the environment's
/// ZETAQUAD_SIMD names, or else the best.
std::size_t instruction_set_in_use();

/// A version is null if its file was not compiled for that set. The scalar one then serves.
template <class Function>
Function chosen_version(const std::array<Function, 4>& versions) {
  const Function version = versions[instruction_set_in_use()];
  return version != nullptr ? version : versions.back();
}

}  // namespace zq
