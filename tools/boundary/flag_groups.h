#pragma once

#include "common/settings.h"
#include "files/matrices/shards.h"
#include "files/studies/choices.h"

// Groups of flags that several tools share.
namespace zq {

/// The flags that have a field in Choices.
std::vector<std::string> choice_flags();
Choices choices_of(const Settings& flags);

KernelParameters kernel_parameters(const Settings& flags);
ZetaChoice rule_choice(const Settings& flags, Scheme default_scheme);

/// All but the boundary condition.
Problem problem_settings(const Settings& flags);

std::optional<Shard> shard_of(const Settings& flags);

}  // namespace zq
