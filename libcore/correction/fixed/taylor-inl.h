// The Taylor polynomials of a surface at a batch of nodes.
#if defined(ZQ_TAYLOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_TAYLOR_INL_H
#undef ZQ_TAYLOR_INL_H
#else
#define ZQ_TAYLOR_INL_H
#endif

#include "correction/fixed/batch-inl.h"
#include "correction/fixed/series-inl.h"
#include "geometry/interpolation/taylor_table.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

class TaylorPacks {
 public:
  TaylorPacks(const TaylorTable& table, const Grid& grid) : table_(table), grid_(grid) {}

  /// d = x - y(u, v) in index coordinates, from degree 1 on.
  std::array<Series, 3> separation(const Batch& batch) {
    const Range range = grid_.periodic ? trigonometric_basis(batch) : lagrange_basis(batch);
    const int degree = table_.degree();
    const std::array<Series, 3> d{Series(1, degree), Series(1, degree), Series(1, degree)};
    for (int b = 0; b <= degree; ++b) {
      const std::array entries{table_.entries(batch.j, b, 0) + range.first,
                               table_.entries(batch.j, b, 1) + range.first,
                               table_.entries(batch.j, b, 2) + range.first};
      for (int a = b == 0 ? 1 : 0; a + b <= degree; ++a) {
        const Pack* const basis = &basis_[a * range.size()];
        Pack3 sum{0.0, 0.0, 0.0};
        for (Index k = 0; k < range.size(); ++k) {
          for (int c = 0; c < 3; ++c) sum[c] -= entries[c][k] * basis[k];
        }
        for (int c = 0; c < 3; ++c) d[c][a + b][b] = sum[c];
      }
    }
    if (batch.fine != nullptr) shrink(d, batch);
    return d;
  }

 private:
  /// To the index coordinates of each node's finer grid.
  static void shrink(const std::array<Series, 3>& d, const Batch& batch) {
    const Pack along = load(&batch.fine->fractions[0][batch.done]);
    const Pack across = load(&batch.fine->fractions[1][batch.done]);
    Pack first = 1.0;
    for (int b = 0; b <= d[0].high; ++b, first *= across) {
      Pack factor = b == 0 ? along : first;
      for (int a = b == 0 ? 1 : 0; a + b <= d[0].high; ++a, factor *= along) {
        for (int c = 0; c < 3; ++c) d[c][a + b][b] *= factor;
      }
    }
  }

  // Each fills basis_[a size + k] for the range of basis functions that it returns.
  Range trigonometric_basis(const Batch& batch) {
    const Index size = 2 * table_.modes();
    basis_.resize(size * (table_.degree() + 1));
    std::array<Index, kLanes> turns{};
    std::array<Index, kLanes> columns{};
    for (int lane = 0; lane < kLanes; ++lane) columns[lane] = batch.column(lane);
    for (Index n = 0; n < table_.modes(); ++n) {
      Lanes cosines;
      Lanes sines;
      for (int lane = 0; lane < kLanes; ++lane) {
        cosines[lane] = table_.roots()[turns[lane]].real();
        sines[lane] = table_.roots()[turns[lane]].imag();
        turns[lane] += columns[lane] - (turns[lane] + columns[lane] >= grid_.nu ? grid_.nu : 0);
      }
      const double rate = 2 * kPi * static_cast<double>(n) / static_cast<double>(grid_.nu);
      ComplexPack wave{load(cosines.data()), load(sines.data())};
      for (int a = 0; a <= table_.degree(); ++a) {
        basis_[a * size + 2 * n] = wave.re;
        basis_[a * size + 2 * n + 1] = wave.im;
        wave = (rate / (a + 1)) * ComplexPack{-wave.im, wave.re};
      }
    }
    return {0, size};
  }

  Range lagrange_basis(const Batch& batch) {
    const OpenDifferences& differences = *table_.differences();
    const Index last = batch.column(kLanes - 1);
    const Range range{differences.start(batch.i), differences.start(last) + differences.width()};
    // Away from the edges every full batch has the same weights.
    const std::array layout{batch.i - range.first, range.last - last, batch.count};
    if (std::exchange(layout_, layout) == layout && batch.fine == nullptr) return range;
    basis_.resize(range.size() * (table_.degree() + 1));
    for (int a = 0; a <= table_.degree(); ++a) {
      for (Index k = 0; k < range.size(); ++k) {
        Lanes weights;
        for (int lane = 0; lane < kLanes; ++lane)
          weights[lane] = differences.weight(batch.column(lane), range.first + k, a);
        basis_[a * range.size() + k] = load(weights.data());
      }
    }
    return range;
  }

  const TaylorTable& table_;
  const Grid& grid_;
  std::vector<Pack> basis_;
  std::array<Index, 3> layout_{};
};

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
