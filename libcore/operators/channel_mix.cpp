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

Columns ChannelMix::transposed_entries(const Columns& values, const Columns& gradients) const {
  const Index axes = gradients.count / values.count;
  Columns mixed = Columns::zeros(values.rows() * channels, values.count * results);
  for (Index source = 0, end = values.rows(); source < end; ++source) {
    for (const Term& term : terms) {
      const Complex* const from =
          term.axis ? gradients.row(source) + *term.axis : values.row(source);
      Complex* const to = mixed.row(source * channels + term.channel) + term.result;
      for (Index target = 0; target < values.count; ++target)
        to[target * results] += times(term.factor, from[target * (term.axis ? axes : 1)]);
    }
  }
  return mixed;
}

}  // namespace zq
