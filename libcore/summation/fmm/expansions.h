#pragma once

#include <span>
#include <type_traits>

#include "summation/direct.h"
#include "summation/fmm/interactions.h"
#include "summation/fmm/translation_tables.h"

// The vector routines of the fast sum. An expansion holds, for each place of
// translation_tables.h, one number for each of the kernel's planes.
namespace zq {

/// Calls work(std::integral_constant<int, planes>) for a count that expansion_planes() gave.
template <class Work>
void with_planes(int planes, const Work& work) {
  if (planes == 1) return work(std::integral_constant<int, 1>());
  if (planes == 2) return work(std::integral_constant<int, 2>());
  work(std::integral_constant<int, 4>());
}

/// The frame of one box's expansion.
struct ExpansionFrame {
  Vec3 centre{};
  double edge = 1;
  int degree = 0;
  /// Stokes flows are made of harmonic functions that depend on an origin, which all boxes share.
  Vec3 origin{};
};

/// Sets the multipole expansion of some sources, given as in summation/direct.h.
void form_multipole(const KernelGroup& group, const ExpansionFrame& frame, const double* sources,
                    Range range, double* expansion);

/// Adds a local expansion's field to the values of the targets in `range`.
void evaluate_local(const KernelGroup& group, const ExpansionFrame& frame, const double* expansion,
                    const Cloud& targets, Range range, double* values);

/// One translation from a multipole to a local expansion, which it adds to.
struct Translation {
  const double* multipole = nullptr;
  double* local = nullptr;
  Cell offset{};
  int degree = 0;
};

/// Carries out translations over one distance, which are sorted by falling degree.
void translate(int planes, const std::vector<QuarterTurn>& turns,
               const std::vector<PanelMatrix>& coaxial, std::span<const Translation> translations);

}  // namespace zq
