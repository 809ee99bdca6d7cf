#include "helpers.h"

#include "formats/json/record_stream.h"
#include "study/identities.h"
#include "support/dispatch.h"

namespace zq::test {

std::vector<Record> reference(const std::string& name) {
  Input input(ZETAQUAD_TEST_DATA "/" + name);
  std::vector<Record> records;
  RecordReader(input).for_each([&](const Record& record) { records.push_back(record); });
  REQUIRE(!records.empty());
  return records;
}

double mismatch(const Field& computed, const Field& exact) {
  return computed.size() == exact.size() ? relative_error(computed, exact) : std::nan("");
}

Field Random::field(Index size, bool complex) {
  Field values(size);
  for (Complex& value : values) value = {uniform(-1, 1), complex ? uniform(-1, 1) : 0};
  return values;
}

Form Random::form(double aspect) {
  const double side = std::exp(uniform(-2, 2));
  const double height = side * std::pow(aspect, uniform(-1, 1));
  const double shift = side * uniform(-1, 1);
  return {side * side, side * shift, shift * shift + height * height};
}

Kernel kernel(const std::string& name, int dimension, const KernelParameters& parameters) {
  return make_kernels({name}, dimension, parameters)[0];
}

Body shape(const std::string& name, Size size, const ShapeParameters& parameters) {
  return named_shape(name, parameters).discretize(size);
}

Body lopsided_curve(Index nodes, double scale, bool clockwise) {
  Samples samples{{2, nodes}, Vectors(nodes), {}};
  for (Index k = 0; k < nodes; ++k) {
    const double t =
        (clockwise ? -2 : 2) * kPi * static_cast<double>(k) / static_cast<double>(nodes);
    const double radius = scale * (1 + 0.15 * std::cos(3 * t + 1) + 0.1 * std::sin(2 * t));
    samples.points.set(
        k, {1.1 * radius * std::cos(t) + 0.05 * scale * std::sin(2 * t), radius * std::sin(t), 0});
  }
  return Body(samples);
}

std::vector<double> identity_residuals(const Boundary& boundary, const Problem& problem,
                                       const PointSources& sources,
                                       const OperatorSettings& settings,
                                       const std::vector<Index>& nodes) {
  std::vector<double> errors;
  for (const Measured& measured :
       measure_identities(boundary, problem, {sources},
                          Goal::fixed(settings.correction.choice, settings.sum), nodes))
    errors.push_back(measured.error);
  return errors;
}

std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

void for_each_instruction_set(const std::function<void()>& work) {
  for (const std::string& name : instruction_sets()) {
    CAPTURE(name);
    use_instruction_set(name);
    work();
  }
  use_instruction_set(instruction_sets().front());
}

}  // namespace zq::test
