#include "filter.h"

#include "support/error.h"
#include "support/limits.h"

namespace zq {

void run_filter(const Invocation& invocation, const Record& fields, Output& output,
                const RecordWork& work) {
  const Settings& flags = invocation.flags;
  const RecordWork with_fields = [&](Record record) {
    record.update(fields);
    return work(std::move(record));
  };
  if (!flags.has("--form") && !flags.has("--line")) {
    Input input(invocation.input_path());
    return process_records(input, output, with_fields);
  }
  if (!invocation.operands.empty())
    throw InputError("with --form or --line no file is read; leave one of them out");
  Record record;
  if (flags.has("--form")) {
    const std::vector<double> form = flags.reals("--form", 3);
    record.set("E", form[0]);
    record.set("F", form[1]);
    record.set("G", form[2]);
  }
  with_fields(std::move(record))();
}

void print_filtered(const Invocation& invocation, const Record& fields, bool csv,
                    const std::function<std::vector<Record>(Record)>& transform) {
  Output output(invocation.output_path());
  RecordWriter writer(output, csv);
  run_filter(invocation, fields, output, [&](Record record) {
    return
        [&writer, encoded = writer.encode(transform(std::move(record)))] { writer.write(encoded); };
  });
  output.commit();
}

Record rule_fields(const Settings& flags, int highest_order) {
  Record fields;
  if (const auto order = flags.integer("--order", 1, highest_order)) fields.set("order", *order);
  if (const auto power = flags.real("--power")) fields.set("power", *power);
  if (const auto offset = flags.integer("--offset", 0, limits::kOffset))
    fields.set("offset", *offset);
  return fields;
}

}  // namespace zq
