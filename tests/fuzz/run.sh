#!/bin/sh
# Usage: run.sh BUILD SECONDS
# Runs each fuzzer for so long. What one finds lands in BUILD/findings; once it is mended, it
# belongs in corpus/ as good-NAME or bad-NAME.
set -eu
build=$1
seconds=$2
mkdir -p "$build/findings"
# Assimp keeps some memory of a mesh that it refuses, after which a tool ends anyway.
echo leak:libassimp > "$build/leaks.txt"
export LSAN_OPTIONS="suppressions=$build/leaks.txt:print_suppressions=0"
status=0
for seeds in "$(dirname "$0")"/corpus/*; do
  parser=$(basename "$seeds")
  mkdir -p "$build/corpus/$parser"
  OMP_NUM_THREADS=1 "$build/tests/fuzz/fuzz-$parser" "$build/corpus/$parser" "$seeds" \
    -max_total_time="$seconds" -max_len=2048 -timeout=25 \
    -artifact_prefix="$build/findings/$parser-" 2> "$build/$parser.log" || status=1
  echo "$parser: $(tail -n 1 "$build/$parser.log")"
done
exit $status
