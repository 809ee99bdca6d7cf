#pragma once

#include "accuracy/goal.h"
#include "common/command.h"
#include "files/matrices/shards.h"
#include "files/studies/section_journal.h"
#include "physics/dispersion.h"

// What cross-sections and t-matrix have in common: a scatterer, at one wavenumber after another.
namespace zq {

Options scattering_options();
Option resume_option();
OptionGroup colour_shard_options();

struct Scattering {
  /// Reads the geometry, and refuses a colour that cannot be solved.
  static Scattering of(Settings flags, const std::string& path);

  Boundary geometry;
  Problem problem;
  std::vector<Colour> colours;
  Goal goal;
  std::optional<Shard> shard;

  /// Of all that results depend on, with a tool's own numbers and directions.
  [[nodiscard]] std::string checksum(const Field& numbers, const Vectors& directions,
                                     bool with_colours) const;
};

/// Solves at one colour after another, or takes what an unfinished run has found.
class ResumedSweep {
 public:
  using Results = std::vector<Measurement>;

  /// It keeps its results in the file of --resume, or beside the output. It refers to the
  /// scattering.
  ResumedSweep(const Scattering& scattering, const Settings& flags, const Output& output);

  struct Work {
    /// Stands for all but the colour that the results depend on.
    std::string key;
    std::function<Results(const Problem&)> solve;
    /// Whether kept results have the right sizes.
    std::function<bool(const Results&)> fits;
    /// Gets those of the colour with this number.
    std::function<void(Index, const Results&)> take;
  };
  /// For the colours of any shard.
  void run(const Work& work);
  /// Once the results are safe elsewhere.
  void discard();

 private:
  const Scattering& scattering_;
  SectionJournal journal_;
};

}  // namespace zq
