#pragma once

#include "formats/json/record.h"
#include "rules/surface_rule.h"

// The fields by which a record names its lattice and its rule.
namespace zq {

Form form_of(const Record& record);

/// The fields order, power and offset, with their defaults.
struct RuleChoice {
  int order = kDefaultSurfaceOrder;
  Singularity singularity;
};
RuleChoice rule_of(const Record& record);

}  // namespace zq
