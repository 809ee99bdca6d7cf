#pragma once

#include "command.h"
#include "formats/json/record_stream.h"

namespace zq {

/// Runs `work` on each input record, after `fields` are set in it. With --form or --line, or with
/// --basis and no file, there is one record, and no input is read.
void run_filter(const Invocation& invocation, const Record& fields, Output& output,
                const RecordWork& work);

/// The same, for work that turns a record into records to print as JSON Lines or CSV.
void print_filtered(const Invocation& invocation, const Record& fields, bool csv,
                    const std::function<std::vector<Record>(Record)>& transform);

/// The fields that --order, --power and --offset set.
Record rule_fields(const Settings& flags);

}  // namespace zq
