#include "correction/refined/last_level.h"

#include <utility>

#include "correction/fixed/grid_checks.h"
#include "geometry/bodies/measures.h"

namespace zq {
namespace {

/// Beyond this many, round-off takes more than a level gains.
constexpr std::size_t kMostLevels = 30;

/// The rate comes from the last so many terms of the series, since any one may vanish by chance.
constexpr int kSeriesTerms = 3;
/// Term n is about n! c^n, so its n-th root grows like n. The power beyond 1 is a margin, which
/// fitted::kShapeErrorAPower is measured with.
constexpr double kRateGrowth = 1.2;

/// Up to this aspect, the compact rule's round-off is at most 20 times that of a double.
constexpr double kSquareEnough = 8;
/// Beyond it, round-off may take this share of the tolerance.
constexpr double kRoundOffShare = 0.1;

/// A curve's rate over its largest curvature between neighbours, which may miss the peak. It is
/// the margin that fitted::kShapeErrorOnCurves is measured with.
constexpr double kCurveRate = 1.5;
/// A guess at a surface's rate, over the turning of its normal. These only trade time, since the
/// series has the last word. The guess is milder on level 0, where success keeps a row short.
constexpr double kFineRate = 0.6;
constexpr double kOwnRate = 0.2;

/// The rate a step whose power `order` is the next term of the series behind a correction, from the
/// double layer's row sums at orders 3, 5, ...
double series_rate(std::span<const double> row_sums, double order) {
  double rate = 0;
  for (std::size_t k = row_sums.size() - kSeriesTerms; k < row_sums.size(); ++k) {
    const double increment = std::abs(row_sums[k] - (k == 0 ? 0 : row_sums[k - 1]));
    if (!std::isfinite(increment)) return std::numeric_limits<double>::infinity();
    const auto power = static_cast<double>(2 * k + 1);
    rate = std::max(rate, std::pow(increment, 1 / power) * std::pow(order / power, kRateGrowth));
  }
  return rate;
}

/// A node's steps over the distances between the grid's lines. The rings of a long body are skew to
/// its meridians and bend sharply, and the series then falls more slowly than its first terms by
/// about this factor. Tori have not shown that.
double skew_at(const Body& body, Index node) {
  if (!body.grid().sphere) return 1;
  const Vec3 along = body.tangents(0)[node];
  const Vec3 across = body.tangents(1)[node];
  return length(along) * length(across) / length(cross(along, across));
}

/// Calls visit(place in the stencil, point) for a stencil about the node, on the last level.
template <class Visit>
void for_each_point(const Stencil& stencil, const Telescope& telescope, TileCache& cache,
                    const Visit& visit) {
  const Telescope::Level& level = telescope.last();
  const Grid& fine = telescope.chart().body().grid();
  const std::array centre = level.node.tile->place(level.node.k);
  const std::array counts{Tile::count(fine, 0, level.depth[0]),
                          Tile::count(fine, 1, level.depth[1])};
  const Index span = Tile::span(fine, 0);
  TilePoint at;
  Index last_i = -2;
  Index last_j = -1;
  for (std::size_t k = 0; k < stencil.size(); ++k) {
    const Index i = centre[0] + stencil[k].mu;
    const Index j = centre[1] + stencil[k].nu;
    const std::array place{wrap(i, counts[0]), wrap(j, counts[1])};
    if (!fine.periodic && place != std::array{i, j}) continue;
    const bool next_in_line =
        place[0] == last_i + 1 && place[1] == last_j && (place[0] & (span - 1)) != 0;
    at = next_in_line ? TilePoint{at.tile, at.k + 1}
                      : cache.point(telescope.chart(), level.depth, place, level.shift);
    last_i = place[0];
    last_j = place[1];
    visit(static_cast<Index>(k), at);
  }
}

}  // namespace

struct LastLevel::Trial {
  NodeEnding* ending;
  /// Of the last series that was seen, per length.
  double rate = 0;
  /// Levels to go once it is accurate.
  int extra = 0;
  bool settled = false;
};

LastLevel::LastLevel(const Chart& chart, Index first_node, std::span<const Kernel> kernels,
                     const ZetaChoice& choice)
    : chart_(chart),
      first_node_(first_node),
      kernels_(kernels),
      kind_(choice.scheme),
      order_(*choice.order),
      row_sums_(chart.body().dimension() == 2 ? 0 : std::max(order_ / 2, kSeriesTerms)),
      scheme_(make_scheme(kind_, {&chart.body(), kernels, order_, row_sums_})),
      least_size_(least_size(scheme_->stencils(), chart.body().dimension())) {
  for (const Stencil& stencil : scheme_->stencils())
    placed_.emplace_back(stencil, chart.body().grid(), first_node);
}

double LastLevel::expected_error(const NodeEnding& ending, double rate) const {
  const ErrorModel& model = ending.telescope.model();
  const Telescope::Level& level = ending.telescope.last();
  return model.shape_error(rate * skew_at(chart_.body(), ending.node), level.longest_step()) +
         model.density_error(level.depth, level.longest_step());
}

// The zeta rule needs equal steps, and cells near enough to square for its round-off.
bool LastLevel::fits_between_poles(const NodeEnding& ending) const {
  const Telescope::Level& level = ending.telescope.last();
  if (!level.shift) return false;
  const Body& body = chart_.body();
  const Index j = level.node.tile->place(level.node.k)[1];
  const double aspect =
      std::ldexp(length(body.step(1, ending.node)) / length(body.step(0, ending.node)),
                 level.depth[0] - level.depth[1]);
  return 2 * std::min(j, Tile::count(body.grid(), 1, level.depth[1]) - 1 - j) > least_size_ &&
         (aspect < kSquareEnough || compact_round_off(least_size_, aspect) <
                                        kRoundOffShare * ending.telescope.model().tolerance());
}

// Decides from the shape and the density alone whether the last level is worth a correction.
bool LastLevel::promising(Trial& trial) const {
  NodeEnding& ending = *trial.ending;
  const Telescope::Level& level = ending.telescope.last();
  const Body& body = chart_.body();
  const double tolerance = ending.telescope.model().tolerance();
  ending.error = 1;
  // Only a level with a window adds the diagonal of the kernel's smooth part to a fine row.
  if (ending.telescope.open_levels().size() < (ending.refined() ? 2U : 1U)) return false;
  if (body.grid().sphere && !fits_between_poles(ending)) return false;
  if (!ending.refined()) {
    if (body.grid().nu < least_size_ || (body.dimension() == 3 && body.grid().nv < least_size_))
      return false;
    if (kind_ == Scheme::compact &&
        compact_round_off(least_size_, slenderness_at(body, ending.node)) > tolerance)
      return false;
  }
  if (expected_error(ending, trial.rate * level.longest_step()) > tolerance) return false;
  const std::optional<double> turning = ending.telescope.turning(body.normals()[ending.node]);
  if (!turning) return false;
  // A curve has no series to go by.
  const double rate = body.dimension() == 2
                          ? kCurveRate * ending.telescope.curvature() * level.longest_step()
                          : *turning * (ending.refined() ? kFineRate : kOwnRate);
  ending.error = expected_error(ending, rate);
  if (ending.error <= tolerance && body.grid().sphere &&
      ending.telescope.rings_turn_back(body.tangents(0)[ending.node]))
    ending.error = 1;
  return ending.error <= tolerance;
}

bool LastLevel::has_room(const std::vector<Trial*>& batch, const NodeEnding& next) const {
  if (batch.empty()) return true;
  if (!next.refined()) return next.node - batch.back()->ending->node < FineNodes::kMost;
  const Index nu = chart_.body().grid().nu;
  return batch.size() < FineNodes::kMost && batch[0]->ending->node / nu == next.node / nu;
}

void LastLevel::settle(std::span<NodeEnding> endings, const ErrorModel& model, int extra,
                       TileCache& cache) const {
  std::vector<Trial> trials;
  for (NodeEnding& ending : endings) {
    ending.telescope.aim_at_node(chart_, model, cache, ending.node);
    trials.push_back({.ending = &ending, .extra = extra});
  }
  while (!trials.empty()) {
    // Those that stay on level 0, and the others.
    std::array<std::vector<Trial*>, 2> batches;
    for (Trial& trial : trials) {
      Telescope& telescope = trial.ending->telescope;
      const auto at_bottom = [&] {
        return telescope.open_levels().size() >= kMostLevels || !telescope.can_deepen();
      };
      while (!promising(trial) && !at_bottom()) telescope.deepen();
      trial.settled = at_bottom();
      std::vector<Trial*>& batch = batches[trial.ending->refined() ? 1 : 0];
      if (!has_room(batch, *trial.ending)) compute(std::exchange(batch, {}), cache);
      batch.push_back(&trial);
    }
    for (const std::vector<Trial*>& batch : batches) {
      if (!batch.empty()) compute(batch, cache);
    }
    for (Trial& trial : trials) {
      trial.settled =
          trial.settled || (trial.ending->error <= model.tolerance() && trial.extra-- == 0);
      if (!trial.settled) trial.ending->telescope.deepen();
    }
    std::erase_if(trials, [](const Trial& trial) { return trial.settled; });
  }
}

void LastLevel::sample(const NodeEnding& ending, int lane, TileCache& cache,
                       FineNodes& nodes) const {
  const Body& body = chart_.body();
  const Telescope::Level& level = ending.telescope.last();
  for (int k = lane; k < FineNodes::kMost; ++k) {
    nodes.columns[k] = ending.node % body.grid().nu;
    for (int axis = 0; axis < 2; ++axis) nodes.fractions[axis][k] = fraction_at(level.depth[axis]);
    for (int axis = 0; axis < body.grid().axes(); ++axis)
      nodes.tangents[axis].set(nodes.index({}) + k,
                               nodes.fractions[axis][k] * body.tangents(axis)[ending.node]);
  }
  for_each_point(scheme_->samples(), ending.telescope, cache, [&](Index place, TilePoint at) {
    const Index index = nodes.index(scheme_->samples()[place]) + lane;
    const Vec3 normal = at.tile->normal_at(at.k);
    nodes.points.set(index, at.tile->point_at(at.k) - level.spot.from(*at.tile));
    nodes.normals.set(index, normal);
    nodes.weights[index] = at.tile->weight[at.k];
    if (body.dimension() == 3) return;
    const double speed = body.orientation() * nodes.weights[index] / body.grid().spacing[0];
    nodes.tangents[0].set(index, {-speed * normal[1], speed * normal[0], 0});
  });
}

// On level 0 the nodes between those of the batch are computed too, since they share its lanes.
void LastLevel::compute(std::span<Trial* const> batch, TileCache& cache) const {
  const NodeEnding& first = *batch.front()->ending;
  const Index rows =
      first.refined() ? std::ssize(batch) : batch.back()->ending->node + 1 - first.node;
  std::vector<std::vector<double>> values;
  std::vector<double> row_sums(rows * row_sums_);
  RowTargets targets{{}, row_sums.data()};
  for (std::size_t k = 0; k < kernels_.size(); ++k)
    targets.values.push_back(
        values.emplace_back(rows * placed_[k].size() * kernels_[k].block_size()).data());
  if (first.refined()) {
    FineNodes nodes(first.node / chart_.body().grid().nu, rows, stencil_reach(scheme_->samples()));
    for (int lane = 0; lane < rows; ++lane) sample(*batch[lane]->ending, lane, cache, nodes);
    scheme_->compute({.fine = &nodes}, targets);
  } else {
    scheme_->compute({.range = {first.node, first.node + rows}}, targets);
  }
  for (Index lane = 0; lane < std::ssize(batch); ++lane) {
    NodeEnding& ending = *batch[lane]->ending;
    const Index row = first.refined() ? lane : ending.node - first.node;
    ending.blocks.resize(kernels_.size());
    for (std::size_t k = 0; k < kernels_.size(); ++k) {
      const Index size = std::ssize(values[k]) / rows;
      ending.blocks[k].assign(values[k].begin() + row * size, values[k].begin() + (row + 1) * size);
    }
    if (row_sums_ == 0 || ending.error >= 1) continue;
    const double rate =
        series_rate(std::span(row_sums).subspan(row * row_sums_, row_sums_), order_);
    batch[lane]->rate = std::min(rate, 1.0) / ending.telescope.last().longest_step();
    ending.error = expected_error(ending, rate);
  }
}

void LastLevel::deliver(const NodeEnding& ending, std::size_t body, TileCache& cache,
                        Sink& sink) const {
  thread_local BlockRows row;
  thread_local std::vector<double> blocks;
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    if (!ending.refined()) {
      row.reset(BlockShape::of(kernels_[k]),
                {first_node_ + ending.node, first_node_ + ending.node + 1}, &placed_[k]);
      row.values = ending.blocks[k];
      sink.add(k, row);
      continue;
    }
    const Index size = kernels_[k].block_size();
    std::vector<const Tile*> tiles;
    blocks.clear();
    for_each_point(scheme_->stencils()[k], ending.telescope, cache, [&](Index place, TilePoint at) {
      const Index slot = std::find(tiles.begin(), tiles.end(), at.tile) - tiles.begin();
      if (slot == std::ssize(tiles)) {
        tiles.push_back(at.tile);
        blocks.resize(blocks.size() + size * Tile::kPoints);
      }
      for (Index n = 0; n < size; ++n)
        blocks[(slot * size + n) * Tile::kPoints + at.k] += ending.blocks[k][place * size + n];
    });
    for (Index slot = 0; slot < std::ssize(tiles); ++slot)
      sink.add(k, body, *tiles[slot], &blocks[slot * size * Tile::kPoints]);
  }
}

}  // namespace zq
