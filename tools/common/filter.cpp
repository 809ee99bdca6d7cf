#include "filter.h"

#include "support/error.h"
#include "support/limits.h"
#include "zeta/bravais.h"

namespace zq {
namespace {

Record lattice_fields(const Settings& flags) {
  Record fields;
  if (flags.has("--basis")) {
    const std::vector<double> basis = flags.reals("--basis");
    fields.set_lists(
        "basis", basis,
        located([] { return "--basis"; }, [&] { return BravaisLattice(basis).dimension(); }));
  }
  for (const char* key : {"shift", "phase"}) {
    if (flags.has(flag_of(key))) fields.set_reals(key, flags.reals(flag_of(key)));
  }
  for (const char* key : {"regularized", "log"}) {
    if (flags.has(flag_of(key))) fields.set_flag(key, true);
  }
  return fields;
}

}  // namespace

void run_filter(const Invocation& invocation, const Record& fields, Output& output,
                const RecordWork& work) {
  const Settings& flags = invocation.flags;
  Record all = lattice_fields(flags);
  const bool needs_basis = !all.keys().empty();
  all.update(fields);
  const RecordWork with_fields = [&](Record record) {
    if (needs_basis && (record.has("E") || record.has("line") || flags.has("--line")))
      throw InputError("--basis and the flags that go with it are not for E, F and G, or a line");
    record.update(all);
    return work(std::move(record));
  };
  const bool alone = flags.has("--basis") && invocation.operands.empty();
  if (!flags.has("--form") && !flags.has("--line") && !alone) {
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

// Records that are read may have a basis, which allows higher orders than a form.
Record rule_fields(const Settings& flags) {
  const int highest_order = flags.has("--form") || flags.has("--kernel") || flags.has("--routine")
                                ? limits::kSurfaceOrder
                                : limits::kCurveOrder;
  Record fields;
  if (const auto order = flags.integer("--order", 1, highest_order)) fields.set("order", *order);
  if (const auto power = flags.real("--power")) fields.set("power", *power);
  if (const auto offset = flags.integer("--offset", 0, limits::kOffset))
    fields.set("offset", *offset);
  return fields;
}

}  // namespace zq
