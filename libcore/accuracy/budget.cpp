#include "accuracy/budget.h"

namespace zq {
namespace {

/// Values are told from their error if they are this much larger.
constexpr double kDistinct = 2;

}  // namespace

double Budget::total() const {
  double sum = 0;
  for (const Part part : kParts) sum += this->*part;
  return sum;
}

Budget::Part Budget::largest_part() const {
  return std::ranges::max(kParts, {}, [&](Part part) { return this->*part; });
}

void Budget::scale_errors(double factor) {
  for (const Part part : kParts) this->*part *= factor;
  findings.coordinates *= factor;
}

void Budget::add(const Budget& other) {
  for (const Part part : kParts) this->*part += other.*part;
  refined_rows = std::max(refined_rows, other.refined_rows);
  findings = {findings.given_rows || other.findings.given_rows,
              findings.coordinates + other.findings.coordinates,
              findings.may_resonate || other.findings.may_resonate,
              std::max(findings.node_limit, other.findings.node_limit),
              findings.unsettled || other.findings.unsettled,
              findings.unseen_body || other.findings.unseen_body};
}

void Budget::cover(const Budget& other) {
  const Budget own = *this;
  add(other);
  for (const Part part : kParts) this->*part = std::max(own.*part, other.*part);
  findings.coordinates = std::max(own.findings.coordinates, other.findings.coordinates);
  size = std::max(size, other.size);
  terms = std::max(terms, other.terms);
  nonzero = nonzero || other.nonzero;
}

bool Budget::is_zero(double tolerance) const {
  return !nonzero && size < kDistinct * total() && std::max(size, total()) <= tolerance * terms;
}

double Budget::relative(double tolerance) const {
  if (total() == 0) return 0;
  const double error = total() / (is_zero(tolerance) ? terms : size);
  return std::isfinite(error) ? error : std::numeric_limits<double>::max();
}

// Values that cannot be told from their error are sought as far down as they could still get their
// digits. So a small result is not called zero merely because few digits were asked for.
double Budget::wanted(double tolerance) const {
  return nonzero || size > kDistinct * total()
             ? tolerance * size
             : std::max(tolerance * size,
                        std::min(tolerance, Goal::kLeastTolerance / tolerance) * terms);
}

std::size_t worst_of(std::span<const Budget> budgets, double tolerance) {
  const auto error = [&](const Budget& budget) { return budget.relative(tolerance); };
  return std::ranges::max_element(budgets, {}, error) - budgets.begin();
}

}  // namespace zq
