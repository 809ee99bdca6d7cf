#pragma once

#include "formats/json/record.h"

// The fields that epstein, wigner and stencil-weights add to a record with a basis.
namespace zq {

/// Whether it has a basis in place of E, F and G. Warns, once, of a shift or a phase beside those.
bool has_basis(const Record& record);

/// Returns whether the sum kept its digits.
bool add_lattice_zeta(Record& record, Complex s);
/// Those of the record's degree, or else all that its rule needs.
void add_lattice_limits(Record& record, bool for_rule);
void add_lattice_weights(Record& record);

/// One flat record for each limit or weight, which starts as `row`.
void append_lattice_limit_rows(const Record& record, Record row, std::vector<Record>& rows);
void append_lattice_weight_rows(const Record& record, Record row, std::vector<Record>& rows);

}  // namespace zq
