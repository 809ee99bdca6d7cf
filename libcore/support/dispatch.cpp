#include "support/dispatch.h"

#include <hwy/targets.h>

#include <cstdlib>

#include "support/messages.h"

namespace zq {
namespace {

struct InstructionSet {
  const char* name;
  std::int64_t targets;
};

/// In the order of ZQ_DISPATCH.
constexpr std::array<InstructionSet, 4> kInstructionSets{{{"avx512", HWY_AVX3},
                                                          {"avx2", HWY_AVX2},
                                                          {"neon", HWY_NEON},
                                                          {"scalar", HWY_SCALAR | HWY_EMU128}}};

// Highway 1.0's shared library measures the clock's resolution when it is loaded, which takes 3 ms
// on x86. So the compiler's runtime finds the features there, and the library is never linked.
std::int64_t processor_targets() {
#if HWY_ARCH_X86
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd");
  return (avx512 ? HWY_AVX3 : 0) | (avx2 ? HWY_AVX2 : 0) | HWY_SCALAR | HWY_EMU128;
#else
  return hwy::SupportedTargets();
#endif
}

std::size_t place_of_set(const std::string& name) {
  choose(instruction_sets(), name, "instruction set in ZETAQUAD_SIMD");
  return std::ranges::find(kInstructionSets, name, &InstructionSet::name) -
         kInstructionSets.begin();
}

std::size_t& set_in_use() {
  static std::size_t place = [] {
    const char* name = std::getenv("ZETAQUAD_SIMD");
    return place_of_set(name != nullptr && *name != '\0' ? name : instruction_sets().front());
  }();
  return place;
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const InstructionSet& set : kInstructionSets) {
    if ((set.targets & HWY_TARGETS & processor_targets()) != 0) names.emplace_back(set.name);
  }
  return names;
}

void use_instruction_set(const std::string& name) { set_in_use() = place_of_set(name); }

std::size_t instruction_set_in_use() { return set_in_use(); }

}  // namespace zq
