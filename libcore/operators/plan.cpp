#include "operators/plan.h"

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
  std::vector<Complex*> lines(entries[0].count);
  for (Index k = 0; k < std::ssize(places); ++k) {
    for (Index c = 0; c < components; ++c)
      lines[pass.mix ? c * std::ssize(places) + k : k * components + c] =
          matrix.row(places[k] * components + c);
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

// In the order of the terms, so that sums over them do not depend on where the passes are stored.
std::vector<Plan::Use> Plan::passes_of(const Operator& op) {
  std::vector<Use> uses;
  for (const Operator::Term& term : op.terms) {
    if (!term.trace) continue;
    const Trace& trace = *term.trace;
    auto use =
        std::ranges::find(uses, trace.pass, [](const Use& each) { return each.traces[0].pass; });
    if (use == uses.end()) use = uses.emplace(uses.end());
    if (std::ranges::count(use->traces, trace) == 0)
      use->traces.insert(trace.flux ? use->traces.end() : use->traces.begin(), trace);
  }
  for (Use& use : uses) use.kernels = kernels_for(use.pass(), use.traces);
  return uses;
}

std::vector<Plan::Use> Plan::uses_of(const Operator& op) {
  std::vector<Use> uses = passes_of(op);
  for (Use& use : uses) {
    const Pass& pass = use.pass();
    auto known = std::ranges::find_if(made_, [&](const Use& made) {
      return made.pass().fixed_rule.has_value() == pass.fixed_rule.has_value() &&
             made.pass().groups == pass.groups &&
             std::ranges::equal(made.kernels, use.kernels, [](const Kernel& a, const Kernel& b) {
               return a.index == b.index && same_medium(a, b);
             });
    });
    if (known == made_.end()) known = made_.insert(made_.end(), with_sum(use, true));
    use.sum = known->sum;
    use.modal_sum = known->modal_sum;
  }
  return uses;
}

Plan::Use Plan::with_sum(Use use, bool shares_rows) const {
  const Pass& pass = use.pass();
  OperatorSettings settings = settings_;
  if (pass.fixed_rule) settings.correction = {*pass.fixed_rule};
  settings.sum.columns *= use.channels();
  settings.shares_rows = settings.shares_rows && shares_rows;
  if (symmetry_.order() > 1) {
    use.modal_sum = std::make_shared<ModalSum>(symmetry_, pass.groups, use.kernels,
                                               pass.kernels.size(), settings);
  } else {
    use.sum = std::make_shared<GroupedSum>(boundary(), pass.groups, use.kernels,
                                           pass.kernels.size(), settings, nodes_);
  }
  return use;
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
    densities[0].count *= use.channels();
    std::vector<Columns> values =
        use.sum ? use.sum->apply(densities) : use.modal_sum->apply(densities);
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
        boundary().rows() * (pass.mix ? pass.mix->results : use.sum->outputs()[k]), size);
  }
  (use.sum->shares_rows() ? with_sum(use, false) : use)
      .sum->visit_entries([&](const std::vector<Index>& places, std::vector<Columns> entries) {
        if (pass.mix) {
          Columns mixed;
          pass.mix->add_transposed_entries(entries[0], entries[1], mixed);
          entries = {std::move(mixed)};
        }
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

bool Plan::is_fast() const {
  return std::ranges::any_of(
      made_, [](const Use& use) { return use.sum && use.sum->total(&CorrectedSum::is_fast) > 0; });
}

double Plan::correction_seconds() const {
  double seconds = 0;
  for (const Use& use : made_)
    seconds += use.sum ? use.sum->total(&CorrectedSum::correction_seconds)
                       : use.modal_sum->correction_seconds();
  return seconds;
}

Index Plan::refined_rows() const {
  Index rows = 0;
  for (const Use& use : made_)
    rows = std::max(rows, use.sum ? std::lround(use.sum->total(&CorrectedSum::refined_rows))
                                  : use.modal_sum->refined_rows());
  return rows;
}

}  // namespace zq
