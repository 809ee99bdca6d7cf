#include "operators/mode_matrices.h"

#include <utility>

#include "support/dense_algebra.h"

namespace zq {
namespace {

/// A map with a longer row than this is not tried as one within each node.
constexpr Index kLongestLocalRow = 32;

bool has_short_rows(const SparseMap* map) {
  for (Index k = 0; k < map->rows(); ++k) {
    if (std::ssize(map->row(k)) > kLongestLocalRow) return false;
  }
  return true;
}

/// A term's maps on the first sector, if its rows there take nothing from the others.
std::optional<SparseMap> local_map(const Operator::Term& term, const Modes& from, const Modes& to) {
  const std::optional<SparseChain> chain = term.as_chain();
  if (!chain || !std::ranges::all_of(chain->maps, has_short_rows)) return std::nullopt;
  return to.within_sector({&*chain, 1}, from);
}

Columns unit_columns(Index rows, std::span<const Index> places) {
  Columns units = Columns::zeros(rows, std::ssize(places));
  for (Index k = 0; k < units.count; ++k) units.row(places[k])[k] = 1;
  return units;
}

/// A pattern of quantities, repeated to fill so many numbers.
Quantities filled(const Quantities& pattern, Index width) {
  Quantities all;
  for (; width > 0; width -= all.back()) all.push_back(pattern[all.size() % pattern.size()]);
  return all;
}

/// The vectors that a turn only multiplies by e^(i s angle), for s = -1, 0 and 1.
std::array<Components, 3> circular_vectors(const Rotation& frame) {
  std::array<Components, 3> all{};
  for (int c = 0; c < 3; ++c) {
    all[0][c] = Complex(frame[0][c], frame[1][c]) / std::numbers::sqrt2;
    all[1][c] = frame[2][c];
    all[2][c] = std::conj(all[0][c]);
  }
  return all;
}

}  // namespace

/// A mix sums the components of its vectors as scalars. In mode m of a vector, the part along the
/// circular vector s is mode m + s of those scalars. So this is a mix for each s, whose channels
/// are such parts.
struct ModeMatrices::CircularMix {
  CircularMix(const ChannelMix& mix, const Modes& channels, const Rotation& frame) {
    const std::array<Components, 3> circular = circular_vectors(frame);
    std::vector<Index> firsts(channels.sectors().size(), -1);
    std::vector<SparseMap::Entry> entries;
    for (const Range vector : channels.sectors().vectors()) {
      for (Index k = 0; k < 9; ++k) {
        entries.push_back(
            {vector.first + k / 3, vector.first + k % 3, std::conj(circular[k / 3][k % 3])});
        firsts[vector.first + k % 3] = vector.first;
      }
    }
    for (Index row = 0; row < std::ssize(firsts); ++row) {
      if (firsts[row] < 0) entries.push_back({row, row});
    }
    to_parts = {std::ssize(firsts), std::ssize(firsts), std::move(entries)};
    by_shift.fill({.channels = mix.channels, .results = mix.results});
    for (const ChannelMix::Term& term : mix.terms) {
      const Index first = firsts[term.channel];
      if (first < 0) by_shift[1].terms.push_back(term);
      for (Index s = 0; first >= 0 && s < 3; ++s) {
        if (const Complex part = circular[s][term.channel - first]; part != 0.0)
          by_shift[s].terms.push_back({term.result, first + s, term.axis, term.factor * part});
      }
    }
  }

  SparseMap to_parts = SparseMap::identity(0);
  std::array<ChannelMix, 3> by_shift;
};

/// The maps of some terms. Those that stay within each node are the same for all modes. The others,
/// such as means and filters, are found from their response to each row of the first sector.
struct ModeMatrices::Maps {
  /// They take a share's rows, which `spread` makes into a mode, and give the rows that are chosen.
  Maps(const Operator& op, const Modes& from, const Modes& to, const SparseMap& chosen,
       const std::function<SparseMap(Index share)>& spread) {
    std::vector<SparseMap::Entry> entries;
    Operator others;
    for (Operator::Term term : op.terms) {
      term.trace.reset();
      if (const std::optional<SparseMap> map = local_map(term, from, to)) {
        std::ranges::copy(map->entries(), std::back_inserter(entries));
      } else {
        others.terms.push_back(std::move(term));
      }
    }
    const SparseMap all =
        chosen * SparseMap(to.sectors().size(), from.sectors().size(), std::move(entries));
    for (Index half = 0; half < from.halves(); ++half) local.push_back(all * spread(half));
    if (others.terms.empty()) return;
    const Index order = from.sectors().count();
    Columns responses =
        combine(static_cast<double>(order) * others,
                unit_columns(from.sectors().size() * order, from.sectors().rows(0)), {});
    responses.values.resize(to.sectors().size() * order * responses.count);
    std::vector<Columns> modes = modes_of(to.sectors(), std::exchange(responses, {}));
    for (Index share = 0; share < from.shares(); ++share)
      dense.push_back(
          spread(share).apply_transpose(chosen.apply(modes[from.mode_of(share)]).transposed()));
  }

  [[nodiscard]] const SparseMap& local_of(Index share) const { return local[share % local.size()]; }

  /// By half.
  std::vector<SparseMap> local;
  /// By share, transposed.
  std::vector<Columns> dense;
};

/// One pass, with the terms that take its traces.
struct ModeMatrices::Branch {
  std::shared_ptr<const ModalSum> sum;
  std::vector<std::unique_ptr<ModeMatrices>> densities{};
  std::optional<CircularMix> mix{};
  /// By trace, the maps that follow it.
  std::vector<Maps> traces{};
};

ModeMatrices::ModeMatrices(Plan& plan, const Operator& op, const Modes& argument,
                           const Modes& result, const SparseMap& chosen)
    : argument_(argument), rows_(chosen.rows()) {
  const auto terms_of = [&](const std::optional<Trace>& trace) {
    Operator some = op;
    std::erase_if(some.terms, [&](const Operator::Term& term) { return term.trace != trace; });
    return some;
  };
  direct_ = std::make_unique<Maps>(terms_of(std::nullopt), argument, result, chosen,
                                   [&](Index share) { return argument.basis(share); });
  const Symmetry& symmetry = plan.symmetry();
  for (const Plan::Use& use : plan.uses_of(op)) {
    const Pass& pass = use.pass();
    const auto modes = [&](Index components, Index ChannelMix::*mixed) {
      return Modes(symmetry, pass.mix ? filled(pass.mix->quantities, (*pass.mix).*mixed)
                                      : Quantities{components});
    };
    Branch& branch = branches_.emplace_back(Branch{use.modal_sum});
    const Modes sources = modes(pass.kernels[0].signature.columns, &ChannelMix::channels);
    if (pass.mix) branch.mix.emplace(*pass.mix, sources, symmetry.frame());
    for (const Operator& density : pass.densities)
      branch.densities.push_back(std::make_unique<ModeMatrices>(
          plan, density, argument, sources,
          branch.mix ? branch.mix->to_parts : SparseMap::identity(sources.sectors().size())));
    for (const Trace& trace : use.traces) {
      const Modes own =
          modes(use.kernels[branch.traces.size() * pass.kernels.size()].signature.rows,
                &ChannelMix::results);
      branch.traces.emplace_back(terms_of(trace), own, result, chosen, [&](Index share) {
        const SparseMap whole = own.unfolding(share);
        return pass.mix ? whole * pass.mix->by_target(whole.columns() / pass.mix->results) : whole;
      });
    }
  }
}

ModeMatrices::~ModeMatrices() = default;

void ModeMatrices::add_pulled_back(Index share, const Columns& entries, Columns& sum) const {
  if (!branches_.empty() || !direct_->dense.empty())
    return add_transposed_product(matrix(share), entries, sum);
  direct_->local_of(share).add_transposed_product(entries, sum);
}

Columns ModeMatrices::matrix(Index share) const {
  const Index mode = argument_.mode_of(share);
  const Index size = std::ssize(argument_.kept());
  Columns all =
      direct_->dense.empty() ? Columns::zeros(rows_, size) : direct_->dense[share].transposed();
  direct_->local_of(share).add_to(all);
  for (const Branch& branch : branches_) {
    std::size_t kernel = 0;
    for (const Maps& maps : branch.traces) {
      Columns trace = Columns::zeros(size, maps.local_of(share).columns());
      if (branch.mix) {
        Columns mixed;
        for (Index s = 0; s < 3; ++s)
          branch.mix->by_shift[s].add_transposed_entries(
              branch.sum->entries(0, mode + s - 1), branch.sum->entries(1, mode + s - 1), mixed);
        branch.densities[0]->add_pulled_back(share, mixed, trace);
      } else {
        for (const std::unique_ptr<ModeMatrices>& density : branch.densities)
          density->add_pulled_back(share, branch.sum->entries(kernel++, mode), trace);
      }
      trace = trace.transposed();
      maps.local_of(share).add_product(trace, all);
      if (!maps.dense.empty()) add_transposed_product(maps.dense[share], trace, all);
    }
  }
  return all;
}

}  // namespace zq
