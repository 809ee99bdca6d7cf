#include "correction/correction.h"

#include <algorithm>

#include "geometry/measures.h"
#include "rules/line_rule.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/messages.h"
#include "support/progress.h"
#include "support/threads.h"

namespace zq {

const std::vector<std::string>& scheme_names() {
  static const std::vector<std::string> names{"unified", "compact", "alternating", "auto"};
  return names;
}

CorrectionSettings CorrectionSettings::resolved(int dimension) const {
  CorrectionSettings result = *this;
  if (scheme == Scheme::automatic)
    result.scheme = dimension == 2 ? Scheme::unified : Scheme::compact;
  if (dimension == 2) {
    if (scheme == Scheme::compact)
      throw InputError("--scheme compact is for surfaces; on a curve use unified or alternating");
    result.order = order.value_or(kDefaultCurveOrder);
    check_curve_order(*result.order);
  } else {
    if (scheme == Scheme::alternating)
      throw InputError("--scheme alternating is for curves; on a surface use unified or compact");
    result.order = surface_order(order.value_or(kDefaultSurfaceOrder));
  }
  return result;
}

Correction::Correction(const Body& body, std::vector<Kernel> kernels,
                       const CorrectionSettings& settings)
    : body_(body), kernels_(std::move(kernels)), settings_(settings.resolved(body.dimension())) {
  if (body.dimension() == 3 && settings.check_divergence)
    row_sums_ = row_sums_for(*settings_.order);
  if (settings_.scheme == Scheme::unified)
    edge_margin_ = stencil_reach(rule_stencil(surface_rule(2 * row_sums_ + 1, kProbe))).mu;
  scheme_ = make_scheme(*settings_.order, row_sums_, settings.supplied);
  check_size();
  check_wavelength();
  if (settings_.scheme == Scheme::compact) check_round_off();
}

std::unique_ptr<RowScheme> Correction::make_scheme(int order, int row_sums,
                                                   const SuppliedWeights* supplied) const {
  const SchemeRequest request{&body_, kernels_, order, row_sums, supplied};
  if (body_.dimension() == 2) return curve_scheme(request, settings_.scheme == Scheme::alternating);
  return settings_.scheme == Scheme::compact ? compact_scheme(request) : unified_scheme(request);
}

void Correction::check_size() const {
  const Grid& grid = body_.grid();
  Index least = 0;
  for (const Stencil& stencil : scheme_->stencils()) {
    if (stencil.empty()) continue;
    least = std::max<Index>(
        least, grid.dimension == 2 ? std::ssize(stencil) : 2 * stencil_reach(stencil).mu + 1);
  }
  if (grid.nu < least || (grid.dimension == 3 && grid.nv < least)) {
    throw InputError(
        "size {} is too small for the stencil of order {}; the least size is {}. Refine the grid "
        "or lower --order",
        grid.size().text(), *settings_.order, Size{least, grid.dimension == 2 ? 0 : least}.text());
  }
}

void Correction::check_wavelength() const {
  constexpr double kFewest = 3.5;
  const Complex wavenumber = wavenumber_of(kernels_);
  if (wavenumber == 0.0) return;
  const double per_wavelength = 2 * kPi / (std::abs(wavenumber) * body_.longest_step());
  // Below this, the growing exponential in cos(k r) could overflow within a stencil.
  if (per_wavelength < 0.4) {
    throw InputError(
        "the grid has only {:.2g} nodes a wavelength, which gives no digits at all; refine it "
        "{:.3g} times or lower --wavenumber",
        per_wavelength, std::ceil(kFewest / per_wavelength));
  }
  if (per_wavelength < kFewest) {
    warn(
        "the grid has only {:.2g} nodes a wavelength at its longest step, and needs at least {}; "
        "refine it or lower --wavenumber",
        per_wavelength, kFewest);
  }
}

// The long steps set the size of the error, and the short ones that of the differences which
// correct it. Differences of degree L then amplify round-off by about (slenderness / 2 pi)^L.
void Correction::check_round_off() const {
  int degree = 0;
  for (const Stencil& stencil : scheme_->stencils())
    degree = std::max(degree, 2 * stencil_reach(stencil).mu);
  if (degree < 4) return;
  const double slenderness = largest_slenderness(body_);
  const double error = 1e-16 * std::pow(slenderness / (2 * kPi), degree);
  if (error < 1e-8) return;
  warn(
      "some cells are {:.0f} times longer than wide, so at order {} round-off may reach {:.0e}; "
      "make them squarer, as discretize --size N does, or lower --order",
      slenderness, *settings_.order, error);
}

Index Correction::row_size(std::size_t kernel) const {
  return std::ssize(stencil(kernel)) * kernels_[kernel].block_size();
}

Index Correction::nodes_within(Index numbers) const {
  Index per_node = 1;
  for (std::size_t k = 0; k < kernels_.size(); ++k) per_node += row_size(k);
  return numbers / per_node;
}

bool Correction::judged(Index node) const {
  const Grid& grid = body_.grid();
  return grid.periodic || grid.steps_to_edge(node) >= edge_margin_;
}

void Correction::compute(Range nodes, RowBlock& block) const {
  block.nodes = nodes;
  block.values.resize(kernels_.size());
  block.row_sums.resize(nodes.size() * row_sums_);
  RowTargets targets{{}, block.row_sums.data()};
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    block.values[k].resize(nodes.size() * row_size(k));
    targets.values.push_back(block.values[k].data());
  }
  scheme_->compute(nodes, targets);

  block.divergence = {};
  for (Index node = nodes.first; row_sums_ > 0 && node < nodes.last; ++node) {
    const auto sums =
        std::span(block.row_sums).subspan((node - nodes.first) * row_sums_, row_sums_);
    const Verdict verdict = judged(node) ? judge_series(sums) : Verdict{};
    block.divergence.add(node, verdict);
    if (settings_.adaptive && verdict.excess != 0 && verdict.best_order < *settings_.order)
      lower_order(node, verdict.best_order, block);
  }
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    const Index bad = first_non_finite(block.values[k]);
    if (bad < 0) continue;
    throw NotReached(
        "the correction of {} at {} is not finite; check the geometry there for repeated points, "
        "and the scale of the parameters",
        kernels_[k].name, body_.grid().describe(nodes.first + bad / row_size(k)));
  }
}

void Correction::lower_order(Index node, int order, RowBlock& block) const {
  const RowScheme* lower = nullptr;
  {
    const std::lock_guard lock(lower_mutex_);
    std::unique_ptr<RowScheme>& entry = lower_schemes_[order];
    if (!entry) entry = make_scheme(order, 0, nullptr);
    lower = entry.get();
  }
  std::vector<std::vector<double>> rows(kernels_.size());
  RowTargets targets;
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    rows[k].resize(row_size(k));
    targets.values.push_back(rows[k].data());
  }
  lower->compute({node, node + 1}, targets);
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    double* const row = block.values[k].data() + (node - block.nodes.first) * row_size(k);
    std::fill_n(row, row_size(k), 0.0);
    const Index size = kernels_[k].block_size();
    const double* from = rows[k].data();
    for (const Offset offset : lower->stencils()[k]) {
      std::copy_n(from, size, row + position_in(stencil(k), offset) * size);
      from += size;
    }
  }
}

void Correction::stream(Range nodes, const std::function<void(const RowBlock&)>& process,
                        const std::function<void()>& deliver, Index largest_block) const {
  // About a megabyte of values, in whole vectors.
  const Index piece = std::min(largest_block, 8 * std::clamp<Index>(nodes_within(1 << 14), 1, 256));
  const Index count = ceil_div(nodes.size(), piece);

  std::vector<RowBlock> blocks(thread_count());
  std::vector<DivergenceReport> reports(count);
  Progress progress("corrections", nodes.size());
  const auto produce = [&](Index i) {
    RowBlock& block = blocks[thread_number()];
    compute(piece_of(nodes, piece, i), block);
    reports[i] = block.divergence;
    process(block);
    progress.advance(block.nodes.size());
  };
  if (deliver) {
    parallel_in_order(count, produce, [&](Index) { deliver(); });
  } else {
    parallel_for(count, produce);
  }
  DivergenceReport total;
  for (const DivergenceReport& report : reports) total.merge(report);
  warn_of(total);
}

void Correction::warn_of(const DivergenceReport& report) const {
  report.warn_user(body_.grid(), *settings_.order, settings_.adaptive);
}

}  // namespace zq
