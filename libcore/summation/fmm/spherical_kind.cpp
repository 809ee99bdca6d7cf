// The expansions in spherical harmonics, as the fast sum sees them. Times are fitted to profiles of
// `bench fast` on AVX2.
#include "summation/fmm/expansions.h"
#include "summation/fmm/table_cache.h"

namespace zq {
namespace spherical {
namespace {

/// With waves, planes come in complex pairs. Without, four together share their harmonics, which
/// pays from three on.
int batch(Index left, bool waves) { return waves ? 2 : left > 2 ? 4 : 1; }

double translation_time(int degree, int planes, bool waves) {
  // For each plane: the products, and the moves and turns of each coefficient.
  constexpr double kRealCube = 0.12;
  constexpr double kComplexCube = 0.175;
  constexpr double kSquare = 5;
  return planes * ((waves ? kComplexCube : kRealCube) * degree + kSquare) *
         static_cast<double>(expansion_size(degree));
}

double point_time(int degree, int planes, bool, bool vectors) {
  // For each coefficient: the harmonic, and a product for each plane.
  constexpr double kHarmonic = 0.3;
  constexpr double kProduct = 0.08;
  return (vectors ? 2 * kHarmonic + 4 * kProduct * planes : kHarmonic + kProduct * planes) *
         static_cast<double>(expansion_size(degree));
}

std::vector<Extended> regular_squares(Complex k, double radius, int degree) {
  std::vector<Extended> squares;
  for (const ExtendedComplex value : regular_radials(k, radius, degree))
    squares.push_back(std::norm(value));
  return squares;
}

// A term has the factor P_n(cos angle). Its square reaches 1 only on the line through the centres.
// It is below 1 / n from 40 to 140 degrees, and 1 / (2n + 1) on average.
std::vector<Extended> singular_squares(Complex k, double reach, int degree) {
  std::vector<Extended> squares;
  for (const ExtendedComplex value : singular_radials(k, reach, degree))
    squares.push_back(std::norm(value) * reach * reach / std::max<Index>(std::ssize(squares), 1));
  return squares;
}

Translator translator(Complex k, double, int distance_squared, int degree) {
  return [turns = &shared_turns(degree), coaxial = shared_coaxial(k, distance_squared, degree)](
             int planes, std::span<const Translation> translations) {
    translate(planes, *turns, *coaxial, translations);
  };
}

}  // namespace
}  // namespace spherical

// A pair on a surface has about 16 children, most with lower degrees. From 6 to 20 translations,
// 10 gives the least cost of the sums in `bench fast`.
constinit const ExpansionKind kSphericalExpansions{.highest_degree = kHighestDegree,
                                                   .farthest_split = 1000,
                                                   .pairs_of_a_box = 30,
                                                   .split_translations = 10,
                                                   .size = expansion_size,
                                                   .batch = spherical::batch,
                                                   .translation_time = spherical::translation_time,
                                                   .point_time = spherical::point_time,
                                                   .regular_squares = spherical::regular_squares,
                                                   .singular_squares = spherical::singular_squares,
                                                   .form = form_multipole,
                                                   .evaluate = evaluate_local,
                                                   .translator = spherical::translator};

}  // namespace zq
