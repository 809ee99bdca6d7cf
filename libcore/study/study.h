#pragma once

#include <memory>

#include "geometry/shapes/shape.h"
#include "study/identities.h"

namespace zq {

enum class StudyKind { green, self, dirichlet, neumann };

/// In the order of StudyKind.
const std::vector<std::string>& study_names();

struct StudyRow;

/// One problem, to be measured for each scheme, order and size.
struct Study {
  /// Tells the studies of one experiment apart.
  std::string name;
  StudyKind kind = StudyKind::green;
  /// One for each body, all of which get each size.
  std::shared_ptr<const std::vector<Shape>> shapes;
  Problem problem;
  /// For `self`.
  std::vector<Kernel> kernels;
  std::vector<Scheme> schemes;
  std::vector<int> orders;
  std::vector<Size> sizes;
  /// With digits, every case is refined to them. The schemes and the orders are then those of the
  /// last level.
  Goal goal = Goal::fixed({});
  /// For `green`: residuals are taken at every stride-th node. If not set, at all nodes unless that
  /// takes a long direct sum.
  std::optional<Index> stride;
  std::optional<PointSources> sources;
  std::optional<Vec3> plane_wave;
  /// Any of the user's: the density for `self` or the data of a solve, and the exact result.
  std::shared_ptr<const Formula> given;
  std::shared_ptr<const Formula> exact;

  [[nodiscard]] const Shape& shape() const { return shapes->front(); }
  [[nodiscard]] bool solves() const {
    return kind == StudyKind::dirichlet || kind == StudyKind::neumann;
  }
  /// A row without results for each quantity that a case measures.
  [[nodiscard]] std::vector<StudyRow> blank_rows() const;
  /// Refuses settings that would fail later in the sweep.
  void check() const;
};

struct StudyCase {
  Scheme scheme = Scheme::unified;
  int order = 0;
  Size size;
};

/// By scheme, then order, then size.
std::vector<StudyCase> cases_of(const Study& study);

struct SolveStatistics {
  Index iterations = 0;
  double weights_seconds = 0;
  double solve_seconds = 0;
};

struct StudyRow {
  std::string study;
  std::string problem;
  std::string quantity;
  std::string scheme;
  int order = 0;
  Size size;
  Index nodes = 0;
  /// The geometric mean of the parameter steps.
  double h = 0;
  double error = 0;
  /// Errors below this are round-off or the solver's tolerance.
  double floor = 0;
  std::optional<double> observed_order;
  double seconds = 0;
  std::optional<SolveStatistics> solve;
  /// For `green`: the error is the largest at every stride-th node.
  std::optional<Index> stride;

  /// With refinement, for which the floor is the error that was asked for.
  struct Refined {
    double estimated_error = 0;
    Index refined_rows = 0;
  };
  std::optional<Refined> refined{};

  /// The study and the quantity in a few words.
  [[nodiscard]] std::string label() const;
};

/// Runs the cases of a study, and keeps what they share. It refers to the study.
class StudyRunner {
 public:
  explicit StudyRunner(const Study& study) : study_(study) {}
  std::vector<StudyRow> run(const StudyCase& study_case);

 private:
  [[nodiscard]] std::vector<Measured> self_errors(const Boundary& boundary, const Goal& goal);
  [[nodiscard]] Measured solve_error(const Boundary& boundary, const Goal& goal,
                                     SolveStatistics& statistics);
  [[nodiscard]] GivenData data_on(const Boundary& boundary) const;
  [[nodiscard]] PointSources sources() const;
  [[nodiscard]] Boundary probe_geometry() const;
  [[nodiscard]] Boundary reference_geometry(Index factor) const;

  const Study& study_;
  /// What the results are compared with, computed on first use.
  std::vector<Field> references_;
};

}  // namespace zq
