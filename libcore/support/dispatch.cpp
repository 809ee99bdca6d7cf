#include "support/dispatch.h"

#include <hwy/targets.h>

#include <cstdlib>

#include "support/messages.h"

namespace zq {
namespace {

const std::vector<std::int64_t>& available_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_AVX2) return "avx2";
  if (target == HWY_SCALAR || target == HWY_EMU128) return "scalar";
  return "neon";
}

void force(const std::string& name) {
  const int chosen = choose(instruction_sets(), name, "instruction set in ZETAQUAD_SIMD");
  hwy::SetSupportedTargetsForTest(available_targets()[chosen]);
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : available_targets()) names.push_back(name_of(target));
  return names;
}

void use_instruction_set(const std::string& name) {
  prepare_dispatch();
  force(name);
}

void prepare_dispatch() {
  [[maybe_unused]] static const bool prepared = [] {
    const char* name = std::getenv("ZETAQUAD_SIMD");
    if (name != nullptr && *name != '\0') force(name);
    return true;
  }();
}

}  // namespace zq
