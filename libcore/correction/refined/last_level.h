#pragma once

#include "correction/fixed/scheme.h"
#include "correction/refined/sink.h"
#include "correction/refined/telescope.h"

namespace zq {

/// A node's telescope, and the zeta correction that ends it.
struct NodeEnding {
  /// On its body.
  Index node = 0;
  Telescope telescope;
  /// For each kernel, a block for each point of its stencil.
  std::vector<std::vector<double>> blocks;
  /// The error that is expected, relative to the size of the kernels' terms.
  double error = 0;

  [[nodiscard]] bool refined() const { return telescope.levels().size() > 1; }
};

/// The zeta rule of one body, on whichever level it is accurate enough.
class LastLevel {
 public:
  /// It refers to the chart and the kernels. The choice must be resolved.
  LastLevel(const Chart& chart, Index first_node, std::span<const Kernel> kernels,
            const ZetaChoice& choice);

  /// Deepens the telescopes of rising nodes as far as they need, and `extra` levels more.
  void settle(std::span<NodeEnding> endings, const ErrorModel& model, int extra,
              TileCache& cache) const;
  void deliver(const NodeEnding& ending, std::size_t body, TileCache& cache, Sink& sink) const;

 private:
  struct Trial;
  [[nodiscard]] bool fits_between_poles(const NodeEnding& ending) const;
  [[nodiscard]] bool promising(Trial& trial) const;
  [[nodiscard]] bool has_room(const std::vector<Trial*>& batch, const NodeEnding& next) const;
  void compute(std::span<Trial* const> batch, TileCache& cache) const;
  void sample(const NodeEnding& ending, int lane, TileCache& cache, FineNodes& nodes) const;
  [[nodiscard]] double expected_error(const NodeEnding& ending, double rate) const;

  const Chart& chart_;
  Index first_node_;
  std::span<const Kernel> kernels_;
  Scheme kind_;
  int order_;
  int row_sums_;
  std::unique_ptr<RowScheme> scheme_;
  std::vector<PlacedStencil> placed_;
  Index least_size_;
};

}  // namespace zq
