// Comparisons with the routines that Eigen has for the same jobs.
#include <Eigen/Sparse>
#include <filesystem>
#include <iostream>
#include <unsupported/Eigen/IterativeSolvers>
#include <unsupported/Eigen/SparseExtra>

#include "bench.h"
#include "correction/stream.h"
#include "formats/arrays/matrix_writer.h"
#include "geometry/shapes/catalogue.h"
#include "solve/boundary_data.h"
#include "solve/linear_solver.h"
#include "study/probes.h"
#include "support/threads.h"

namespace zq::bench {
namespace {

/// What Eigen's GMRES needs of a matrix.
struct EigenMap {
  Plan& plan;
  const System& system;

  [[nodiscard]] Index rows() const { return system.space.unknowns(); }
  Eigen::VectorXcd operator*(const Eigen::VectorXcd& x) const {
    const Field y = plan.apply(system.matrix, Field(x.begin(), x.end())).values;
    return Eigen::Map<const Eigen::VectorXcd>(y.data(), rows());
  }
};

void write_blocks(const std::vector<SparseRows>& blocks, const MatrixShape& shape,
                  const std::string& path) {
  Output output(path);
  const auto writer = MatrixWriter::start(MatrixFormat::mtx, output, {shape, {}, {}});
  std::vector<MatrixWriter::Encoded> encoded(thread_count());
  parallel_in_order(
      std::ssize(blocks), [&](Index k) { writer->encode(blocks[k], encoded[thread_number()]); },
      [&](Index) { writer->write(encoded[thread_number()]); });
  output.commit();
}

}  // namespace

void writing() {
  const Body geometry = wobbly_torus(160, 80);
  const auto rule = make_rule(geometry, surface_kernels({"helmholtz-dlp"}), {{.order = 7}});
  MatrixShape shape{geometry.nodes(), geometry.nodes(), 0, true};
  std::vector<SparseRows> blocks;
  for (const Range piece : pieces_of(geometry, Range{0, geometry.nodes()}, 64)) {
    RowBlock block;
    rule->compute(piece, block);
    assemble(block.kernels[0], blocks.emplace_back());
    shape.entries += block.kernels[0].entries();
  }
  Eigen::SparseMatrix<Complex, Eigen::RowMajor> matrix(shape.rows, shape.columns);
  for (const SparseRows& rows : blocks) {
    for (Index row = 0; row < rows.row_count(); ++row) {
      matrix.startVec(rows.first_row + row);
      for (Index k = rows.starts[row]; k < rows.starts[row + 1]; ++k)
        matrix.insertBack(rows.first_row + row, rows.columns[k]) = rows.value(k);
    }
  }
  matrix.finalize();

  const std::filesystem::path folder = std::filesystem::is_directory("/dev/shm")
                                           ? "/dev/shm"
                                           : std::filesystem::temp_directory_path();
  const std::string path = folder / "zetaquad-bench.mtx";
  const auto time = [&](int threads, const std::function<void()>& write) {
    double least = 1e9;
    for (int k = 0; k < 5; ++k) {
      least = std::min(least, seconds(threads, 1, write));
      std::filesystem::remove(path);
    }
    return least;
  };
  const double ours = time(1, [&] { write_blocks(blocks, shape, path); });
  report("complex Matrix Market to a memory file system",
         1e9 * ours / static_cast<double>(shape.entries), "ns an entry");
  report("  speed over Eigen's saveMarket",
         time(1, [&] { Eigen::saveMarket(matrix, path); }) / ours, "times");
  report("  speed of two threads over one",
         ours / time(2, [&] { write_blocks(blocks, shape, path); }), "times");
}

void iterations() {
  constexpr double kTolerance = 1e-12;
  set_thread_count(2);
  const Body geometry = named_shape("starfish").discretize({200, 0});
  const Problem problem{
      Pde::helmholtz, Condition::neumann, Side::exterior, "", {Complex(20), {}, {}, {}}};
  const Field data =
      data_of_sources(geometry, problem, Probes(geometry).sources_for(Side::exterior, 1))
          .own.values.values;
  const Regions regions(geometry, problem);
  LinearSolver solver({geometry, regions, problem}, chosen_formulation(problem, 2),
                      {{{.order = 16}}, {Summation::automatic, kTolerance}}, 1,
                      Start::iterate_only);
  report("GMRES on the exterior Helmholtz Neumann problem, starfish",
         solver.solve(data, {}, {kTolerance}).iterations, "iterations");

  const EigenMap map{solver.plan(), solver.system()};
  Eigen::VectorXcd solution = Eigen::VectorXcd::Zero(map.rows());
  Index iterations = 200;
  double residual = kTolerance;
  const Eigen::VectorXcd right_side = Eigen::Map<const Eigen::VectorXcd>(data.data(), map.rows());
  Eigen::internal::gmres(map, right_side, solution, Eigen::IdentityPreconditioner(), iterations,
                         Index{200}, residual);
  report("  Eigen's GMRES", static_cast<double>(iterations), "iterations");
}

}  // namespace zq::bench
