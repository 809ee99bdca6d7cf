#pragma once

#include "formats/streams/output.h"
#include "study/orders.h"

namespace zq {

/// A log-log plot of errors, drawn by gnuplot.
class ConvergencePlot {
 public:
  /// Refuses at once an ending other than .svg or .png, and a machine without gnuplot.
  explicit ConvergencePlot(const std::string& path);

  /// Draws the picture and commits its file.
  void draw(const std::string& title, const std::vector<RowSeries>& series);

 private:
  std::string terminal_;
  Output output_;
};

}  // namespace zq
