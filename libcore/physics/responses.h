#pragma once

#include "geometry/bodies/rigid_motions.h"
#include "physics/drive.h"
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
  /// A drive is for a mobility, whose results then have each body's stresslet after its motion.
  Response(const Boundary& boundary, ResponseKind kind, Problem given, Drive drive = {});

  /// Without field periods, since the stimuli do not repeat.
  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Its rows, and those of each body; all bodies share those of a polarizability.
  [[nodiscard]] Index size() const { return std::ssize(arms_); }
  [[nodiscard]] Index block_size() const { return block_size_; }

  [[nodiscard]] const Drive& drive() const { return drive_; }

  /// The matrix times some columns, plus what any drive does. The budgets count spins and torques
  /// as RigidModes does.
  [[nodiscard]] Solution times(const Columns& stimuli, const Goal& goal, Index node_limit) const;
  /// The potential or the flow that those columns cause, with any flow of the drive.
  [[nodiscard]] Solution fields(const Columns& stimuli, const Request& request, const Goal& goal,
                                Index node_limit) const;

  /// In a viscous fluid, the force per area that it then exerts at each node.
  [[nodiscard]] Solution tractions(const Columns& stimuli, const Goal& goal,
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
  /// Of the results: each body's, which may have a stresslet, and the factor that makes that a
  /// speed.
  [[nodiscard]] Index results_a_body() const;
  [[nodiscard]] double stresslet_scale(std::size_t body) const;
  [[nodiscard]] Moments::Weights driven_weights(const Body& body, std::size_t number) const;
  [[nodiscard]] Columns with_drive(const Columns& moments) const;
  /// One kind of solve, for any stimuli.
  struct Task {
    const Problem& problem;
    const Request& request;
    const Goal& goal;
    Index node_limit;
    /// Of some rescaled stimuli, which have these places among all columns.
    std::function<BoundaryData(const Boundary&, const Columns& stimuli, Range columns)> data;
  };
  [[nodiscard]] Solution solved(const Task& task, const Columns& given) const;
  /// The same without any slip at the nodes.
  [[nodiscard]] Solution in_batches(const Task& task, const Columns& stimuli) const;
  [[nodiscard]] Solution tractions_of_loads(const Columns& loads, const Goal& goal,
                                            Index node_limit) const;
  [[nodiscard]] BoundaryData data_on(const Boundary& boundary, const Columns& stimuli) const;
  [[nodiscard]] Moments moments_for(const Columns& stimuli) const;

  Boundary boundary_;
  ResponseKind kind_;
  Problem problem_;
  Drive drive_;
  /// By body; empty for a container.
  std::vector<std::optional<Member>> members_;
  Index block_size_ = 0;
  /// By row.
  std::vector<double> arms_;
};

}  // namespace zq
