#include "files/matrices/supplied_weights.h"

#include <algorithm>

#include "correction/offer.h"
#include "files/weights/zeta_records.h"
#include "formats/json/record_stream.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

void check_form(const Record& record, const Body& geometry, Index node) {
  if (!record.has("E")) return;
  const Form given = form_of(record);
  const Form form = geometry.first_fundamental_form(node);
  const double mismatch = std::abs(given.E / form.E - 1) + std::abs(given.G / form.G - 1) +
                          std::abs(given.F - form.F) / std::sqrt(form.E * form.G);
  if (!(mismatch < 1e-9)) {
    throw InputError(
        "E, F, G are not those of {}; the records must be in node order, from discretize {} "
        "jsonl of this geometry",
        geometry.grid().describe(node), Setting::format);
  }
}

void append_weights(const Record& record, const std::vector<RuleTerm>& rule,
                    std::vector<double>& weights) {
  const std::vector<Record> terms = record.children("terms");
  if (terms.size() != rule.size()) {
    throw InputError("field 'terms' has {} entries, and the rule has {}", terms.size(),
                     rule.size());
  }
  for (const RuleTerm& term : rule) {
    const std::vector<double> values = terms[term.m].reals("weights");
    const Stencil stencil = diamond_stencil(term.k1, term.k2);
    const auto points = terms[term.m].real_lists("points");
    const auto same = [](Offset offset, const std::vector<double>& point) {
      return point.size() == 2 && point[0] == offset.mu && point[1] == offset.nu;
    };
    if (values.size() != stencil.size() ||
        !std::equal(stencil.begin(), stencil.end(), points.begin(), points.end(), same)) {
      throw InputError("term {} must have the {} points of U({}, {}) in order, and as many weights",
                       term.m, stencil.size(), term.k1, term.k2);
    }
    weights.insert(weights.end(), values.begin(), values.end());
  }
}

}  // namespace

SuppliedWeights read_supplied_weights(Input& input, const Boundary& boundary,
                                      const std::vector<Kernel>& kernels, int order) {
  const PhaseTimer timer(Phase::read);
  if (boundary.bodies().size() > 1 || !RuleOffer(boundary).fixed)
    throw InputError("supplied weights are for one torus or patch");
  const Body& geometry = boundary.bodies().front();
  const std::vector<Index> nodes = period_nodes(boundary);
  const std::vector<Singularity> wanted = singularities_of(kernels);
  SuppliedWeights supplied{wanted, std::vector<std::vector<double>>(wanted.size())};
  std::vector<Index> counts(wanted.size());
  RecordReader(input).for_each([&](const Record& record) {
    const RuleChoice choice = rule_of(record);
    const std::size_t k =
        std::find(wanted.begin(), wanted.end(), choice.singularity) - wanted.begin();
    if (k == wanted.size()) return;
    if (surface_order(choice.order) != order) {
      throw InputError("the weights have order {}, and {} is {}", choice.order, Setting::order,
                       order);
    }
    if (counts[k] == boundary.rows())
      throw InputError("more records than the geometry's {} nodes", boundary.rows());
    // Other periods keep their places, but need no weights.
    const Index node = nodes[counts[k]++];
    std::vector<double> weights;
    check_form(record, geometry, node);
    append_weights(record, surface_rule(order, choice.singularity), weights);
    supplied.weights[k].resize(node * weights.size());
    supplied.weights[k].insert(supplied.weights[k].end(), weights.begin(), weights.end());
  });
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    if (counts[k] == boundary.rows()) continue;
    throw InputError(
        "{} has {} records with power {} and offset {}, and the geometry has {} nodes; make them "
        "with stencil-weights {}",
        input.name(), counts[k], wanted[k].power, wanted[k].offset, boundary.rows(),
        Setting::kernel);
  }
  return supplied;
}

}  // namespace zq
