#pragma once

#include <string>

#include "files/weights/weight_tables.h"
#include "rules/surface_rule.h"

namespace zq {

/// Source code that computes a surface rule's weights for any form. It takes the steps of
/// zeta/wigner_packs-inl.h for one form, and then applies the inverses of rules/moment_fit.h.
class WeightRoutine {
 public:
  /// Refuses a rule that has an even or fractional power, or that would lose digits.
  WeightRoutine(int order, Singularity singularity);

  /// The tables that it needs beside the rule's own.
  [[nodiscard]] const std::vector<WeightTables::Column>& tables() const { return tables_; }
  /// `name` starts every identifier.
  [[nodiscard]] std::string c(const std::string& name) const;
  [[nodiscard]] std::string fortran(const std::string& name) const;

 private:
  [[nodiscard]] std::string filled(std::string text, const std::string& name) const;

  std::vector<WeightTables::Column> tables_;
  std::vector<std::pair<std::string, std::string>> constants_;
};

}  // namespace zq
