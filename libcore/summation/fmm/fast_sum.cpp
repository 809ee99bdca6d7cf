#include "summation/fmm/fast_sum.h"

#include <algorithm>
#include <numeric>

#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Storage for expansions of various degrees; -1 takes none.
class Expansions {
 public:
  Expansions(const ExpansionKind& kind, std::span<const int> degrees, int planes) {
    Index size = 0;
    for (const int degree : degrees) {
      starts_.push_back(size);
      size += kind.size(degree) * planes;
    }
    values_.resize(size + kSpareNumbers);
  }
  double* operator[](Index box) { return values_.data() + starts_[box]; }

 private:
  std::vector<Index> starts_;
  std::vector<double> values_;
};

/// The pairs whose target lies in `boxes`, by distance and then by falling degree.
std::vector<FarPair> pairs_of(const std::vector<FarPair>& pairs, Range boxes) {
  const auto before = [](const FarPair& pair, Index target) { return pair.target < target; };
  std::vector<FarPair> found(std::lower_bound(pairs.begin(), pairs.end(), boxes.first, before),
                             std::lower_bound(pairs.begin(), pairs.end(), boxes.last, before));
  std::stable_sort(found.begin(), found.end(), [](const FarPair& a, const FarPair& b) {
    return std::pair(a.distance_squared(), -a.degree) < std::pair(b.distance_squared(), -b.degree);
  });
  return found;
}

}  // namespace

FastSum::FastSum(const SumShape& shape, const Vectors& sources, const Vectors& targets,
                 double tolerance)
    : kind_(shape.kind()),
      wavenumber_(shape.wavenumber),
      root_(RootCube::around(sources, targets, shape.dimension)),
      sources_(sources, root_),
      targets_(targets, root_),
      interactions_(find_interactions(shape, root_, sources_, targets_, tolerance)) {}

Index FastSum::room_for(Index planes) const {
  const std::vector<int> batches = kind_.batches(planes, wavenumber_ != 0.0);
  return std::accumulate(batches.begin(), batches.end(), Index{0});
}

void FastSum::build_tables() {
  // Without waves all levels ask for the same degrees, so that they can share their tables.
  const auto table_of = [&](int level, int distance_squared) {
    return std::pair(wavenumber_ != 0.0 ? level : 0, distance_squared);
  };
  std::map<std::pair<int, int>, int> degrees;
  for (int level = 0; level < std::ssize(interactions_.levels); ++level) {
    for (const FarPair& pair : interactions_.levels[level].far) {
      int& degree = degrees[table_of(level, pair.distance_squared())];
      degree = std::max(degree, pair.degree);
      translators_.try_emplace({level, pair.distance_squared()});
    }
  }
  const std::vector needed(translators_.begin(), translators_.end());
  parallel_for(std::ssize(needed), [&](Index k) {
    const auto [level, distance_squared] = needed[k].first;
    const double edge = root_.edge_at(level);
    translators_.at(needed[k].first) = kind_.translator(
        wavenumber_ * edge, edge, distance_squared, degrees.at(table_of(level, distance_squared)));
  });
}

ExpansionFrame FastSum::frame(int level, const Box& box, int degree) const {
  return {root_.centre(level, box.cell), root_.edge_at(level), degree, wavenumber_};
}

void FastSum::visit_near(const std::function<void(const NearList&)>& visit) const {
  for (const LevelInteractions& level : interactions_.levels)
    parallel_for(std::ssize(level.near), [&](Index k) { visit(level.near[k]); });
}

void FastSum::add_far_fields(Planes& sources, Planes& fields) const {
  const std::vector<int> batches = kind_.batches(sources.count(), wavenumber_ != 0.0);
  Progress progress("fast sum", std::ssize(interactions_.levels) * std::ssize(batches));
  Index first = 0;
  for (const int planes : batches) {
    for (int level = 0; level < std::ssize(interactions_.levels); ++level) {
      if (!interactions_.levels[level].far.empty())
        add_level(level, sources.view(first, planes), fields.view(first, planes));
      progress.advance(1);
    }
    first += planes;
  }
}

void FastSum::add_level(int level, const PlaneView& sources, const PlaneView& fields) const {
  const LevelInteractions& lists = interactions_.levels[level];
  const int planes = sources.planes;
  Expansions multipoles(kind_, lists.source_degrees, planes);
  parallel_for(std::ssize(lists.source_degrees), [&](Index s) {
    const Box& box = sources_.boxes(level)[s];
    if (lists.source_degrees[s] >= 0) {
      kind_.form(frame(level, box, lists.source_degrees[s]), sources_.points(), sources, box.points,
                 multipoles[s]);
    }
  });

  // Target boxes are taken in groups, so that translations over one distance fill the lanes. Each
  // box adds its translations in one order, whatever its group.
  constexpr Index kGroupsAThread = 6;
  constexpr Index kMostInGroup = 32;
  const Index count = std::ssize(lists.target_degrees);
  const Index in_group = ceil_div(count, kGroupsAThread * thread_count());
  parallel_pieces(count, std::min(in_group, kMostInGroup), [&](Range boxes) {
    Expansions locals(kind_, std::span(lists.target_degrees).subspan(boxes.first, boxes.size()),
                      planes);
    const std::vector<FarPair> pairs = pairs_of(lists.far, boxes);
    std::vector<Translation> translations;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const FarPair& pair = pairs[k];
      translations.push_back(
          {multipoles[pair.source], locals[pair.target - boxes.first], pair.offset, pair.degree});
      if (k + 1 < pairs.size() && pairs[k + 1].distance_squared() == pair.distance_squared())
        continue;
      translators_.at({level, pair.distance_squared()})(planes, translations);
      translations.clear();
    }
    for (Index t = boxes.first; t < boxes.last; ++t) {
      const Box& box = targets_.boxes(level)[t];
      if (lists.target_degrees[t] < 0) continue;
      kind_.evaluate(frame(level, box, lists.target_degrees[t]), locals[t - boxes.first],
                     targets_.points(), box.points, fields);
    }
  });
}

}  // namespace zq
