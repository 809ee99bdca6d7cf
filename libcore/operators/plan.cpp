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

/// Writes the rows of a pass's traces for one piece of the targets.
void assemble_piece(const CorrectedSum& sum, Index piece, std::span<const Trace> traces,
                    Traces& matrices) {
  const std::vector<Columns> entries = sum.transposed_entries(piece);
  const Index inputs = sum.group().inputs();
  for (Index output = 0; output < std::ssize(traces); ++output) {
    Columns rows;
    for (Index input = 0; input < inputs; ++input) {
      accumulate(
          rows, 1,
          apply_transpose(traces[output].pass->densities[input], entries[output * inputs + input]));
    }
    Columns& matrix = matrices.at(traces[output]);
    const Index components = sum.group().at(output, 0).signature.rows;
    std::vector<Complex*> lines;
    for (const Index place : sum.places_of(piece)) {
      for (Index c = 0; c < components; ++c) lines.push_back(matrix.row(place * components + c));
    }
    for (Index column = 0, end = std::min(rows.rows(), matrix.count); column < end; ++column) {
      for (Index k = 0; k < rows.count; ++k) lines[k][column] = rows.row(column)[k];
    }
  }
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
    const Pass& pass = *use.traces[0].pass;
    std::vector<Kernel> kernels;
    for (const Trace& trace : use.traces) {
      for (const Kernel& kernel : pass.kernels)
        kernels.push_back(trace.flux ? normal_derivative(kernel) : kernel);
    }
    auto known = std::ranges::find_if(made_, [&](const Made& made) {
      return made.fixed == pass.fixed_rule.has_value() &&
             std::ranges::equal(made.kernels, kernels, [](const Kernel& a, const Kernel& b) {
               return a.index == b.index && same_medium(a, b);
             });
    });
    if (known == made_.end()) {
      OperatorSettings settings = settings_;
      settings.correction = pass.fixed_rule.value_or(settings.correction);
      known = made_.insert(made_.end(),
                           {kernels, pass.fixed_rule.has_value(),
                            std::make_unique<CorrectedSum>(boundary_, kernels, settings, nodes_)});
    }
    use.sum = known->sum.get();
  }
  return uses;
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
    std::vector<Columns> values =
        use.sum->apply(for_densities.densities_of(*use.traces[0].pass, x));
    for (std::size_t k = 0; k < values.size(); ++k) traces[use.traces[k]] = std::move(values[k]);
  }
  return traces;
}

Potential Plan::potential(const Layers& layers, const Columns& x) {
  const Pass& pass = *layers.passes.at(0);
  return {pass.kernels, densities_of(pass, x)};
}

// The traces are assembled by rows. The rest of the operator then acts on some of their columns at
// a time, as it would on any others.
Columns Plan::assemble(const Operator& op, Index size) {
  constexpr Index kColumnsAPiece = 32;
  Traces matrices;
  for (const Use& use : uses_of(op)) {
    for (Index k = 0; k < std::ssize(use.traces); ++k) {
      matrices[use.traces[k]] =
          Columns::zeros(boundary_.rows() * use.sum->group().at(k, 0).signature.rows, size);
    }
    parallel_for(use.sum->pieces(),
                 [&](Index piece) { assemble_piece(*use.sum, piece, use.traces, matrices); });
  }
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
    total += use.sum->cost();
    for (const Operator& density : use.traces[0].pass->densities) total += cost(density);
  }
  return total;
}

Index Plan::kernel_count(const Operator& op) {
  Index count = 0;
  for (const Use& use : uses_of(op)) count += std::ssize(use.sum->group().kernels());
  return count;
}

bool Plan::is_fast() const {
  return std::ranges::any_of(made_, [](const Made& made) { return made.sum->is_fast(); });
}

double Plan::correction_seconds() const {
  double seconds = 0;
  for (const Made& made : made_) seconds += made.sum->correction_seconds();
  return seconds;
}

Index Plan::refined_rows() const {
  Index rows = 0;
  for (const Made& made : made_) rows = std::max(rows, made.sum->refined_rows());
  return rows;
}

}  // namespace zq
