#include "operators/refined_sum.h"

#include "operators/stand_ins.h"
#include "summation/fmm/octree.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

/// A thread drops its tiles when it holds this many, which is about 5 MB.
constexpr Index kMostTiles = 1000;
/// So many columns of densities take as much memory as a tile's geometry.
constexpr Index kColumnsATile = 4;

RefinedSum::Result blank_result(Columns values, Index places) {
  const Index columns = values.count;
  return {std::move(values), std::vector<char>(places), std::vector<double>(places),
          std::vector<double>(places), std::vector<double>(columns)};
}

void raise_to(std::vector<double>& sizes, double factor, const std::vector<double>& others) {
  for (std::size_t c = 0; c < others.size(); ++c) sizes[c] = std::max(sizes[c], factor * others[c]);
}

}  // namespace

Places Places::select(const std::vector<Index>& indices) const {
  Places chosen{.points = points.select(indices), .sides = sides, .on_boundary = on_boundary};
  for (std::size_t k = 0; !nodes.empty() && k < indices.size(); ++k)
    chosen.nodes.push_back(nodes[indices[k]]);
  return chosen;
}

RefinedSum::RefinedSum(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
                       double tolerance, const std::optional<ZetaChoice>& last_level)
    : boundary_(atlas->boundary),
      grid_(atlas, densities, tolerance, !last_level || boundary_.bodies().size() > 1),
      rule_(grid_.atlas, densities.kernels, grid_.demand, last_level),
      densities_(grid_, rule_.kernels()) {}

void RefinedSum::tighten(double tolerance) {
  grid_.demand.tolerance = tolerance;
  rule_ = rule_.with(grid_.demand);
}

Columns RefinedSum::strictly_at(const Places& places) const {
  return at(rule_.with({grid_.demand.tolerance / kStricter, grid_.demand.densities, 1}), places,
            {Summation::direct})
      .values;
}

RefinedSum::Result RefinedSum::at(const LocalRule& rule, const Places& places,
                                  const SumSettings& sum) const {
  Result result = places.nodes.empty() ? at_points(rule, places, sum)
                  : grid_.holds_nodes
                      ? at_nodes(rule, places.nodes, sum)
                      : at_points(rule,
                                  {.points = nodes_as_targets(boundary_, places.nodes).cloud,
                                   .on_boundary = true},
                                  sum);
  result.values.scale(grid_.scales);
  for (std::size_t c = 0; c < grid_.scales.size(); ++c) result.graded_sizes[c] *= grid_.scales[c];
  result.unfinished += grid_.unfinished;
  return result;
}

RefinedSum::Result RefinedSum::plain_sum(Targets targets, SumSettings sum) const {
  const Index count = targets.cloud.size();
  sum.columns = densities_.columns();
  const KernelSum plain(rule_.kernels(), sources_of(grid_.atlas->boundary), std::move(targets),
                        sum);
  Result result = blank_result(std::move(plain.apply(grid_.densities)[0]), count);
  result.fast = plain.is_fast();
  return result;
}

RefinedSum::Result RefinedSum::at_nodes(const LocalRule& rule, const std::vector<Index>& nodes,
                                        const SumSettings& sum) const {
  std::vector<Index> working(nodes.size());
  std::ranges::transform(nodes, working.begin(),
                         [&](Index node) { return grid_.node_of(boundary_, node); });
  Result result = plain_sum(nodes_as_targets(grid_.atlas->boundary, working), sum);
  const Index rows = rule.kernels()[0].signature.rows * densities_.columns();
  const std::vector<std::vector<Index>> groups = node_groups(boundary_, nodes);
  std::vector<std::vector<double>> graded_sizes(groups.size());
  Progress progress("corrections", std::ssize(groups));
  parallel_for(std::ssize(groups), [&](Index g) {
    std::vector<Index> own;
    for (const Index place : groups[g]) own.push_back(working[place]);
    TileCache cache;
    ValueSink sink(densities_);
    const std::vector<LocalRule::Outcome> outcomes = rule.correct_nodes(own, cache, sink);
    for (Index k = 0; k < std::ssize(own); ++k) {
      const Index place = groups[g][k];
      for (Index row = 0; row < rows; ++row)
        result.values.values[place * rows + row] += sink.values()[k * rows + row];
      result.refined[place] = outcomes[k].refined ? 1 : 0;
      result.suspicion[place] = outcomes[k].error;
      result.depths[place] = outcomes[k].depth;
    }
    graded_sizes[g] = sink.graded_sizes();
    progress.advance(1);
  });
  for (const std::vector<double>& sizes : graded_sizes) raise_to(result.graded_sizes, 1, sizes);
  if (const double worst = std::ranges::max(result.suspicion); worst > grid_.demand.tolerance)
    result.unfinished = std::min(worst, 1.0);
  return result;
}

RefinedSum::Result RefinedSum::at_points(const LocalRule& rule, const Places& places,
                                         const SumSettings& sum) const {
  const Cloud& targets = places.points;
  const Index count = targets.size();
  const Index rows = rule.kernels()[0].signature.rows * densities_.columns();
  Result result = blank_result({densities_.columns(), Field(count * rows)}, count);
  if (count == 0) return result;

  // For each piece of the targets, what the plain sum has to add.
  struct Part {
    Index target;
    StandIn stand_in;
    LocalRule::Outcome outcome;
    Field correction;
    std::vector<double> graded_sizes;
  };
  constexpr Index kPiece = 64;
  std::vector<std::vector<Part>> terms(ceil_div(count, kPiece));
  // Neighbours in space share tiles.
  const std::vector<Index> order =
      Octree(targets.points, RootCube::around(targets.points, targets.points)).order();
  Progress progress("near targets", count);
  parallel_for(std::ssize(terms), [&](Index piece) {
    TileCache cache;
    const Range range = piece_of({0, count}, kPiece, piece);
    for (const Index target : std::span(order).subspan(range.first, range.size())) {
      if (cache.size() * ceil_div(densities_.columns(), kColumnsATile) > kMostTiles) cache.clear();
      const std::vector<StandIn> stand_ins =
          located([&] { return fmt::format("target {}", target + 1); },
                  [&] { return stand_ins_for(rule, places, target, cache); });
      for (const StandIn& stand_in : stand_ins) {
        ValueSink sink(densities_);
        const LocalRule::Outcome outcome = rule.correct_point(stand_in.target, cache, sink);
        terms[piece].push_back({target, stand_in, outcome,
                                outcome.refined ? sink.values() : Field(),
                                outcome.refined ? sink.graded_sizes() : std::vector<double>()});
      }
    }
    progress.advance(range.size());
  });

  std::vector<Part> all_terms;
  for (std::vector<Part>& piece : terms) std::ranges::move(piece, std::back_inserter(all_terms));
  Targets all;
  for (const Part& term : all_terms) {
    all.cloud.points.push_back(term.stand_in.target.point.rounded());
    if (!targets.normals.empty()) all.cloud.normals.push_back(targets.normals[term.target]);
    all.punctures.push_back(static_cast<double>(term.outcome.puncture));
  }
  const Result sums = plain_sum(std::move(all), sum);
  result.fast = sums.fast;
  const Complex* next = sums.values.row(0);
  Field last_terms(count);
  for (const Part& term : all_terms) {
    for (Index row = 0; row < rows; ++row) {
      const Complex value = *next++ + (term.correction.empty() ? 0 : term.correction[row]);
      result.values.values[term.target * rows + row] += term.stand_in.weight * value;
      last_terms[term.target] += term.stand_in.last_term * value;
    }
    if (term.outcome.refined) result.refined[term.target] = 1;
    result.suspicion[term.target] = std::abs(last_terms[term.target]);
    result.depths[term.target] = term.outcome.depth;
    raise_to(result.graded_sizes, std::abs(term.stand_in.weight), term.graded_sizes);
    result.unfinished = std::max(result.unfinished, term.outcome.error);
    result.noise = std::max(result.noise, term.stand_in.noise);
  }
  return result;
}

}  // namespace zq
