#pragma once

#include <string>
#include <vector>

/// The version of a function exported with HWY_EXPORT that suits this processor.
#define ZQ_DISPATCH(function) (::zq::prepare_dispatch(), HWY_DYNAMIC_DISPATCH(function))

namespace zq {

/// The instruction sets that are both compiled in and present, best first: "avx512", "avx2",
/// "neon", "scalar".
std::vector<std::string> instruction_sets();

/// Forces one of instruction_sets() on all later vector code.
void use_instruction_set(const std::string& name);

/// Applies the environment's ZETAQUAD_SIMD, once.
void prepare_dispatch();

}  // namespace zq
