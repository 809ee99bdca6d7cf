#pragma once

#include "formats/record.h"
#include "rules/line_rule.h"
#include "rules/surface_rule.h"

// The fields that epstein, wigner and stencil-weights read and add.
namespace zq {

Form form_of(const Record& record);

/// The fields order, power and offset, with their defaults.
struct RuleChoice {
  int order = kDefaultSurfaceOrder;
  Singularity singularity;
};
RuleChoice rule_of(const Record& record);

void add_epstein_fields(Record& record);

/// What wigner's flags ask for; with neither, the record's own fields decide.
struct WignerRequest {
  bool limits = false;
  bool rule = false;
};
/// `s`, if given, replaces the record's once any partials for that have been used.
void add_wigner_fields(Record& record, WignerRequest request, std::optional<double> s);

/// Adds `weights` for a record with `line`, and `terms` for any other. With a kernel's name, there
/// is one result for each of its singularities.
std::vector<Record> with_weights(Record record, const std::string& kernel);

/// One flat record for each limit or weight, for CSV.
std::vector<Record> limit_rows(const Record& record);
std::vector<Record> weight_rows(const std::vector<Record>& records);

}  // namespace zq
