/* Solves the interior Dirichlet problem (-1/2 + D) t = 1 from zetaquad's files, on several
 * processes. By Gauss's law, t is -1. It needs a real build of PETSc.
 *
 *   discretize torus --size 48x24 | correct-matrix --kernel laplace-dlp --digits 7 --full -o
 * D.petsc mpicc petsc_solve.c $(pkg-config --cflags --libs petsc) -lm -o petsc_solve mpirun -n 2
 * ./petsc_solve -ksp_rtol 1e-10 -pc_type none
 */
#include <petscksp.h>

int main(int argc, char** argv) {
  PetscViewer file;
  Mat matrix;
  Vec density;
  Vec data;
  KSP solver;
  PetscReal error;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, "D.petsc", FILE_MODE_READ, &file));
  PetscCall(MatCreate(PETSC_COMM_WORLD, &matrix));
  PetscCall(MatLoad(matrix, file));
  PetscCall(PetscViewerDestroy(&file));
  PetscCall(MatShift(matrix, -0.5));

  PetscCall(MatCreateVecs(matrix, &density, &data));
  PetscCall(VecSet(data, 1));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetFromOptions(solver));
  PetscCall(KSPSolve(solver, data, density));

  PetscCall(VecShift(density, 1));
  PetscCall(VecNorm(density, NORM_INFINITY, &error));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "error: %.1e\n", (double)error));

  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&density));
  PetscCall(VecDestroy(&data));
  PetscCall(MatDestroy(&matrix));
  return PetscFinalize();
}
