#pragma once

#include <type_traits>

#include "summation/fmm/expansion_kind.h"
#include "summation/fmm/translation_tables.h"

// The vector routines of the fast sum on surfaces. An expansion holds, for each place of
// translation_tables.h, one number for each plane of a batch.
namespace zq {

/// Calls work(std::integral_constant<int, planes>) for the size of a batch of planes.
template <class Work>
void with_planes(int planes, const Work& work) {
  if (planes == 1) return work(std::integral_constant<int, 1>());
  if (planes == 2) return work(std::integral_constant<int, 2>());
  work(std::integral_constant<int, 4>());
}

void form_multipole(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                    Range range, double* expansion);

void evaluate_local(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                    Range range, const PlaneView& fields);

void translate(int planes, const std::vector<QuarterTurn>& turns,
               const std::vector<PanelMatrix>& coaxial, std::span<const Translation> translations);

}  // namespace zq
