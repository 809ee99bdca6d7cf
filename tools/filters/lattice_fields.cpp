#include "filters/lattice_fields.h"

#include <mutex>

#include "rules/lattice_rule.h"
#include "rules/surface_rule.h"
#include "support/error.h"
#include "support/messages.h"
#include "zeta/lattice_zeta.h"

namespace zq {
namespace {

/// A list or one number; or the columns KEY_0, KEY_1 and so on, as CSV has them. Empty if missing.
std::vector<double> vector_in(const Record& record, const std::string& key) {
  if (record.has(key)) {
    const std::vector<double> plain = record.plain_numbers(key);
    return plain.empty() ? record.reals(key) : plain;
  }
  std::vector<double> values;
  for (std::string name; record.has(name = key + "_" + std::to_string(values.size()));)
    values.push_back(record.real(name));
  return values;
}

std::vector<double> basis_in(const Record& record) {
  std::vector<std::vector<double>> vectors;
  if (record.has("basis")) {
    if (std::vector<double> flat = record.plain_numbers("basis"); !flat.empty()) return flat;
    vectors = record.real_lists("basis");
  }
  while (!record.has("basis") && record.has(fmt::format("basis_{}_0", vectors.size())))
    vectors.push_back(vector_in(record, fmt::format("basis_{}", vectors.size())));
  std::vector<double> basis;
  for (const std::vector<double>& vector : vectors) {
    if (vector.size() != vectors.size())
      throw InputError("the basis has {0} vectors, so each needs {0} numbers, and one has {1}",
                       vectors.size(), vector.size());
    basis.insert(basis.end(), vector.begin(), vector.end());
  }
  return basis;
}

/// What wigner and stencil-weights read of a record.
struct SingularLattice {
  explicit SingularLattice(const Record& record)
      : basis(basis_in(record)),
        lattice(basis),
        shift(vector_in(record, "shift")),
        log(record.flag("log")) {
    if (std::ranges::any_of(vector_in(record, "phase"), [](double value) { return value != 0; }))
      throw InputError("limits and weights take no phase; only epstein does");
  }

  /// The record's rule, with its defaults written back.
  [[nodiscard]] LatticeRuleChoice take_rule(Record& record) const {
    if (log && record.has("power"))
      throw InputError("a power and the logarithm cannot be combined");
    const auto whole = [&](const char* key, int otherwise, int least, int most) {
      const auto value =
          static_cast<int>(record.has(key) ? record.integer(key, least, most) : otherwise);
      record.set(key, value);
      return value;
    };
    LatticeRuleChoice choice{.order = whole("order", kDefaultSurfaceOrder, 1, limits::kCurveOrder),
                             .singularity = {0, log},
                             .offset = whole("offset", 0, 0, limits::kOffset),
                             .shift = shift};
    if (!log)
      record.set("power",
                 choice.singularity.power = record.has("power") ? record.real("power") : 1);
    return choice;
  }

  std::vector<double> basis;
  BravaisLattice lattice;
  std::vector<double> shift;
  bool log;
};

void set_steps(Record& record, const char* key, const std::vector<Exponents>& steps,
               int dimension) {
  std::vector<double> values;
  for (const Exponents& step : steps)
    values.insert(values.end(), step.begin(), step.begin() + dimension);
  record.set_lists(key, values, dimension);
}

/// A row for each value, with the numbers of its list in the columns NAME1, NAME2 and so on.
void append_listed_rows(const std::vector<std::vector<double>>& lists, const char* name,
                        const std::vector<double>& values, const char* value, Record row,
                        std::vector<Record>& rows) {
  for (std::size_t k = 0; k < values.size(); ++k) {
    for (std::size_t c = 0; c < lists[k].size(); ++c)
      row.set(fmt::format("{}{}", name, c + 1), lists[k][c]);
    row.set(value, values[k], false);
    rows.push_back(row);
  }
}

}  // namespace

bool has_basis(const Record& record) {
  if (!record.has("E")) return record.has("basis") || record.has("basis_0_0");
  static std::once_flag told;
  if (record.has("shift") || record.has("phase") || record.has("basis"))
    std::call_once(told, [] {
      warn("beside E, F and G, the fields basis, shift and phase are only passed on");
    });
  return false;
}

bool add_lattice_zeta(Record& record, Complex s) {
  if (record.has("derivatives"))
    throw InputError(
        "derivatives are in E, F and G; with a basis, wigner gives the sums of monomials");
  const std::vector<double> shift = vector_in(record, "shift");
  const std::vector<double> phase = vector_in(record, "phase");
  const LatticeZeta found =
      lattice_zeta(BravaisLattice(basis_in(record)), {s, shift, phase, record.flag("regularized")});
  record.set("s", s, s.imag() != 0);
  record.set("zeta", found.value + Complex(), s.imag() != 0 || !phase.empty());
  record.set("estimated_error", found.error, false);
  return found.error <= kLatticeAccuracy * std::abs(found.value);
}

void add_lattice_limits(Record& record, bool for_rule) {
  const SingularLattice given(record);
  const int dimension = given.lattice.dimension();
  LatticeLimitsRequest request{{0, given.log}, given.shift};
  if (for_rule) {
    request = limits_for_rule(dimension, given.take_rule(record));
  } else {
    if (given.log == record.has("s")) throw InputError("give one of -s S and --log");
    if (!given.log) request.singularity.power = record.real("s");
    request.degrees.fill(static_cast<int>(record.integer("degree", 0, limits::kLatticeDegree)));
  }
  const LatticeLimits found = lattice_limits(given.lattice, request);
  std::vector<Record> entries;
  auto next = found.limits.begin();
  for (int degree = request.degrees[0]; degree <= request.degrees[1]; ++degree) {
    const std::vector<Exponents> monomials = monomials_of(dimension, degree);
    std::vector<Extended> values;
    Extended error = 0;
    for (; values.size() < monomials.size(); ++next) {
      values.push_back(next->value);
      error = std::max(
          error, next->error + std::abs(next->value) * std::numeric_limits<double>::epsilon());
    }
    Record& entry = entries.emplace_back();
    given.log ? entry.set_flag("log", true) : entry.set("s", request.singularity.power);
    entry.set("degree", degree);
    set_steps(entry, "exponents", monomials, dimension);
    entry.set_reals("limits", to_double(values));
    entry.set("estimated_error", static_cast<double>(error), false);
  }
  record.set_children("wigner", std::move(entries));
}

void add_lattice_weights(Record& record) {
  const SingularLattice given(record);
  const int dimension = given.lattice.dimension();
  const LatticeRule rule = lattice_rule(given.lattice, given.take_rule(record));
  // Tables are made of these lists.
  if (!record.has("basis") || !record.plain_numbers("basis").empty())
    record.set_lists("basis", given.basis, dimension);
  if (!given.shift.empty()) record.set_reals("shift", given.shift);
  record.set_integers("origin", {rule.origin.begin(), rule.origin.begin() + dimension});
  set_steps(record, "points", rule.points, dimension);
  record.set_reals("weights", rule.weights);
}

void append_lattice_limit_rows(const Record& record, Record row, std::vector<Record>& rows) {
  for (const Record& entry : record.children("wigner")) {
    row.set("degree", entry.real("degree"));
    row.set("estimated_error", entry.real("estimated_error"), false);
    append_listed_rows(entry.real_lists("exponents"), "exponent", entry.reals("limits"), "limit",
                       row, rows);
  }
}

void append_lattice_weight_rows(const Record& record, Record row, std::vector<Record>& rows) {
  row.erase("points");
  if (record.has("basis_0_0")) row.erase("basis");
  if (record.has("shift_0")) row.erase("shift");
  append_listed_rows(record.real_lists("points"), "j", record.reals("weights"), "weight",
                     std::move(row), rows);
}

}  // namespace zq
