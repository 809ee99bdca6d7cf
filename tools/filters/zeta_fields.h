#pragma once

#include "formats/json/record.h"

// The fields that epstein, wigner and stencil-weights add to a record.
namespace zq {

/// Returns false if the sum cancelled, and so lost digits. A `flat` record is for CSV.
bool add_epstein_fields(Record& record, bool flat = false);

/// What wigner's flags ask for; with neither, the record's own fields decide.
struct WignerRequest {
  bool limits = false;
  bool rule = false;
};
/// `s`, if given, replaces the record's once any partials for that have been used.
void add_wigner_fields(Record& record, WignerRequest request, std::optional<double> s);

/// Adds `weights` for a record with `line` or `basis`, and `terms` for any other. With a kernel's
/// name, there is one result for each of its singularities.
std::vector<Record> with_weights(Record record, const std::string& kernel);

/// One flat record for each limit or weight, for CSV.
std::vector<Record> limit_rows(const Record& record);
std::vector<Record> weight_rows(const std::vector<Record>& records);

}  // namespace zq
