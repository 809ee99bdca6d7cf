/* Integrates -log|x| exp(-x^2) over the line with a generated table.
 *
 *   stencil-weights --line log --order 24 --name rule -o rule.h
 *   cc -I. log_integral.c -lm && ./a.out
 */
#include <math.h>
#include <stdio.h>

#include "rule.h"

static double smooth(double x) { return exp(-x * x); }

int main(void) {
  const double h = 0.125;
  const double exact = sqrt(acos(-1.0)) * (0.57721566490153286 / 2 + log(2.0));
  double sum = -log(h) * smooth(0);
  for (int j = 1; j <= 64; ++j) sum -= log(j * h) * (smooth(j * h) + smooth(-j * h));
  for (int k = 0; k < rule_count; ++k) sum += rule_weights[k] * smooth(rule_j[k] * h);
  printf("error: %.3e\n", fabs(h * sum - exact));
  return 0;
}
