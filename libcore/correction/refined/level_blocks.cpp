#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/level_blocks.cpp"
#include "correction/refined/level_blocks.h"

#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"
#include "kernels/numerator-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

template <int Dim, class Definition>
class LevelBlocks {
 public:
  HWY_FLATTEN static void run(const Kernel& kernel, const LevelPass& pass, const Tile& tile,
                              const TileRadials& radials, double* blocks) {
    const Vec3 centre = pass.spot.from(tile);
    const Pack3 nx{pass.normal[0], pass.normal[1], pass.normal[2]};
    const Value scale = constant(kernel.scale);
    const Complex wavenumber_squared = kernel.wavenumber * kernel.wavenumber;
    const double poisson = kernel.poisson;
    for (Index k = 0; k < kComponents * (kWaves ? 2 : 1) * Tile::kPoints; k += kLanes)
      store(0.0, blocks + k);
    for (const Index k : radials.packs.all()) {
      const Pack3 d{centre[0] - load(&tile.point[0][k]), centre[1] - load(&tile.point[1][k]),
                    centre[2] - load(&tile.point[2][k])};
      const Pack3 ny{load(&tile.normal[0][k]), load(&tile.normal[1][k]), load(&tile.normal[2][k])};
      const Pair<Pack> pair = make_pair<Dim>(d, nx, ny);
      Value green = scale * value_at(radials.green, k);
      if constexpr (kSignature.pde == Pde::none)
        green *= numerator_at(kernel.numerator.get(), pair);
      store_entries<Definition>(pair, green, scale * value_at(radials.slope, k),
                                load(&radials.inverse_square[k]), wavenumber_squared, poisson,
                                blocks + k, Tile::kPoints);
    }
  }

 private:
  static constexpr Signature kSignature = Definition::kSignature;
  static constexpr bool kWaves = has_waves(kSignature.pde);
  static constexpr Index kComponents = Index{kSignature.rows} * kSignature.columns;
  using Value = EntryOf<Definition>;

  static Value constant(Complex value) {
    if constexpr (kWaves) {
      return broadcast(value);
    } else {
      return value.real();
    }
  }

  static Value value_at(const std::array<Tile::Values, 2>& parts, Index k) {
    if constexpr (kWaves) {
      return {load(&parts[0][k]), load(&parts[1][k])};
    } else {
      return load(&parts[0][k]);
    }
  }
};

template <int Dim>
LevelRoutine routine_in(const Kernel& kernel) {
  return kernels::look_up<Dim>(kernel.index, []<class Definition>(Definition) -> LevelRoutine {
    return LevelBlocks<Dim, Definition>::run;
  });
}

}  // namespace

LevelRoutine find_level_routine(const Kernel& kernel) {
  return kernel.dimension == 2 ? routine_in<2>(kernel) : routine_in<3>(kernel);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

LevelRoutine level_routine(const Kernel& kernel) { return ZQ_DISPATCH(find_level_routine)(kernel); }

}  // namespace zq
#endif
