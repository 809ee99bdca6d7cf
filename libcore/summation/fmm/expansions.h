#pragma once

#include <span>
#include <type_traits>

#include "summation/fmm/octree.h"
#include "summation/fmm/translation_tables.h"
#include "summation/planes.h"

// The vector routines of the fast sum. An expansion holds, for each place of
// translation_tables.h, one number for each plane of a batch.
namespace zq {

/// Calls work(std::integral_constant<int, planes>) for the size of a batch of planes.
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
  Complex wavenumber = 0;
};

/// Sets the multipole expansion of the charges and dipoles at the points in `range`.
void form_multipole(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                    Range range, double* expansion);

/// Adds a local expansion's values and gradients at the points in `range`.
void evaluate_local(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                    Range range, const PlaneView& fields);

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
