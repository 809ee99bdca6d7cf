/* Integrates 1 / r over a surface that deforms, with weights made anew at each time. The density is
 * the normal's part along x. It prints the order that three grids show, and its distance from 5.
 *
 *   stencil-weights --order 5 --routine --name slp -o slp.h
 *   gcc -std=c99 -O2 -I. moving_surface.c -lm && ./a.out
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "slp.h"

static const double pi = 3.14159265358979323846;

typedef struct {
  double x[3], du[3], dv[3];
} Node;

static double dot(const double* a, const double* b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Node (i, j) of a torus that is sheared ever more, with its tangents per grid step. */
static Node node_at(double time, int n, int i, int j) {
  const double h = 2 * pi / n;
  const double u = i * h / 2 + 0.7;
  const double v = j * h + 0.4;
  const double r = 2 + cos(v);
  Node node = {{r * cos(u), r * sin(u), sin(v)},
               {-r * sin(u) * h / 2, r * cos(u) * h / 2, 0},
               {-sin(v) * cos(u) * h, -sin(v) * sin(u) * h, cos(v) * h}};
  node.x[0] += time * node.x[2];
  node.dv[0] += time * node.dv[2];
  return node;
}

/* The density times the node's area. */
static double charge(Node node) { return node.du[1] * node.dv[2] - node.du[2] * node.dv[1]; }

static double squared_distance(Node a, Node b) {
  const double d[3] = {a.x[0] - b.x[0], a.x[1] - b.x[1], a.x[2] - b.x[2]};
  return dot(d, d);
}

/* At node (0, 0) of a grid of 2n by n. */
static double potential(double time, int n) {
  const Node target = node_at(time, n, 0, 0);
  const double E = dot(target.du, target.du);
  const double F = dot(target.du, target.dv);
  const double G = dot(target.dv, target.dv);
  double tau[slp_count];
  double sum = 0;
  if (slp_compute(E, F, G, tau) != 0) exit(1);
  for (int k = 1; k < 2 * n * n; ++k) {
    const Node source = node_at(time, n, k % (2 * n), k / (2 * n));
    sum += charge(source) / sqrt(squared_distance(target, source));
  }
  for (int k = 0; k < slp_count; ++k) {
    const int mu = slp_mu[k];
    const int nu = slp_nu[k];
    const Node source = node_at(time, n, mu, nu);
    const double bend =
        squared_distance(target, source) - (E * mu * mu + 2 * F * mu * nu + G * nu * nu);
    sum += slp_binomial[k] * tau[k] * charge(source) * pow(bend, slp_m[k]);
  }
  return sum;
}

int main(void) {
  double worst = 0;
  for (int step = 0; step < 4; ++step) {
    const double time = 0.2 * step;
    const double middle = potential(time, 128);
    const double order =
        log2(fabs((potential(time, 64) - middle) / (middle - potential(time, 256))));
    printf("time %.1f: integral %.9f, order %.2f\n", time, middle, order);
    if (!(fabs(order - 5) <= worst)) worst = fabs(order - 5);
  }
  printf("error: %.2f\n", worst);
  return 0;
}
