#pragma once

#include <memory>
#include <mutex>

#include "geometry/bodies/body.h"

namespace zq {

struct Atlas;

/// Bodies of one dimension, whose nodes follow one another in one list. Copies share their data.
class Boundary {
 public:
  explicit Boundary(std::vector<Body> bodies);
  Boundary(Body body);  // NOLINT(google-explicit-constructor)

  [[nodiscard]] const std::vector<Body>& bodies() const { return data_->bodies; }
  [[nodiscard]] Range nodes_of(std::size_t body) const {
    return {data_->starts[body], data_->starts[body + 1]};
  }
  [[nodiscard]] std::size_t body_of(Index node) const;
  /// The node's number, and its place on its grid.
  [[nodiscard]] std::string describe(Index node) const;

  [[nodiscard]] int dimension() const { return first().dimension(); }
  [[nodiscard]] Index nodes() const { return data_->starts.back(); }
  [[nodiscard]] const Vectors& points() const { return alone() ? first().points() : data_->points; }
  [[nodiscard]] const Vectors& normals() const {
    return alone() ? first().normals() : data_->normals;
  }
  /// The smooth rule: each node's area or length.
  [[nodiscard]] const std::vector<double>& weights() const {
    return alone() ? first().weights() : data_->weights;
  }

  /// Whether every body is.
  [[nodiscard]] bool closed() const;
  /// Which all bodies share.
  [[nodiscard]] Index periods() const { return first().grid().periods; }
  /// The nodes of one period, for which users give and get rows.
  [[nodiscard]] Index rows() const { return nodes() / periods(); }
  [[nodiscard]] bool has_sphere() const;
  [[nodiscard]] bool has_patches() const;
  [[nodiscard]] bool has_edges() const { return dimension() == 3 && has_patches(); }

  /// Whether the last body is a substrate's plane. No other can be.
  [[nodiscard]] bool has_plane() const { return bodies().back().window() != nullptr; }
  [[nodiscard]] Boundary without_plane() const;
  /// Its nodes without the plane's.
  [[nodiscard]] Index body_nodes() const {
    return nodes() - (has_plane() ? bodies().back().nodes() : 0);
  }

  // Over all bodies.
  [[nodiscard]] double measure() const;
  [[nodiscard]] double enclosed() const;
  [[nodiscard]] double longest_step() const;

 private:
  struct Data {
    std::vector<Body> bodies;
    std::vector<Index> starts{0};
    /// Empty for a single body, whose own lists serve.
    Vectors points;
    Vectors normals;
    std::vector<double> weights;
    /// Empty until holders_of has found them.
    mutable std::vector<std::vector<std::size_t>> holders;
    mutable std::mutex nesting_mutex;
    mutable std::weak_ptr<const Atlas> atlas;
    mutable std::mutex atlas_mutex;
  };
  friend std::shared_ptr<const Atlas> atlas_of(const Boundary& boundary);
  friend std::vector<std::vector<std::size_t>> holders_of(const Boundary& boundary);

  [[nodiscard]] const Body& first() const { return bodies().front(); }
  [[nodiscard]] bool alone() const { return bodies().size() == 1; }

  std::shared_ptr<const Data> data_;
};

/// Bodies by their places in a boundary.
using BodyList = std::vector<std::size_t>;
BodyList every_body(const Boundary& boundary);

/// The part of a field over the boundary that belongs to one body.
Field part_of(const Field& field, const Boundary& boundary, std::size_t body);

/// For each node, its body's value.
std::vector<double> by_body(const Boundary& boundary, const std::vector<double>& values);

/// For each node, the angle by which the normal turns toward the next nodes.
std::vector<double> bends_of(const Boundary& boundary);

/// The mean over some bodies, or without any over all, by component.
Field boundary_mean(const Boundary& boundary, const Field& field,
                    std::vector<std::size_t> bodies = {});

}  // namespace zq
