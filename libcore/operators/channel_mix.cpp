#include "operators/channel_mix.h"

namespace zq {

Columns ChannelMix::apply(const Columns& values, const Columns& gradients) const {
  const Index count = values.count / channels;
  const Index axes = gradients.rows() / values.rows();
  Columns mixed = Columns::zeros(values.rows() * results, count);
  for (Index target = 0, end = values.rows(); target < end; ++target) {
    for (const Term& term : terms) {
      const Complex* const from =
          (term.axis ? gradients.row(target * axes + *term.axis) : values.row(target)) +
          term.channel * count;
      Complex* const to = mixed.row(target * results + term.result);
      for (Index c = 0; c < count; ++c) to[c] += times(term.factor, from[c]);
    }
  }
  return mixed;
}

void ChannelMix::add_transposed_entries(const Columns& values, const Columns& gradients,
                                        Columns& mixed) const {
  const Index axes = gradients.count / values.count;
  if (mixed.values.empty())
    mixed = Columns::zeros(values.rows() * channels, values.count * results);
  const AddMultiple add_multiple = multiple_adder();
  const Index targets = values.count;
  Field by_axis(gradients.count);
  for (Index source = 0, end = values.rows(); source < end; ++source) {
    for (Index axis = 0; axis < axes; ++axis) {
      for (Index k = 0; k < targets; ++k)
        by_axis[axis * targets + k] = gradients.row(source)[k * axes + axis];
    }
    for (const Term& term : terms) {
      add_multiple(term.factor, term.axis ? &by_axis[*term.axis * targets] : values.row(source),
                   mixed.row(source * channels + term.channel) + term.result * targets, targets);
    }
  }
}

SparseMap ChannelMix::by_target(Index targets) const {
  std::vector<SparseMap::Entry> entries;
  for (Index k = 0; k < targets * results; ++k)
    entries.push_back({k, k % results * targets + k / results});
  return {targets * results, targets * results, std::move(entries)};
}

}  // namespace zq
