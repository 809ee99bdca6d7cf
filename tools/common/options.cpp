#include "options.h"

#include "kernels/kernel.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

OptionGroup common_options() {
  return {"Every tool",
          {{"-o,--output", "FILE",
            "Write to FILE, which appears whole or not at all. Its ending can choose the format."},
           {"--threads", "N", "Use N threads. Default: OMP_NUM_THREADS, or else all cores."},
           {"-q,--quiet", "", "Print no warnings and no progress."},
           {"--stats", "",
            "Print one JSON line of times, peak memory and the estimated error on stderr."},
           {"--version", "", "Print the version."},
           {"-h,--help", "", "Print the options and examples."}}};
}

OptionGroup medium_options() {
  return {"Medium",
          {{"--wavenumber", "K",
            "For Helmholtz and Maxwell: a nonzero number with Im K >= 0, such as 25 or 25+1i."},
           {"--viscosity", "MU", "For Stokes. Default: 1."}}};
}

OptionGroup power_options() {
  return {
      "",
      {{"--power", "p", "The power of the singularity phi / r^p; a real number from -21 to 21."},
       {"--offset", "q",
        "The numerator phi vanishes to order 2q at the singularity. Default: 0."}}};
}

OptionGroup kernel_options() {
  return {
      "",
      {{"--numerator", "FORMULA",
        "For the kernel power: phi, in dx dy dz (the target minus the source), r, the source's "
        "normal nx ny nz and the target's tx ty tz. The offset then defaults to phi's own."},
       {"--poisson", "NU", "For the elastic kernels: Poisson's ratio, above -1 and at most 0.5."},
       {"--shear-modulus", "MU", "For the elastic kernels. Default: 1."}}};
}

Option set_option() {
  return {"--set", "NAME=VALUE", "Set a parameter of the formulas. May be repeated.", true};
}

OptionGroup lattice_options(bool epstein) {
  OptionGroup group{
      "Any lattice",
      {{"--basis", "NUMBERS",
        fmt::format("The d vectors of a lattice, one after the other, for d from 1 to {}. Without "
                    "a FILE, no input is read.",
                    epstein ? limits::kLatticeDimension : limits::kLatticeRuleDimension)},
       {"--shift", "X", "The singular point, as d numbers. Default: 0."}}};
  if (epstein) {
    group.options.push_back(
        {"--phase", "Y", "The wave vector over 2 pi, as d numbers. Default: 0."});
    group.options.push_back(
        {"--regularized", "", "Take out the sum's singularity at the phase 0."});
  } else {
    group.options.push_back({"--log", "", "Take -log r in place of a power of r."});
  }
  return group;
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

OptionGroup rule_options(const std::string& default_scheme) {
  return {
      "Rule",
      {digits_option(),
       {"--order", "P",
        "The error is O(h^P). On surfaces 1 to 13, default 5; on curves 2 to 63, default 16."},
       {"--scheme", "unified|compact|alternating|auto",
        "The paper's rule; the sparser and more accurate one for surfaces; the spectral one for "
        "hypersingular kernels on curves; or compact on surfaces and unified on curves. Default: " +
            default_scheme + "."},
       adaptive_option()}};
}

OptionGroup sum_options() {
  return {"Sums",
          {{"--tolerance", "TOL",
            "The relative tolerance of fast sums, of targets near the boundary and of GMRES, from "
            "1e-14 to 0.1. Default: 1e-10. With a fixed rule on a curve, a sum has 1e-14 unless "
            "--summation is fast."},
           {"--summation", "auto|direct|fast",
            "How to sum. The default, auto, takes the faster way."}}};
}

OptionGroup result_options() {
  return {"Results",
          {{"--targets", "FILE", "Evaluate at these points, off the boundary or on it."},
           {"--format", "mtx|csv|npy|vts|json", "Default: mtx, a Matrix Market array."}}};
}

OptionGroup shape_options() {
  return {
      "Shape",
      {{"--formula", "FORMULA",
        "The shape as 'X; Y' in t, or as 'X; Y; Z' in u and v; see FORMULAS in zetaquad(7)."},
       {"--set", "NAME=VALUE", "Set a parameter of the shape, or of a formula. May be repeated.",
        true},
       {"--file", "FILE",
        "Take the shape from a geometry, a table of points, an STL, OBJ or PLY mesh, or a VMEC, "
        "VMEC++, wout, SPEC, DESC, "
        "FOCUS or nescin boundary."},
       {"--polygon", "FILE",
        "Take a curve with corners from a table of x,y in order. All rows are corners, unless "
        "a third column marks some with 1 and the points of smooth sides with 0."},
       {"--revolve", "FILE",
        "Turn a profile about the z axis. Its rows have a radius and a height, marked as for "
        "--polygon. They start and end on the axis, or close into a ring."},
       {"--extrude", "FILE",
        "Take the prism over a table as for --polygon, about z = 0. It needs --set height=H."},
       {"--periods", "N|auto",
        "Take one of N field periods about the z axis, or of as many as the shape has. Sizes "
        "then count its nodes."},
       {"--grid", "NUxNV", "The layout of a surface's table, with u running fastest."},
       {"--open", "", "The table or the formula is an open patch, not a doubly periodic surface."},
       {"--topology", "torus|sphere",
        "With sphere, the table has rings from pole to pole, and a formula has the longitude u and "
        "the colatitude v."},
       {"--truncate", "", "Drop the modes beyond MPOL and NTOR, as VMEC, SPEC and DESC do."},
       {"--surface", "plasma|current",
        "Which surface of a nescin file to take. Default: plasma."}}};
}

OptionGroup problem_options(bool wave_files) {
  return {
      "Problem",
      {{"--side", "exterior|interior", "Where the solution lives. Default: exterior."},
       {"--sources", "FILE",
        "Point sources on the other side, whose field is the solution: rows of a position and a "
        "strength, which for Maxwell is a dipole's current."},
       {"--plane-wave", wave_files ? "DIRECTION|FILE" : "DIRECTION",
        std::string(
            "Scatter a plane wave that travels along X,Y or X,Y,Z, or in the plane at an angle in "
            "radians.") +
            (wave_files ? " Each row of a file is a wave, and gives a column of results." : "")},
       {"--formulation", "NAME",
        "The integral equation: combined, weighted, double-layer, single-layer, direct, "
        "hypersingular, "
        "regularized, spectral, muller or charge-current."},
       {"--sum-tolerance", "TOL",
        "A tolerance for the sums alone, which leaves --tolerance to GMRES."},
       {"--max-iterations", "N",
        "Use GMRES, and give up after N iterations. Default: 1000, unless the system is "
        "factorised."}}};
}

OptionGroup shard_options() {
  return {"Shards",
          {{"--shard", "I/N", "Print only the I-th of N blocks of rows, with global indices."},
           {"--merge", "", "Join the shards in the FILEs."}}};
}

Option form_option() {
  return {"--form", "E,F,G", "Take this one form, and do not read any input."};
}

Option kernel_option(const std::string& value) {
  return {"--kernel", value, "Kernels: " + join(kernel_names(3)) + "."};
}

}  // namespace zq
