"""stencil-weights --routine, compiled and run."""

import io
from pathlib import Path

import numpy as np
import pytest
from support import mismatch, records

NAME = "a_name_of_twenty_four_ch"
C = """#include <stdio.h>
#include "rule.h"
int main(void) {
  double E, F, G, weights[@_count];
  while (scanf("%lf %lf %lf", &E, &F, &G) == 3) {
    const int status = @_compute(E, F, G, weights);
    printf("%d", status);
    for (int k = 0; k < @_count; ++k) printf(" %.17g", status == 0 ? weights[k] : 0);
    printf("\\n");
  }
  return 0;
}
"""
FORTRAN = f"""program main
  use {NAME}
  implicit none
  double precision :: E, F, G, weights(@_count)
  integer :: status
  do
    read (*, *, iostat=status) E, F, G
    if (status /= 0) exit
    status = @_compute(E, F, G, weights)
    if (status /= 0) weights = 0
    print '(i1, *(1x, es25.16e3))', status, weights
  end do
end program main
"""
STRICT = "-O2 -Wall -Wextra -pedantic -Werror"
BUILDS = {
    "c": f"gcc -std=c99 {STRICT} -Wshadow -Wconversion -x c -c rule.h && gcc -std=c99 {STRICT} main.c -lm",
    "c++": f"g++ {STRICT} -x c++ main.c",
    "fortran": f"gfortran -std=f2008 {STRICT} rule.f90 main.f90",
}
FORMS = [
    (aspect**2 * scale, cosine * aspect * scale, scale)
    for aspect in (1, 3, 30, 1 / 30)
    for cosine, scale in [(0, 1), (0.8, 1e-4), (-0.37, 2), (-0.8, 100)]
]


@pytest.mark.parametrize(
    "language, rule, ending",
    [
        ("c", "--order 9 --power 3", ""),
        ("c", "--order 3 --power 3 --offset 1", ""),
        ("c++", "--order 7 --kernel stokes-dlp-traction", "_o7_p7_q3"),
        ("fortran", "--order 9 --kernel laplace-dlpn", "_o9_p5_q2"),
        ("fortran", "--order 3", ""),
        ("c", "--order 9 --power 0.5", ""),
        ("c", "--order 7 --power 1.999", ""),
        ("c", "--order 5 --power 4.3", ""),
        ("c++", "--order 7 --power=-1.25", ""),
        ("fortran", "--order 7 --power 3.5 --offset 1", ""),
        ("fortran", "--order 1 --power 2.25", ""),
    ],
)
def test_the_routine_agrees_with_the_tool(sh, language, rule, ending):
    sh(f"stencil-weights {rule} --routine --name {NAME} -o rule.{'f90' if language == 'fortran' else 'h'}")
    Path("main.c").write_text(C.replace("@", NAME + ending))
    Path("main.f90").write_text(FORTRAN.replace("@", NAME + ending))
    np.savetxt("forms", FORMS)
    outside = "1 0 2000\n1 0.9 1\n-1 0 -1\nnan 0 1\n1e-40 0 1e-40\n"
    found = np.loadtxt(io.StringIO(sh(f"{BUILDS[language]}; cat forms - | ./a.out", outside).out))
    assert list(found[:, 0]) == [0] * len(FORMS) + [1] * 5
    exact = records(sh(f"stencil-weights {rule} forms"))
    exact = [row for row in exact if not ending or ending.endswith(f"_p{row['power']}_q{row['offset']}")]
    for weights, row in zip(found[: len(FORMS), 1:], exact, strict=True):
        ends = np.cumsum([len(term["weights"]) for term in row["terms"]])
        for part, term in zip(np.split(weights, ends[:-1]), row["terms"]):
            assert mismatch(part, term["weights"]) < 1e-11


@pytest.mark.parametrize("name", ["sum", "sqrt", "Floor", "mod", "real", "weights", "status", "E", "top", "end"])
def test_a_fortran_module_may_have_a_name_that_the_routine_uses(sh, name):
    sh(f"stencil-weights --routine --order 3 --name {name} -o rule.f90; gfortran -std=f2008 -fsyntax-only rule.f90")


def test_rules_without_a_routine(refused):
    refused("stencil-weights --routine --power 2 --offset 1 --format c", "that is not even")
    refused("stencil-weights --routine --line log --format c", "--routine")
    refused("stencil-weights --routine", "--format c or fortran")
