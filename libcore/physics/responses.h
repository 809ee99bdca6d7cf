#pragma once

#include "geometry/bodies/rigid_motions.h"
#include "solve/solve.h"

// How some bodies answer a stimulus: data in, a solve, and moments out.
// share/doc/method/responses.md has the formulas.
namespace zq {

enum class ResponseKind { capacitance, polarizability, added_mass, resistance, mobility };

/// In the order of ResponseKind.
const std::vector<std::string>& response_names();

/// A response matrix, which is never formed unless its columns are asked for. Inside, the outermost
/// bodies are containers, which are grounded or at rest and have no rows.
class Response {
 public:
  /// `given` has the side, the medium and any materials. Refuses a kind that does not exist there.
  Response(const Boundary& boundary, ResponseKind kind, Problem given);

  /// Without field periods, since the stimuli do not repeat.
  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Its rows, and those of each body; all bodies share those of a polarizability.
  [[nodiscard]] Index size() const { return std::ssize(arms_); }
  [[nodiscard]] Index block_size() const { return block_size_; }

  /// The matrix times some columns. The budgets count spins and torques as RigidModes does.
  [[nodiscard]] Solution times(const Columns& stimuli, const Goal& goal, Index node_limit) const;
  /// The potential or the flow that those columns cause.
  [[nodiscard]] Solution fields(const Columns& stimuli, const Request& request, const Goal& goal,
                                Index node_limit) const;

 private:
  /// A body with rows of its own.
  struct Member {
    RigidModes modes;
    Index first = 0;
  };

  /// Between users' rows and those of RigidModes.
  [[nodiscard]] Columns rescaled(Columns rows) const;
  /// On one body, a column for each of its rows.
  [[nodiscard]] Columns shapes_on(const Body& body, const Member& member) const;
  [[nodiscard]] BoundaryData data_on(const Boundary& boundary, const Columns& stimuli) const;
  [[nodiscard]] Moments moments_for(const Columns& stimuli) const;

  Boundary boundary_;
  ResponseKind kind_;
  Problem problem_;
  /// By body; empty for a container.
  std::vector<std::optional<Member>> members_;
  Index block_size_ = 0;
  /// By row.
  std::vector<double> arms_;
};

}  // namespace zq
