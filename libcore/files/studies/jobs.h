#pragma once

#include "files/studies/choices.h"
#include "files/studies/study_rows.h"

// Sweeps that are split into jobs.
namespace zq {

/// Of the choices, and of the content of the files that they name.
std::string sweep_checksum(const std::vector<Choices>& studies);

/// The rows of all jobs of one sweep, in order. Refuses missing, repeated and foreign rows.
std::vector<StudyRow> collect_rows(const std::vector<std::string>& paths);

}  // namespace zq
