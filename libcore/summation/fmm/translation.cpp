// Multipole-to-local translation, one pair of boxes in each lane: rotate the offset onto the z
// axis, translate along it, and rotate back. A rotation is two turns about z, which differ from
// lane to lane, around a quarter turn about y and its inverse, which all lanes share.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/fmm/translation.cpp"
#include <hwy/foreach_target.h>

#include "summation/fmm/expansions.h"
#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

static_assert(kLanes <= kSpareNumbers + 1);

/// One coefficient of every plane.
template <int Planes>
using Item = std::array<Pack, Planes>;

/// out[i step] = the sum over j of matrix(i, j) in[j step], for the leading rows and columns. With
/// Parts = 2, the matrix is complex and the two planes are real and imaginary parts.
template <int Planes, int Parts, int Step>
HWY_NOINLINE HWY_FLATTEN void multiply(const PanelMatrix& matrix, int rows, int columns,
                                       const Item<Planes>* in, Item<Planes>* out) {
  // The sums must fit the registers, of which only AVX-512 has more than 16.
  constexpr int kPanelRows = PanelMatrix::kPanelRows;
  constexpr int kRows = kLanes < 8 && Planes == 4 ? kPanelRows / 2 : kPanelRows;
  for (int first = 0; first < rows; first += kRows) {
    std::array<Item<Planes>, kRows> sums;
#pragma GCC unroll 16
    for (int k = 0; k < kRows * Planes; ++k) sums[k / Planes][k % Planes] = 0.0;
    const int within = first % kPanelRows;
    const double* entry = matrix.panel(first - within) + Index{within} * Parts;
    for (Index j = 0; j < columns; ++j, entry += Index{kPanelRows - kRows} * Parts) {
      const Item<Planes>& x = in[j * Step];
#pragma GCC unroll 4
      for (int i = 0; i < kRows; ++i, entry += Parts) {
#pragma GCC unroll 4
        for (int p = 0; p < Planes; ++p) sums[i][p] += entry[0] * x[p];
        if constexpr (Parts == 2) {
          sums[i][0] -= entry[1] * x[1];
          sums[i][1] += entry[1] * x[0];
        }
      }
    }
#pragma GCC unroll 16
    for (int k = 0; k < kRows * Planes; ++k) {
      if (first + k / Planes < rows)
        out[Index{first + k / Planes} * Step][k % Planes] = sums[k / Planes][k % Planes];
    }
  }
}

template <int Planes>
class Translator {
 public:
  Translator(const std::vector<QuarterTurn>& turns, const std::vector<PanelMatrix>& coaxial)
      : turns_(turns), coaxial_(coaxial) {}

  HWY_FLATTEN void run(std::span<const Translation> batch) {
    thread_local std::vector<Item<Planes>> by_order;
    const int degree = batch.front().degree;
    by_order.resize(std::max<std::size_t>(by_order.size(), expansion_size(degree)));
    find_angles(batch, degree);

    // Order m has degree + 1 - m cosines, then as many sines.
    const auto start = [&](Index m) {
      return m == 0 ? 0 : (2 * m - 1) * (degree + 1) - m * (m - 1);
    };
    const auto place = [&](Index n, Index k) {
      return k <= n ? start(k) + n - k : start(k - n) + degree + 1 + 3 * n - 2 * k;
    };
    for (int n = 0; n <= degree; ++n) {
      gather(batch, n);
      spin(row_, n, azimuths_, 1);
      tilt(n, 1);
      for (int k = 0; k <= 2 * n; ++k) copy(row_[k], by_order[place(n, k)]);
    }
    for (int m = 0; m <= degree; ++m) {
      const int count = degree + 1 - m;
      for (int half = 0; half < (m == 0 ? 1 : 2); ++half) {
        Item<Planes>* const column = &by_order[start(m) + Index{half} * count];
        for (int k = 0; k < count; ++k) copy(column[k], row_[k]);
        multiply<Planes, Planes == 2 ? 2 : 1, 1>(coaxial_[m], count, count, row_.data(), column);
      }
    }
    for (int n = 0; n <= degree; ++n) {
      for (int k = 0; k <= 2 * n; ++k) copy(by_order[place(n, k)], row_[k]);
      tilt(n, -1);
      spin(row_, n, azimuths_, -1);
      add_to_locals(batch, n);
    }
  }

 private:
  using Angles = std::array<ComplexPack, kHighestDegree + 1>;
  using Row = std::array<Item<Planes>, 2 * kHighestDegree + 1 + kSpareNumbers>;

  static void copy(const Item<Planes>& from, Item<Planes>& to) {
#pragma GCC unroll 4
    for (int p = 0; p < Planes; ++p) to[p].v = from[p].v;
  }

  /// e^(i m (phi + pi/2)) and e^(i m theta) for each offset's direction.
  void find_angles(std::span<const Translation> batch, int degree) {
    std::array<Lanes, 3> offsets;
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int c = 0; c < 3; ++c)
        offsets[c][lane] = batch[std::min<std::size_t>(lane, batch.size() - 1)].offset[c];
    }
    const Pack3 offset{load(offsets[0].data()), load(offsets[1].data()), load(offsets[2].data())};
    const Pack across = sqrt(dot<2>(offset, offset));
    const Pack distance = sqrt(dot(offset, offset));
    const ComplexPack azimuth{-offset[1] / max(across, 1.0),
                              select(0.0 < across, offset[0], 1.0) / max(across, 1.0)};
    const ComplexPack polar{offset[2] / distance, across / distance};
    azimuths_[0] = polars_[0] = {1.0, 0.0};
    for (int m = 1; m <= degree; ++m) {
      azimuths_[m] = azimuths_[m - 1] * azimuth;
      polars_[m] = polars_[m - 1] * polar;
    }
  }

  /// A lane takes part only up to its own degree. The packs beyond the row's end get other numbers.
  void gather(std::span<const Translation> batch, int n) {
    std::array<const double*, kLanes> rows;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const bool active = lane < batch.size() && n <= batch[lane].degree;
      rows[lane] = active ? batch[lane].multipole + Index{n} * n * Planes : kZeros.data();
    }
    for (Index first = 0; first < Index{2 * n + 1} * Planes; first += kLanes) {
      std::array<Pack, kLanes> block;
#pragma GCC unroll 8
      for (Index lane = 0; lane < kLanes; ++lane) block[lane] = load(rows[lane] + first);
      transpose(block);
#pragma GCC unroll 8
      for (Index k = 0; k < kLanes; ++k) number(first + k).v = block[k].v;
    }
  }

  void add_to_locals(std::span<const Translation> batch, int n) {
    const Index count = Index{2 * n + 1} * Planes;
    for (Index k = count; k % kLanes != 0; ++k) number(k) = 0.0;
    for (Index first = 0; first < count; first += kLanes) {
      std::array<Pack, kLanes> block;
#pragma GCC unroll 8
      for (Index k = 0; k < kLanes; ++k) block[k].v = number(first + k).v;
      transpose(block);
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        if (lane >= batch.size() || n > batch[lane].degree) break;
        double* const to = batch[lane].local + Index{n} * n * Planes + first;
        store(load(to) + block[lane], to);
      }
    }
  }

  /// The row's numbers in the order of an expansion's.
  Pack& number(std::size_t k) { return row_[k / Planes][k % Planes]; }

  /// A turn about the z axis.
  static void spin(Row& row, int n, const Angles& angles, double sign) {
    for (int m = 1; m <= n; ++m) {
      const ComplexPack turn{angles[m].re, -sign * angles[m].im};
#pragma GCC unroll 4
      for (int p = 0; p < Planes; ++p) {
        const ComplexPack turned = turn * ComplexPack{row[m][p], row[n + m][p]};
        row[m][p] = turned.re;
        row[n + m][p] = turned.im;
      }
    }
  }
  static void turn(const std::array<QuarterTurn::Part, 4>& parts, const Row& in, Row& out) {
    for (const QuarterTurn::Part& part : parts) {
      multiply<Planes, 1, 2>(part.matrix, part.matrix.rows, part.matrix.columns, &in[part.input],
                             &out[part.output]);
    }
  }

  /// A turn about the x axis by the polar angle.
  void tilt(int n, double sign) {
    turn(turns_[n].forward, row_, turned_);
    spin(turned_, n, polars_, sign);
    turn(turns_[n].backward, turned_, row_);
  }

  static constexpr std::array<double, std::tuple_size_v<Row> * Planes> kZeros{};

  Row row_;
  Row turned_;
  Angles azimuths_;
  Angles polars_;
  const std::vector<QuarterTurn>& turns_;
  const std::vector<PanelMatrix>& coaxial_;
};

template <int Planes>
void translate_batches(const std::vector<QuarterTurn>& turns,
                       const std::vector<PanelMatrix>& coaxial,
                       std::span<const Translation> translations) {
  Translator<Planes> translator(turns, coaxial);
  for (std::size_t first = 0; first < translations.size(); first += kLanes) {
    translator.run(
        translations.subspan(first, std::min<std::size_t>(kLanes, translations.size() - first)));
  }
}

}  // namespace

void translate_any(int planes, const std::vector<QuarterTurn>& turns,
                   const std::vector<PanelMatrix>& coaxial,
                   std::span<const Translation> translations) {
  with_planes(planes,
              [&](auto count) { translate_batches<count()>(turns, coaxial, translations); });
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

void translate(int planes, const std::vector<QuarterTurn>& turns,
               const std::vector<PanelMatrix>& coaxial, std::span<const Translation> translations) {
  ZQ_DISPATCH(translate_any)(planes, turns, coaxial, translations);
}

}  // namespace zq
#endif
