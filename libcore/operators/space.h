#pragma once

#include <functional>

#include "geometry/symmetry/congruence.h"
#include "operators/operator.h"

namespace zq {

/// Scalar or vector fields at the nodes of a boundary's first period, and the local and low-rank
/// maps of those fields. Nothing that is built from these needs to know of periods.
class NodeSpace {
 public:
  NodeSpace(Boundary boundary, Index components)
      : boundary_(std::move(boundary)), components_(components) {}

  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  [[nodiscard]] Index components() const { return components_; }
  [[nodiscard]] Index size() const { return boundary_.rows() * components_; }
  [[nodiscard]] Range rows_of(std::size_t body) const;

  /// To the field at all nodes, and back.
  [[nodiscard]] Operator unfold() const;
  [[nodiscard]] Operator fold() const;
  /// To the density of a layer: the field at all nodes, times any plane's window.
  [[nodiscard]] Operator sources() const;
  /// Multiplies by a number for each of all nodes, or for each body.
  [[nodiscard]] Operator times(const Field& by_node) const;
  [[nodiscard]] Operator on_bodies(const Field& factors) const;

  /// To each component's mean over each group of bodies.
  [[nodiscard]] Operator means(const std::vector<BodyList>& groups) const;
  /// From such numbers to the field that has them on their groups, and is 0 elsewhere.
  [[nodiscard]] Operator constants(const std::vector<BodyList>& groups) const;
  [[nodiscard]] Operator averaging(const std::vector<BodyList>& groups) const {
    return constants(groups) * means(groups);
  }
  /// From a vector field v to n <n . v>, where <.> is that mean.
  [[nodiscard]] Operator normal_averaging(const std::vector<BodyList>& groups) const;

  /// For vector fields: v to n x v, v to the scalar n . v, and a scalar a to a n.
  [[nodiscard]] Operator normal_cross() const;
  [[nodiscard]] Operator normal_dot() const;
  [[nodiscard]] Operator along_normal() const;

  /// From a list of `width` numbers at each node, to the field that starts at one of them.
  [[nodiscard]] Operator part_of(Index width, Index first) const;
  /// The way back. If `whole`, the list is that of sources().
  [[nodiscard]] Operator into(Index width, Index first, bool whole) const;

  /// The kernel's layer potential of a field.
  [[nodiscard]] Layers layer(const Kernel& kernel) const {
    return Layers::of({{kernel}, {sources()}});
  }

 private:
  /// The same block at each of the first period's nodes, as a function of the normal.
  [[nodiscard]] Operator local(Index rows, Index columns,
                               const std::function<double(const Vec3&, Index, Index)>& entry) const;

  Boundary boundary_;
  Index components_;
};

/// A vector that is made of named blocks. Those of the unknown come first, and then the given ones.
class Space {
 public:
  struct Block {
    std::string name;
    /// Of a field; 0 for plain numbers.
    Index components = 0;
    BodyList bodies{};
    bool unknown = false;
    Range rows{};
  };

  explicit Space(Boundary boundary) : boundary_(std::move(boundary)) {}

  /// Each returns the map from the vector to the block. A field is 0 on the other bodies.
  Operator add_unknown(std::string name, Index components, BodyList bodies);
  Operator add_given_field(std::string name, Index components);
  Operator add_given_numbers(std::string name, Index count);

  /// The map that puts a field's equations in the rows of the unknown with this name.
  [[nodiscard]] Operator equations_for(const std::string& name) const;

  [[nodiscard]] Index unknowns() const { return unknowns_; }
  [[nodiscard]] Index size() const { return blocks_.empty() ? 0 : blocks_.back().rows.last; }
  [[nodiscard]] const Block& block(const std::string& name) const;
  [[nodiscard]] std::span<const Block> unknown_blocks() const;

  /// A block's field at all nodes.
  [[nodiscard]] Columns field(const Block& block, const Columns& vector) const;
  /// Writes a block from its field at all nodes, or from its numbers.
  void set(const std::string& name, const Columns& values, Columns& vector) const;
  /// The field of each of the unknown's blocks, and the unknown that has those.
  [[nodiscard]] std::vector<Columns> blocks_of(const Columns& vector) const;
  [[nodiscard]] Columns joined(const std::vector<Columns>& blocks) const;
  /// The unknown's rows that belong to each of some bodies, which have the same blocks.
  [[nodiscard]] Copies rows_of(const LikeBodies& like) const;

 private:
  Operator add(Block block, Index size);
  /// For each of a field block's rows, its row in a NodeSpace.
  [[nodiscard]] std::vector<Index> node_rows(const Block& block) const;

  Boundary boundary_;
  std::vector<Block> blocks_;
  Index unknowns_ = 0;
};

}  // namespace zq
