#include "operators/plan.h"

#include <set>

#include "support/threads.h"

namespace zq {
namespace {

/// Either may be the shorter one, or empty.
void accumulate(Columns& sum, Complex factor, Columns term) {
  if (sum.values.empty() && factor == 1.0) return void(sum = std::move(term));
  sum.count = term.count;
  sum.values.resize(std::max(sum.values.size(), term.values.size()));
  term.values.resize(sum.values.size());
  sum.add(factor, term);
}

/// For an operator without traces.
Columns apply_transpose(const Operator& op, const Columns& y) {
  Columns sum;
  for (const Operator::Term& term : op.terms) {
    Columns part = term.maps.empty() ? y : term.maps.back()->apply_transpose(y);
    for (Index k = std::ssize(term.maps) - 2; k >= 0; --k)
      part = term.maps[k]->apply_transpose(part);
    accumulate(sum, term.factor, std::move(part));
  }
  return sum;
}

/// Writes the rows of a trace for some targets, from the transposed entries for each input.
void write_rows(const Pass& pass, std::span<const Columns> entries,
                const std::vector<Index>& places, Columns& matrix) {
  Columns rows;
  for (std::size_t input = 0; input < entries.size(); ++input)
    accumulate(rows, 1, apply_transpose(pass.densities[input], entries[input]));
  const Index components = entries[0].count / std::ssize(places);
  std::vector<Complex*> lines;
  for (const Index place : places) {
    for (Index c = 0; c < components; ++c) lines.push_back(matrix.row(place * components + c));
  }
  for (Index column = 0, end = std::min(rows.rows(), matrix.count); column < end; ++column) {
    for (Index k = 0; k < rows.count; ++k) lines[k][column] = rows.row(column)[k];
  }
}

std::vector<Kernel> kernels_for(const Pass& pass, const std::vector<Trace>& traces) {
  const Kernel& single = pass.kernels[0];
  if (pass.mix)
    return {single, make_kernel(single.signature.pde, "gradient", single.dimension,
                                {single.wavenumber, {}, {}, {}})};
  std::vector<Kernel> kernels;
  for (const Trace& trace : traces) {
    for (const Kernel& kernel : pass.kernels)
      kernels.push_back(trace.flux ? normal_derivative(kernel) : kernel);
  }
  return kernels;
}

Index channels_in(const Pass& pass) { return pass.mix ? pass.mix->channels : 1; }

}  // namespace

Columns combine(const Operator& op, const Columns& x, const Traces& traces) {
  Columns sum(x.count, {});
  for (const Operator::Term& term : op.terms) {
    const Columns& source = term.trace ? traces.at(*term.trace) : x;
    Columns part = term.maps.empty() ? source : term.maps.front()->apply(source);
    for (std::size_t k = 1; k < term.maps.size(); ++k) part = term.maps[k]->apply(part);
    accumulate(sum, term.factor, std::move(part));
  }
  return sum;
}

std::vector<Plan::Use> Plan::uses_of(const Operator& op) {
  std::set<Trace> traces;
  for (const Operator::Term& term : op.terms) {
    if (term.trace) traces.insert(*term.trace);
  }
  std::vector<Use> uses;
  for (const Trace& trace : traces) {
    if (uses.empty() || uses.back().traces[0].pass != trace.pass) uses.emplace_back();
    uses.back().traces.push_back(trace);
  }
  for (Use& use : uses) {
    const Pass& pass = use.pass();
    use.kernels = kernels_for(pass, use.traces);
    auto known = std::ranges::find_if(made_, [&](const auto& made) {
      const Pass& other = made.first.pass();
      return other.fixed_rule.has_value() == pass.fixed_rule.has_value() &&
             other.groups == pass.groups &&
             std::ranges::equal(made.first.kernels, use.kernels,
                                [](const Kernel& a, const Kernel& b) {
                                  return a.index == b.index && same_medium(a, b);
                                });
    });
    if (known == made_.end()) known = made_.emplace(made_.end(), use, sum_for(use, true));
    use.sum = known->second.get();
  }
  return uses;
}

std::unique_ptr<GroupedSum> Plan::sum_for(const Use& use, bool shares_rows) const {
  const Pass& pass = use.pass();
  OperatorSettings settings = settings_;
  if (pass.fixed_rule) settings.correction = {*pass.fixed_rule};
  settings.sum.columns *= channels_in(pass);
  settings.shares_rows = settings.shares_rows && shares_rows;
  return std::make_unique<GroupedSum>(boundary_, pass.groups, use.kernels, pass.kernels.size(),
                                      settings, nodes_);
}

std::vector<Columns> Plan::densities_of(const Pass& pass, const Columns& x) {
  std::vector<Columns> densities;
  densities.reserve(pass.densities.size());
  for (const Operator& density : pass.densities) densities.push_back(apply(density, x));
  return densities;
}

Traces Plan::traces(const Operator& op, const Columns& x, Plan& for_densities) {
  Traces traces;
  for (const Use& use : uses_of(op)) {
    const Pass& pass = use.pass();
    std::vector<Columns> densities = for_densities.densities_of(pass, x);
    densities[0].count *= channels_in(pass);
    std::vector<Columns> values = use.sum->apply(densities);
    if (pass.mix) values = {pass.mix->apply(values[0], values[1])};
    for (std::size_t k = 0; k < values.size(); ++k) traces[use.traces[k]] = std::move(values[k]);
  }
  return traces;
}

Potential Plan::potential(const Layers& layers, const Columns& x) {
  const Pass& pass = *layers.passes.at(0);
  return {pass.kernels, densities_of(pass, x)};
}

void Plan::add_matrices(const Use& use, Index size, Traces& matrices) const {
  const Pass& pass = use.pass();
  for (std::size_t k = 0; k < use.traces.size(); ++k) {
    matrices[use.traces[k]] = Columns::zeros(
        boundary_.rows() * (pass.mix ? pass.mix->results : use.sum->outputs()[k]), size);
  }
  const std::unique_ptr<GroupedSum> unshared =
      use.sum->shares_rows() ? sum_for(use, false) : nullptr;
  (unshared ? *unshared : *use.sum)
      .visit_entries([&](const std::vector<Index>& places, std::vector<Columns> entries) {
        if (pass.mix) entries = {pass.mix->transposed_entries(entries[0], entries[1])};
        const std::size_t inputs = pass.kernels.size();
        for (std::size_t k = 0; k < use.traces.size(); ++k)
          write_rows(pass, std::span(entries).subspan(k * inputs, inputs), places,
                     matrices.at(use.traces[k]));
      });
}

// The traces are assembled by rows. The rest of the operator then acts on some of their columns at
// a time, as it would on any others.
Columns Plan::assemble(const Operator& op, Index size) {
  constexpr Index kColumnsAPiece = 32;
  Traces matrices;
  for (const Use& use : uses_of(op)) add_matrices(use, size, matrices);
  // Each piece of the result can take the place of the trace that it came from.
  const bool in_place = !matrices.empty() && matrices.begin()->second.rows() == size;
  Columns apart = Columns::zeros(in_place ? 0 : size, size);
  Columns& matrix = in_place ? matrices.begin()->second : apart;
  parallel_pieces(size, kColumnsAPiece, [&](Range piece) {
    Columns units = Columns::zeros(size, piece.size());
    for (Index k = 0; k < piece.size(); ++k) units.row(piece.first + k)[k] = 1;
    Traces traces;
    for (const auto& [trace, whole] : matrices) traces[trace] = whole.columns_in(piece);
    matrix.set_columns(piece.first, combine(op, units, traces));
  });
  return std::move(matrix);
}

double Plan::cost(const Operator& op) {
  double total = 0;
  for (const Use& use : uses_of(op)) {
    total += use.sum->total(&CorrectedSum::cost);
    for (const Operator& density : use.pass().densities) total += cost(density);
  }
  return total;
}

Index Plan::kernel_count(const Operator& op) {
  Index count = 0;
  for (const Use& use : uses_of(op)) count += std::ssize(use.kernels);
  return count;
}

bool Plan::is_fast() const {
  return std::ranges::any_of(
      made_, [](const auto& made) { return made.second->total(&CorrectedSum::is_fast) > 0; });
}

double Plan::correction_seconds() const {
  double seconds = 0;
  for (const auto& [use, sum] : made_) seconds += sum->total(&CorrectedSum::correction_seconds);
  return seconds;
}

Index Plan::refined_rows() const {
  double rows = 0;
  for (const auto& [use, sum] : made_)
    rows = std::max(rows, sum->total(&CorrectedSum::refined_rows));
  return std::lround(rows);
}

}  // namespace zq
