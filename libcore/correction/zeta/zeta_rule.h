#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "correction/zeta/divergence.h"
#include "correction/zeta/scheme.h"

namespace zq {

enum class Scheme { unified, compact, alternating, automatic };

/// In the order of Scheme.
const std::vector<std::string>& scheme_names();

struct CorrectionSettings {
  Scheme scheme = Scheme::unified;
  /// If not set, the default on curves or on surfaces.
  std::optional<int> order;
  bool adaptive = false;
  /// Benchmarks turn the check off to measure its cost.
  bool check_divergence = true;
  const SuppliedWeights* supplied = nullptr;

  /// With the scheme and the order that are really used. Refuses those that do not suit the
  /// dimension.
  [[nodiscard]] CorrectionSettings resolved(int dimension) const;
};

/// The corrections of consecutive nodes.
struct RowBlock {
  Range nodes;
  /// Laid out as in RowTargets. Blocks for points outside an open patch mean nothing.
  std::vector<std::vector<double>> values;
  std::vector<double> row_sums;
  DivergenceReport divergence;
};

/// The sparse matrices C for which (kernel x weight, with a zero diagonal) + C approximates each of
/// a list of operators. Planned once; rows are computed on demand. It refers to the geometry.
class Correction {
 public:
  /// Refuses a grid too small for the stencils, and warns of too few nodes a wavelength, and of
  /// cells so slender that round-off takes many digits.
  Correction(const Body& body, std::vector<Kernel> kernels, const CorrectionSettings& settings);

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const std::vector<Kernel>& kernels() const { return kernels_; }
  [[nodiscard]] const CorrectionSettings& settings() const { return settings_; }
  [[nodiscard]] const Stencil& stencil(std::size_t kernel) const {
    return scheme_->stencils()[kernel];
  }
  /// The numbers in one node's row of a RowBlock.
  [[nodiscard]] Index row_size(std::size_t kernel) const;
  /// How many nodes have about this many numbers in the rows of all kernels.
  [[nodiscard]] Index nodes_within(Index numbers) const;

  /// Safe to call from several threads.
  void compute(Range nodes, RowBlock& block) const;

  /// Computes the rows in blocks of at most `largest_block` nodes on all threads, with a progress
  /// bar, and then warns of divergence. `process` runs in parallel; `deliver`, if given, follows on
  /// the same thread, one block at a time and in order.
  void stream(Range nodes, const std::function<void(const RowBlock&)>& process,
              const std::function<void()>& deliver = {}, Index largest_block = 2048) const;

  void warn_of(const DivergenceReport& report) const;

 private:
  [[nodiscard]] std::unique_ptr<RowScheme> make_scheme(int order, int row_sums,
                                                       const SuppliedWeights* supplied) const;
  void check_size() const;
  void check_wavelength() const;
  void check_round_off() const;
  [[nodiscard]] bool judged(Index node) const;
  void lower_order(Index node, int order, RowBlock& block) const;

  const Body& body_;
  std::vector<Kernel> kernels_;
  CorrectionSettings settings_;
  int row_sums_ = 0;
  /// Nodes nearer than this to the edge of an open patch have incomplete row sums.
  int edge_margin_ = 0;
  std::unique_ptr<RowScheme> scheme_;
  mutable std::mutex lower_mutex_;
  mutable std::map<int, std::unique_ptr<RowScheme>> lower_schemes_;
};

}  // namespace zq
