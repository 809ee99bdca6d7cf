#include "files/weights/zeta_records.h"

#include "support/limits.h"

namespace zq {

Form form_of(const Record& record) {
  return {record.real("E"), record.real("F"), record.real("G")};
}

RuleChoice rule_of(const Record& record) {
  RuleChoice choice;
  if (record.has("order"))
    choice.order = static_cast<int>(record.integer("order", 1, limits::kSurfaceOrder));
  if (record.has("power")) choice.singularity.power = record.real("power");
  if (record.has("offset"))
    choice.singularity.offset = static_cast<int>(record.integer("offset", 0, limits::kOffset));
  return choice;
}

}  // namespace zq
