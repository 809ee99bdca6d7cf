#include "solve/inverse.h"

#include "operators/mode_matrices.h"
#include "solve/gmres.h"
#include "support/dense_algebra.h"
#include "support/fields.h"
#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

Columns solved_by(const Factorisation& factors, Columns x) {
  return factors.singular() ? std::move(x) : factors.solve(std::move(x));
}

class DenseFactors final : public Inverse {
 public:
  explicit DenseFactors(Columns matrix) : factors_(std::move(matrix)) {}

  Columns solve(Columns x, std::span<const double>) override {
    return solved_by(factors_, std::move(x));
  }

 private:
  Factorisation factors_;
};

class ModeFactors final : public Inverse {
 public:
  ModeFactors(Plan& plan, const System& system, const Operator& matrix, bool real)
      : modes_(modes_of_unknown(plan.symmetry(), system)),
        matrices_(plan, matrix, modes_, modes_, modes_.keeping()),
        real_(real),
        factors_(modes_.shares()),
        room_(static_cast<Index>(kMostFactorEntries / std::pow(modes_.kept().size(), 2))) {}

  // Shares that have no room are factorised again for each solve.
  Columns solve(Columns x, std::span<const double> negligible) override {
    std::vector<Columns> shares = modes_.split(x);
    std::vector<Index> held;
    std::vector<char> kept;
    for (Index share = 0; share < modes_.shares(); ++share) {
      if (!factors_[share] && !matters(shares[share], negligible)) {
        shares[share] = {};
        continue;
      }
      held.push_back(share);
      kept.push_back(factors_[share] || room_-- > 0 ? 1 : 0);
    }
    Progress progress("modes", std::ssize(held));
    parallel_for(std::ssize(held), [&](Index k) {
      std::optional<Factorisation>& factors = factors_[held[k]];
      if (!factors) factors.emplace(matrix_of(held[k]));
      shares[held[k]] = solved_by(*factors, std::move(shares[held[k]]));
      if (kept[k] == 0) factors.reset();
      progress.advance(1);
    });
    Columns solution = modes_.joined(shares, x.count);
    if (real_ && is_real(x.values)) solution.values = real_part(std::move(solution.values));
    return solution;
  }

 private:
  /// A share's numbers stand for up to twice as many in each sector, and all shares add up.
  [[nodiscard]] bool matters(const Columns& share, std::span<const double> negligible) const {
    if (negligible.empty()) return true;
    const double weight =
        std::sqrt(4.0 * static_cast<double>(modes_.sectors().count() * modes_.shares()));
    const std::vector<double> norms = norms_of(share);
    for (std::size_t c = 0; c < norms.size(); ++c) {
      if (!(weight * norms[c] <= negligible[c % negligible.size()])) return true;
    }
    return false;
  }

  // Rows on the equator hold numbers of the other half too. Those get the equation x = 0.
  [[nodiscard]] Columns matrix_of(Index share) const {
    Columns matrix = matrices_.matrix(share);
    const std::vector<Index>& kept = modes_.kept();
    for (Index k = 0; k < matrix.count; ++k) matrix.row(k)[k] += 1;
    for (const SparseMap::Entry& entry : modes_.basis(share).entries()) {
      if (const auto at = std::ranges::lower_bound(kept, entry.row);
          at != kept.end() && *at == entry.row)
        matrix.row(at - kept.begin())[entry.column] -= entry.value;
    }
    return matrix;
  }

  Modes modes_;
  ModeMatrices matrices_;
  bool real_;
  std::vector<std::optional<Factorisation>> factors_;
  /// For so many more of them.
  Index room_;
};

class BodyBlocks final : public Inverse {
 public:
  explicit BodyBlocks(std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> classes)
      : classes_(std::move(classes)) {}

  Columns solve(Columns x, std::span<const double>) override {
    for (const auto& [rows, inverse] : classes_) {
      Columns own = rows.gathered(x);
      for (Index copy = 0; copy < rows.count(); ++copy) {
        for (const Index row : rows.rows(copy)) std::fill_n(x.row(row), x.count, 0);
      }
      rows.add_scattered(inverse->solve(std::move(own), {}), {0, rows.count()}, x);
    }
    return x;
  }

 private:
  std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> classes_;
};

}  // namespace

Modes modes_of_unknown(const Symmetry& symmetry, const System& system) {
  std::vector<VectorPart> parts;
  for (const Space::Block& block : system.space.unknown_blocks())
    parts.push_back({block.bodies, {block.components}});
  std::vector<SparseChain> parity;
  for (const Operator::Term& term : system.parity.terms) parity.push_back(term.as_chain().value());
  return {symmetry, parts, parity};
}

std::unique_ptr<Inverse> factors_of(Plan& plan, const System& system, const Operator& matrix,
                                    bool real) {
  if (plan.symmetry().order() == 1)
    return std::make_unique<DenseFactors>(plan.assemble(matrix, system.space.unknowns()));
  return std::make_unique<ModeFactors>(plan, system, matrix, real);
}

std::unique_ptr<Inverse> blocks_of(
    std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> classes) {
  return std::make_unique<BodyBlocks>(std::move(classes));
}

}  // namespace zq
