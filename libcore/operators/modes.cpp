#include "operators/modes.h"

#include <numeric>
#include <utility>

#include "geometry/interpolation/fourier.h"
#include "support/fields.h"

namespace zq {
namespace {

using Entries = std::vector<SparseMap::Entry>;

Copies sectors_of(const Symmetry& symmetry, std::span<const VectorPart> parts) {
  Copies all = symmetry.sectors({});
  for (const VectorPart& part : parts)
    all.append(symmetry.sectors(part.bodies).of(part.quantities), all.size() * all.count());
  return all;
}

/// What a mirror does to the first sector's rows, whose images are turned back into it.
struct Reflection {
  Reflection(const Symmetry& symmetry, Symmetry::Plane plane, std::span<const VectorPart> parts) {
    const Rotation mirror = symmetry.reflection(plane);
    for (const VectorPart& part : parts) {
      const Index first = std::ssize(images);
      const Index width = std::reduce(part.quantities.begin(), part.quantities.end());
      for (const auto [node, sector] : symmetry.images(plane, part.bodies)) {
        Index row = first + node * width;
        for (const Index components : part.quantities)
          add(std::exchange(row, row + components), components, mirror, symmetry.turn(sector),
              sector);
      }
    }
  }

  void add(Index image, Index components, const Rotation& mirror, const Rotation& turn,
           Index sector) {
    for (Index j = 0; j < components; ++j) {
      // A mirror's matrix is its own transpose.
      const Vec3 column = components == 1 ? Vec3{1} : rotated_back(turn, mirror[j]);
      for (Index i = 0; i < components; ++i)
        entries.push_back({image + i, std::ssize(images), column[i]});
      images.push_back(image + j);
      sectors.push_back(sector);
    }
  }

  Entries entries;
  /// By row. Since a mirror undoes itself, a row's image lies in the same sector as its source.
  std::vector<Index> images;
  std::vector<Index> sectors;
};

}  // namespace

std::vector<Columns> modes_of(const Copies& sectors, const Columns& field) {
  Columns all = sectors.gathered(field);
  Lists{all.values, sectors.count(), field.count}.analyse();
  std::vector<Columns> modes;
  for (Index m = 0; m < sectors.count(); ++m)
    modes.push_back(all.columns_in({m * field.count, (m + 1) * field.count}));
  return modes;
}

Modes::Modes(const Symmetry& symmetry, std::span<const VectorPart> parts,
             std::span<const SparseChain> parity)
    : sectors_(sectors_of(symmetry, parts)),
      origins_(sectors_.origins()),
      modes_(symmetry.has(Symmetry::Plane::meridian) ? symmetry.order() / 2 + 1
                                                     : symmetry.order()) {
  const Index size = sectors_.size();
  const SparseMap signs =
      parity.empty() ? SparseMap::identity(size) : within_sector(parity, *this).value();
  const auto with_signs = [&](Entries entries) {
    return signs * SparseMap(size, size, std::move(entries));
  };
  if (symmetry.has(Symmetry::Plane::meridian)) {
    Reflection across(symmetry, Symmetry::Plane::meridian, parts);
    meridian_ = with_signs(std::move(across.entries));
    landings_ = std::move(across.sectors);
  }
  if (symmetry.has(Symmetry::Plane::equator)) {
    Reflection across(symmetry, Symmetry::Plane::equator, parts);
    halve(with_signs(std::move(across.entries)), across.images);
    return;
  }
  kept_ = every(1, size);
  bases_ = parts_ = {SparseMap::identity(size)};
}

// A half is (x + mirror x) / 2, or the same with a minus. Rows on the equator are in both halves.
void Modes::halve(const SparseMap& equator, const std::vector<Index>& images) {
  const Index size = sectors_.size();
  Entries spread;
  for (Index row = 0; row < size; ++row) {
    if (images[row] < row) continue;
    spread.push_back({row, std::ssize(kept_), images[row] == row ? 1.0 : 2.0});
    kept_.push_back(row);
  }
  for (const double sign : {0.5, -0.5}) {
    Entries entries = equator.entries();
    for (SparseMap::Entry& entry : entries) entry.value *= sign;
    for (Index row = 0; row < size; ++row) entries.push_back({row, row, 0.5});
    const SparseMap half(size, size, std::move(entries));
    bases_.push_back(half * SparseMap(size, std::ssize(kept_), spread));
    parts_.push_back(keeping() * half);
  }
}

SparseMap Modes::keeping() const {
  Entries entries;
  for (const Index row : kept_) entries.push_back({std::ssize(entries), row});
  return {std::ssize(kept_), sectors_.size(), std::move(entries)};
}

SparseMap Modes::unfolding(Index share) const {
  Entries entries = basis(share).entries();
  std::erase_if(entries, [&](const SparseMap::Entry& each) {
    return std::ranges::binary_search(kept_, each.row);
  });
  for (Index k = 0; k < std::ssize(kept_); ++k) entries.push_back({kept_[k], k});
  return {sectors_.size(), std::ssize(kept_), std::move(entries)};
}

std::optional<SparseMap> Modes::within_sector(std::span<const SparseChain> map,
                                              const Modes& from) const {
  Entries own;
  for (const SparseMap::Entry& entry : rows_of(map, sectors_.rows(0))) {
    if (entry.column >= std::ssize(from.origins_)) continue;
    if (from.origins_[entry.column].copy != 0) return std::nullopt;
    own.push_back(
        {origins_[entry.row].original, from.origins_[entry.column].original, entry.value});
  }
  return SparseMap(sectors_.size(), from.sectors_.size(), std::move(own));
}

Columns Modes::mirrored(const Columns& values, Index mode) const {
  Columns image = meridian_.value().apply(values);
  const Index order = sectors_.count();
  for (Index row = 0; row < std::ssize(landings_); ++row) {
    if (landings_[row] == 0) continue;
    const auto turns = static_cast<double>(frequency(wrap(-mode * landings_[row], order), order));
    const Complex phase = std::polar(1.0, 2 * kPi * turns / static_cast<double>(order));
    for (Complex& value : std::span(image.row(row), image.count)) value = times(phase, value);
  }
  return image;
}

std::vector<Columns> Modes::split(const Columns& field) const {
  std::vector<Columns> modes = modes_of(sectors_, field);
  std::vector<Columns> shares;
  for (Index m = 0; m < modes_; ++m) {
    Columns own = std::move(modes[m]);
    if (paired(m)) {
      Columns both = Columns::zeros(own.rows(), 2 * field.count);
      both.set_columns(0, own);
      both.set_columns(field.count, mirrored(modes[sectors_.count() - m], m));
      own = std::move(both);
    }
    for (const SparseMap& part : parts_) shares.push_back(part.apply(own));
  }
  return shares;
}

Columns Modes::joined(const std::vector<Columns>& shares, Index columns) const {
  const Index order = sectors_.count();
  Columns all = Columns::zeros(sectors_.size(), order * columns);
  for (Index m = 0; m < modes_; ++m) {
    Columns own = Columns::zeros(sectors_.size(), paired(m) ? 2 * columns : columns);
    bool held = false;
    for (Index half = 0; half < halves(); ++half) {
      const Columns& share = shares[m * halves() + half];
      if (!share.values.empty()) bases_[half].add_product(share, own);
      held = held || !share.values.empty();
    }
    if (!held) continue;
    all.set_columns(m * columns, own.columns_in({0, columns}));
    if (paired(m))
      all.set_columns((order - m) * columns, mirrored(own.columns_in({columns, 2 * columns}), -m));
  }
  Lists{all.values, order, columns}.synthesise();
  Columns field = Columns::zeros(sectors_.size() * order, columns);
  sectors_.add_scattered(std::move(all), {0, order}, field);
  return field;
}

}  // namespace zq
