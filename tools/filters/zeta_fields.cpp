#include "filters/zeta_fields.h"

#include <algorithm>

#include "files/weights/zeta_records.h"
#include "filters/lattice_fields.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "kernels/kernel.h"
#include "rules/line_rule.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "zeta/epstein.h"

namespace zq {
namespace {

int small_integer(const Record& record, std::string_view key, int least, int most) {
  return static_cast<int>(record.integer(key, least, most));
}

Complex exponent_of(const Record& record) {
  if (!record.has("s") && !record.has("s_re"))
    throw InputError("no exponent; give -s S, or a field 's'");
  return record.complex("s");
}

double real_exponent_of(const Record& record) {
  const Complex s = exponent_of(record);
  if (s.imag() != 0) throw InputError("Wigner limits take a real s, and s is {}", complex_text(s));
  return s.real();
}

/// The field that says for which E, F and G the limits and the partials were computed.
constexpr const char* kComputedFor = "computed_for";

void mark_form(Record& record) {
  const Form form = form_of(record);
  record.set_reals(kComputedFor, {form.E, form.F, form.G});
}

/// Refuses a field that was computed before the form changed.
void check_fresh(const Record& record, const char* key) {
  if (!record.has(kComputedFor) || !record.has(key)) return;
  const Form form = form_of(record);
  if (record.reals(kComputedFor) == std::vector{form.E, form.F, form.G}) return;
  throw InputError(
      "the field '{}' was computed for other E, F and G; remove it, or change the form earlier",
      key);
}

std::vector<WignerLimits> wigner_entries(const Record& record) {
  std::vector<WignerLimits> entries;
  if (!record.has("wigner")) return entries;
  check_fresh(record, "wigner");
  for (const Record& entry : record.children("wigner")) {
    const WignerKey key{entry.real("s"), small_integer(entry, "degree", 0, limits::kWignerDegree)};
    const std::vector<double> values = entry.reals("limits");
    if (std::ssize(values) != key.degree + 1) {
      throw InputError("field 'wigner': degree {} needs {} limits, and has {}", key.degree,
                       key.degree + 1, values.size());
    }
    entries.push_back({key, {values.begin(), values.end()}});
  }
  return entries;
}

/// Replaces the entry with the same key, or appends.
void merge_entry(std::vector<WignerLimits>& entries, const WignerLimits& entry) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const WignerLimits& old) { return old.key == entry.key; });
  (found == entries.end() ? entries.emplace_back() : *found) = entry;
}

/// Adds the limits that epstein's partials, or its zeta alone, give.
void merge_epstein(const Record& record, std::vector<WignerLimits>& entries) {
  const double s = real_exponent_of(record);
  check_epstein_exponent(s);
  check_fresh(record, "partials");
  // A zeta alone does not say for which form it is, and costs little.
  const auto lists = record.has("partials")
                         ? record.real_lists("partials")
                         : std::vector<std::vector<double>>{
                               {epstein_zeta(form_of(record), s).partials[0][0].real()}};
  for (std::size_t k = 0; k < lists.size(); ++k) {
    if (lists[k].size() != 2 * k + 1) {
      throw InputError("field 'partials': list {} has {} values, not {}", k, lists[k].size(),
                       2 * k + 1);
    }
    merge_entry(entries, wigner_from_partials(form_of(record), s, lists[k]));
  }
}

/// What epstein added must not stay beside another s.
void erase_epstein_fields(Record& record) {
  for (const char* key : {"s_re", "s_im", "zeta", "zeta_re", "zeta_im", "partials", "directional"})
    record.erase(key);
}

/// The record's rule, with its defaults written back.
std::vector<RuleTerm> take_rule(Record& record) {
  const RuleChoice choice = rule_of(record);
  record.set("order", choice.order);
  record.set("power", choice.singularity.power);
  record.set("offset", choice.singularity.offset);
  return surface_rule(choice.order, choice.singularity);
}

void add_line_weights(Record& record) {
  LineSingularity singularity{static_cast<LineSingularity::Kind>(
      choose(line_names(), lower_case(record.text("line")), "--line"))};
  if (singularity.kind == LineSingularity::power) {
    if (!record.has("power")) throw InputError("--line power needs --power");
    singularity.exponent = record.real("power");
    if (record.has("offset"))
      singularity.offset = small_integer(record, "offset", 0, limits::kOffset);
  }
  if (!record.has("half_width")) {
    const int order = record.has("order") ? small_integer(record, "order", 2, limits::kCurveOrder)
                                          : kDefaultCurveOrder;
    record.set("half_width", half_width_for(singularity, order));
  }
  const int half_width = small_integer(record, "half_width", 0, limits::kHalfWidth);
  record.set_reals("weights", line_weights(singularity, half_width));
}

void add_terms(Record& record) {
  const std::vector<RuleTerm> rule = take_rule(record);
  const auto tables = stencil_weights(form_of(record), rule, wigner_entries(record));
  std::vector<Record> terms(rule.size());
  for (const RuleTerm& term : rule) {
    Record& entry = terms[term.m];
    entry.set("m", term.m);
    entry.set("s", term.s);
    entry.set("k1", term.k1);
    entry.set("k2", term.k2);
    entry.set("binomial", term.binomial, false);
    std::vector<double> points;
    for (const Offset point : diamond_stencil(term.k1, term.k2)) {
      points.push_back(point.mu);
      points.push_back(point.nu);
    }
    entry.set_lists("points", points, 2);
    entry.set_reals("weights", tables[term.m]);
  }
  record.set_children("terms", std::move(terms));
}

/// The record without the results of the earlier stages.
Record flat_part(Record record) {
  for (const char* key :
       {"zeta", "partials", "direction", "directional", "wigner", "terms", "weights", kComputedFor})
    record.erase(key);
  return record;
}

void append_line_rows(const Record& record, std::vector<Record>& rows) {
  Record row = flat_part(record);
  double j = -record.real("half_width");
  for (const double weight : record.reals("weights")) {
    row.set("j", j++);
    row.set("weight", weight, false);
    rows.push_back(row);
  }
}

void append_term_rows(const Record& record, std::vector<Record>& rows) {
  Record row = flat_part(record);
  for (const Record& term : record.children("terms")) {
    for (const char* key : {"m", "s", "k1", "k2", "binomial"}) row.set(key, term.real(key));
    const auto points = term.real_lists("points");
    const auto weights = term.reals("weights");
    for (std::size_t k = 0; k < points.size(); ++k) {
      row.set("mu", points[k][0]);
      row.set("nu", points[k][1]);
      row.set("weight", weights[k], false);
      rows.push_back(row);
    }
  }
}

}  // namespace

bool add_epstein_fields(Record& record, bool flat) {
  const Complex s = exponent_of(record);
  if (has_basis(record)) {
    erase_epstein_fields(record);
    return add_lattice_zeta(record, s);
  }
  check_fresh(record, "wigner");
  const bool complex = s.imag() != 0;
  const bool derivatives = record.has("derivatives");
  std::optional<Form> direction;
  if (record.has("direction")) {
    const std::vector<double> values = record.reals("direction");
    if (values.size() != 3 || !derivatives)
      throw InputError("--direction takes L,M,N, and needs --derivatives");
    direction = {values[0], values[1], values[2]};
  }
  const EpsteinValues values = epstein_zeta(
      form_of(record), s,
      derivatives ? small_integer(record, "derivatives", 0, limits::kDerivatives) : 0, direction);
  erase_epstein_fields(record);
  record.set("s", s, complex);
  record.set("zeta", values.partials[0][0], complex);
  if (derivatives) record.set("partials", values.partials, complex);
  if (direction) record.set("directional", values.directional, complex);
  if (derivatives && !flat) mark_form(record);
  return true;
}

void add_wigner_fields(Record& record, WignerRequest request, std::optional<double> s) {
  if (!request.limits && !request.rule) request = {record.has("degree"), record.has("order")};
  if (has_basis(record)) {
    if (request.limits == request.rule)
      throw InputError("with a basis, give one of --degree D and --order P");
    if (s && record.has("s") && record.complex("s") != *s) erase_epstein_fields(record);
    if (s) record.set("s", *s, false);
    return add_lattice_limits(record, request.rule);
  }
  const Lattice lattice(form_of(record));
  const bool asked = request.limits || request.rule;
  if (!asked && !record.has("partials") && !record.has("zeta")) {
    throw InputError(
        "nothing to compute; give -s S --degree D, or --order P, or pipe in epstein --derivatives "
        "n");
  }
  std::vector<WignerLimits> entries = wigner_entries(record);
  if (record.has("partials") || !asked) merge_epstein(record, entries);
  if (s && record.has("s") && record.complex("s") != *s) erase_epstein_fields(record);
  if (s) record.set("s", *s, false);

  std::vector<WignerKey> keys;
  if (request.rule) keys = wigner_keys(take_rule(record));
  if (request.limits) {
    keys.push_back(
        {real_exponent_of(record), small_integer(record, "degree", 0, limits::kWignerDegree)});
  }
  std::erase_if(keys, [&](const WignerKey& key) {
    return std::any_of(entries.begin(), entries.end(),
                       [&](const WignerLimits& entry) { return entry.key == key; });
  });
  for (const WignerLimits& entry : wigner_limits(lattice, keys)) merge_entry(entries, entry);

  std::vector<Record> children(entries.size());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    children[k].set("s", entries[k].key.s);
    children[k].set("degree", entries[k].key.degree);
    children[k].set_reals("limits", to_double(entries[k].limits));
  }
  record.set_children("wigner", std::move(children));
  mark_form(record);
}

std::vector<Record> with_weights(Record record, const std::string& kernel) {
  std::vector<Record> results;
  if (record.has("line") && !record.has("E")) {
    add_line_weights(results.emplace_back(std::move(record)));
  } else if (has_basis(record)) {
    if (!kernel.empty())
      throw InputError("--kernel is for surfaces; with a basis, give --power or --log");
    add_lattice_weights(results.emplace_back(std::move(record)));
  } else if (kernel.empty() || kernel == "power") {
    add_terms(results.emplace_back(std::move(record)));
  } else {
    for (const Singularity singularity : kernel_singularities(kernel)) {
      Record& result = results.emplace_back(record);
      result.set("power", singularity.power);
      result.set("offset", singularity.offset);
      add_terms(result);
    }
  }
  return results;
}

std::vector<Record> limit_rows(const Record& record) {
  std::vector<Record> rows;
  Record row = flat_part(record);
  if (has_basis(record)) {
    append_lattice_limit_rows(record, row, rows);
    return rows;
  }
  for (const WignerLimits& entry : wigner_entries(record)) {
    row.set("s", entry.key.s);
    row.set("degree", entry.key.degree);
    for (int l = 0; l <= entry.key.degree; ++l) {
      row.set("l", l);
      row.set("limit", static_cast<double>(entry.limits[l]), false);
      rows.push_back(row);
    }
  }
  return rows;
}

std::vector<Record> weight_rows(const std::vector<Record>& records) {
  std::vector<Record> rows;
  for (const Record& record : records) {
    if (has_basis(record)) {
      append_lattice_weight_rows(record, flat_part(record), rows);
    } else {
      (record.has("terms") ? append_term_rows : append_line_rows)(record, rows);
    }
  }
  return rows;
}

}  // namespace zq
