#include "operators/space.h"

#include "geometry/patches/patches.h"
#include "geometry/symmetry/periods.h"
#include "support/fields.h"

namespace zq {

Range NodeSpace::rows_of(std::size_t body) const {
  const Range nodes = boundary_.nodes_of(body);
  return {nodes.first / boundary_.periods() * components_,
          nodes.last / boundary_.periods() * components_};
}

Operator NodeSpace::unfold() const {
  if (boundary_.periods() == 1) return Operator::identity();
  const Copies periods = periods_of(boundary_);
  std::vector<SparseMap::Entry> entries;
  Index node = 0;
  for (const auto [original, copy] : periods.origins()) {
    for (Index k = 0; k < components_ * components_; ++k) {
      const auto [i, j] = std::div(k, components_);
      entries.push_back({node * components_ + i, original * components_ + j,
                         components_ == 1 ? 1 : periods.map(copy)[i][j]});
    }
    ++node;
  }
  return Operator::sparse(boundary_.nodes() * components_, size(), std::move(entries));
}

Operator NodeSpace::fold() const {
  if (boundary_.periods() == 1) return Operator::identity();
  const std::vector<Index> nodes = period_nodes(boundary_);
  std::vector<SparseMap::Entry> entries;
  for (Index k = 0; k < size(); ++k)
    entries.push_back({k, nodes[k / components_] * components_ + k % components_});
  return Operator::sparse(size(), boundary_.nodes() * components_, std::move(entries));
}

Operator NodeSpace::sources() const {
  if (!boundary_.has_plane()) return unfold();
  const Body& plane = boundary_.bodies().back();
  Field factors(boundary_.nodes() - plane.nodes(), 1);
  for (Index node = 0; node < plane.nodes(); ++node)
    factors.emplace_back(plane.window()->at(plane.points()[node]));
  return times(factors);
}

Operator NodeSpace::times(const Field& by_node) const {
  const std::vector<Index> nodes = period_nodes(boundary_);
  std::vector<SparseMap::Entry> entries;
  for (Index k = 0; k < size(); ++k) entries.push_back({k, k, by_node[nodes[k / components_]]});
  return Operator::sparse(size(), size(), std::move(entries));
}

Operator NodeSpace::on_bodies(const Field& factors) const {
  if (std::ranges::count(factors, factors[0]) == std::ssize(factors))
    return factors[0] * Operator::identity();
  Field by_node;
  for (std::size_t body = 0; body < factors.size(); ++body)
    by_node.resize(boundary_.nodes_of(body).last, factors[body]);
  return times(by_node);
}

// A vector that turns with the periods has no mean across the axis.
Operator NodeSpace::means(const std::vector<BodyList>& groups) const {
  const std::vector<Index> nodes = period_nodes(boundary_);
  const Index turning = boundary_.periods() > 1 && components_ > 1 ? 2 : 0;
  std::vector<SparseMap::Entry> entries;
  for (Index g = 0; g < std::ssize(groups); ++g) {
    double measure = 0;
    for (const std::size_t body : groups[g])
      measure += boundary_.bodies()[body].measure() / static_cast<double>(boundary_.periods());
    for (const std::size_t body : groups[g]) {
      for (Index k = rows_of(body).first; k < rows_of(body).last; ++k) {
        if (k % components_ < turning) continue;
        entries.push_back({g * components_ + k % components_, k,
                           boundary_.weights()[nodes[k / components_]] / measure});
      }
    }
  }
  return Operator::sparse(std::ssize(groups) * components_, size(), std::move(entries));
}

Operator NodeSpace::constants(const std::vector<BodyList>& groups) const {
  std::vector<SparseMap::Entry> entries;
  for (Index g = 0; g < std::ssize(groups); ++g) {
    for (const std::size_t body : groups[g]) {
      for (Index k = rows_of(body).first; k < rows_of(body).last; ++k)
        entries.push_back({k, g * components_ + k % components_});
    }
  }
  return Operator::sparse(size(), std::ssize(groups) * components_, std::move(entries));
}

Operator NodeSpace::normal_averaging(const std::vector<BodyList>& groups) const {
  return along_normal() * NodeSpace(boundary_, 1).averaging(groups) * normal_dot();
}

Operator NodeSpace::local(Index rows, Index columns,
                          const std::function<double(const Vec3&, Index, Index)>& entry) const {
  std::vector<SparseMap::Entry> entries;
  Index place = 0;
  for (const Index node : period_nodes(boundary_)) {
    for (Index k = 0; k < rows * columns; ++k) {
      const auto [i, j] = std::div(k, columns);
      if (const double value = entry(boundary_.normals()[node], i, j); value != 0)
        entries.push_back({place * rows + i, place * columns + j, value});
    }
    ++place;
  }
  return Operator::sparse(place * rows, place * columns, std::move(entries));
}

Operator NodeSpace::normal_cross() const {
  return local(3, 3, [](const Vec3& n, Index i, Index j) {
    return j == i ? 0 : j == (i + 2) % 3 ? n[(i + 1) % 3] : -n[(i + 2) % 3];
  });
}

Operator NodeSpace::normal_dot() const {
  return local(1, components_, [](const Vec3& n, Index, Index j) { return n[j]; });
}

Operator NodeSpace::along_normal() const {
  return local(components_, 1, [](const Vec3& n, Index i, Index) { return n[i]; });
}

Operator NodeSpace::part_of(Index width, Index first) const {
  return local(components_, width,
               [&](const Vec3&, Index i, Index j) { return j == first + i ? 1 : 0; });
}

Operator NodeSpace::into(Index width, Index first, bool whole) const {
  const Index nodes = whole ? boundary_.nodes() : boundary_.rows();
  std::vector<SparseMap::Entry> entries;
  for (Index k = 0; k < nodes * components_; ++k)
    entries.push_back({k / components_ * width + first + k % components_, k});
  const Operator placed = Operator::sparse(nodes * width, nodes * components_, std::move(entries));
  return whole ? placed * sources() : placed;
}

std::vector<Index> Space::node_rows(const Block& block) const {
  if (block.components == 0) return every(1, block.rows.size());
  std::vector<Index> rows;
  for (const std::size_t body : block.bodies) {
    const Range own = NodeSpace(boundary_, block.components).rows_of(body);
    for (Index k = own.first; k < own.last; ++k) rows.push_back(k);
  }
  return rows;
}

Operator Space::add(Block block, Index size) {
  block.rows = {this->size(), this->size() + size};
  std::vector<SparseMap::Entry> entries;
  for (const Index row : node_rows(block))
    entries.push_back({row, block.rows.first + std::ssize(entries)});
  if (block.unknown) unknowns_ = block.rows.last;
  blocks_.push_back(block);
  return Operator::sparse(block.components == 0 ? size : boundary_.rows() * block.components,
                          block.rows.last, std::move(entries));
}

Operator Space::add_unknown(std::string name, Index components, BodyList bodies) {
  if (size() != unknowns_) throw std::logic_error("unknowns must come before what is given");
  const Block block{std::move(name), components, std::move(bodies), true};
  return add(block, std::ssize(node_rows(block)));
}

Operator Space::add_given_field(std::string name, Index components) {
  return add({std::move(name), components, every_body(boundary_)}, boundary_.rows() * components);
}

Operator Space::add_given_numbers(std::string name, Index count) {
  return add({std::move(name)}, count);
}

const Space::Block& Space::block(const std::string& name) const {
  return blocks_.at(std::ranges::find(blocks_, name, &Block::name) - blocks_.begin());
}

std::span<const Space::Block> Space::unknown_blocks() const {
  return std::span(blocks_).first(std::ranges::count(blocks_, true, &Block::unknown));
}

Operator Space::equations_for(const std::string& name) const {
  const Block& own = block(name);
  std::vector<SparseMap::Entry> entries;
  for (const Index row : node_rows(own))
    entries.push_back({own.rows.first + std::ssize(entries), row});
  return Operator::sparse(unknowns_, boundary_.rows() * own.components, std::move(entries));
}

Columns Space::field(const Block& block, const Columns& vector) const {
  Columns period = Columns::zeros(boundary_.rows() * block.components, vector.count);
  Index next = block.rows.first;
  for (const Index row : node_rows(block))
    std::copy_n(vector.row(next++), vector.count, period.row(row));
  return all_periods(boundary_, std::move(period));
}

void Space::set(const std::string& name, const Columns& values, Columns& vector) const {
  const Block& own = block(name);
  const Columns period(
      values.count, own.components == 0 ? values.values : first_period(boundary_, values.values));
  Index next = own.rows.first;
  for (const Index row : node_rows(own))
    std::copy_n(period.row(row), vector.count, vector.row(next++));
}

std::vector<Columns> Space::blocks_of(const Columns& vector) const {
  std::vector<Columns> blocks;
  for (const Block& block : unknown_blocks()) blocks.push_back(field(block, vector));
  return blocks;
}

Columns Space::joined(const std::vector<Columns>& blocks) const {
  Columns vector = Columns::zeros(unknowns(), blocks.front().count);
  for (std::size_t k = 0; k < blocks.size(); ++k) set(unknown_blocks()[k].name, blocks[k], vector);
  return vector;
}

Copies Space::rows_of(const LikeBodies& like) const {
  Copies rows(like.rotations, {});
  for (const Block& each : unknown_blocks()) {
    if (contains(each.bodies, like.bodies[0]))
      rows.append(like.nodes_among(boundary_, each.bodies).of({each.components}), each.rows.first);
  }
  return rows;
}

}  // namespace zq
