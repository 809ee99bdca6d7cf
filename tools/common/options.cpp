#include "options.h"

#include "kernels/kernel.h"
#include "support/messages.h"

namespace zq {

Options common_options() {
  return {{"-o,--output", "FILE",
           "Write to FILE, which appears whole or not at all. Its ending can choose the format."},
          {"--threads", "N", "Use N threads. Default: OMP_NUM_THREADS, or else all cores."},
          {"-q,--quiet", "", "Print no warnings and no progress."},
          {"--stats", "",
           "Print one JSON line of times, peak memory and the estimated error on stderr."},
          {"--version", "", "Print the version."},
          {"-h,--help", "", "Print the options and examples."}};
}

Options medium_options() {
  return {{"--wavenumber", "K",
           "For Helmholtz and Maxwell: a nonzero number with Im K >= 0, such as 25 or 25+1i."},
          {"--viscosity", "MU", "For Stokes. Default: 1."}};
}

Options power_options() {
  return {
      {"--power", "p", "The power of the singularity phi / r^p; a real number from -21 to 21."},
      {"--offset", "q", "The numerator phi vanishes to order 2q at the singularity. Default: 0."}};
}

Option adaptive_option() {
  return {"--adaptive", "", "Lower the order at nodes where the series diverges."};
}

Option digits_option() {
  return {
      "--digits", "D",
      "Refine until the error is 10^-D of the largest value everywhere, for D from 2 to 12, or "
      "exit with 1. It chooses the scheme, the order and the tolerance, unless those are given."};
}

Options rule_options(const std::string& default_scheme) {
  return {
      digits_option(),
      {"--order", "P",
       "The error is O(h^P). On surfaces 1 to 13, default 5; on curves 2 to 63, default 16."},
      {"--scheme", "unified|compact|alternating|auto",
       "The paper's rule; the sparser and more accurate one for surfaces; the spectral one for "
       "hypersingular kernels on curves; or compact on surfaces and unified on curves. Default: " +
           default_scheme + "."},
      adaptive_option()};
}

Options sum_options() {
  return {
      {"--tolerance", "TOL",
       "The relative tolerance of fast sums, of targets near the boundary and of GMRES, from 1e-14 "
       "to 0.1. Default: 1e-10."},
      {"--summation", "auto|direct|fast", "How to sum. The default, auto, takes the faster way."}};
}

Options result_options() {
  return {{"--targets", "FILE", "Evaluate at these points, off the boundary or on it."},
          {"--format", "mtx|csv|npy|vts", "Default: mtx, a Matrix Market array."}};
}

Options shape_options() {
  return {
      {"--set", "NAME=VALUE", "Set a parameter of the shape. May be repeated.", true},
      {"--file", "FILE",
       "Take the shape from a geometry, a VMEC namelist, a FOCUS boundary or a table of points."},
      {"--grid", "NUxNV", "The layout of a surface's table, with u running fastest."},
      {"--open", "", "The table is an open patch, not a doubly periodic surface."}};
}

Options problem_options() {
  return {{"--side", "exterior|interior", "Where the solution lives. Default: exterior."},
          {"--sources", "FILE",
           "Point sources on the other side, whose field is the solution: rows of a position and a "
           "strength."},
          {"--plane-wave", "DIRECTION",
           "Scatter a plane wave that travels along X,Y or X,Y,Z, or in the plane at an angle in "
           "radians."},
          {"--formulation", "NAME",
           "The integral equation: combined, double-layer, single-layer, direct, hypersingular or "
           "regularized."},
          {"--sum-tolerance", "TOL",
           "A tolerance for the sums alone, which leaves --tolerance to GMRES."},
          {"--max-iterations", "N", "Give up after N iterations of GMRES. Default: 1000."}};
}

Option form_option() {
  return {"--form", "E,F,G", "Take this one form, and do not read any input."};
}

Option kernel_option(const std::string& value) {
  return {"--kernel", value, "Kernels: " + join(kernel_names(3)) + "."};
}

}  // namespace zq
