#pragma once

#include <array>

#include "formats/streams/output.h"

namespace zq {

/// A file that gnuplot draws.
class Picture {
 public:
  /// Refuses at once an ending other than .svg or .png, and a machine without gnuplot.
  explicit Picture(const std::string& path);

  /// Draws it with the common size, grid and key, and commits its file.
  void draw(const std::string& script);

 private:
  std::string terminal_;
  Output output_;
};

/// Gnuplot substitutes nothing within single quotes. An apostrophe becomes a typographic one, so
/// that no text can end them.
std::string gnuplot_literal(std::string_view text);

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
inline constexpr std::array kPlotColours{"#d55e00", "#0072b2", "#009e73", "#cc79a7",
                                         "#e69f00", "#56b4e9", "#000000"};

}  // namespace zq
