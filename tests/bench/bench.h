#pragma once

#include <functional>
#include <string>

#include "geometry/bodies/body.h"
#include "kernels/kernel.h"

namespace zq::bench {

/// The least time of `repeats` runs on so many threads.
double seconds(int threads, int repeats, const std::function<void()>& work);

void report(const std::string& what, double value, const std::string& unit);

Body wobbly_torus(Index nu, Index nv);

/// Kernels on surfaces; those with waves have kappa = 25 + i.
std::vector<Kernel> surface_kernels(const std::vector<std::string>& names);

/// One core's rate of fused multiply-adds on registers, in floating-point operations a second.
double peak_flops();

void zeta();
/// Beside EpsteinLib, if ZETAQUAD_EPSTEINLIB names its shared library.
void lattices();
void weights();
void refined();
void curves();
/// Measures the constants of correction/refined/fitted.h.
void rule();
void writing();
void direct_sums();
void fast_sums();
void fast_sums_on_curves();
void iterations();
/// Measures the constants of the linear solver's model of its times.
void solver();

}  // namespace zq::bench
