#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wigner_batch.cpp"
#include "wigner_batch.h"

#include <hwy/foreach_target.h>

#include "support/threads.h"
#include "zeta/wigner_packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

void wigner_piece(const WignerPlan& plan, std::span<const Form> forms, double* tables) {
  WignerPacks packs(plan);
  for (Index first = 0; first < std::ssize(forms); first += kLanes) {
    const Index count = std::ssize(forms) - first;
    std::array<Lanes, 3> values;
    for (int lane = 0; lane < kLanes; ++lane) {
      const Form& form = forms[first + std::min<Index>(lane, count - 1)];
      values[0][lane] = form.E;
      values[1][lane] = form.F;
      values[2][lane] = form.G;
    }
    const FormPack form{load(values[0].data()), load(values[1].data()), load(values[2].data())};
    const Pack* const table = packs.compute(form);
    for (std::size_t k = 0; k < plan.keys.size(); ++k) {
      const Pack scale = area_scale(cell_area(form), plan.keys[k].s);
      for (int l = plan.starts[k]; l <= plan.starts[k] + plan.keys[k].degree; ++l) {
        scatter(scale * table[l], tables + first * plan.size + l, plan.size, count);
      }
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

std::vector<double> wigner_batch(const WignerPlan& plan, std::span<const Form> forms) {
  std::vector<double> tables(forms.size() * plan.size);
  parallel_pieces(std::ssize(forms), 1024, [&](Range piece) {
    ZQ_DISPATCH(wigner_piece)
    (plan, forms.subspan(piece.first, piece.size()), &tables[piece.first * plan.size]);
  });
  return tables;
}

}  // namespace zq
#endif
