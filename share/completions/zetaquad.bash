# shellcheck shell=bash
# Bash completion for zetaquad's tools. Flags and their choices come from each tool's --help.

_zetaquad() {
  local tool=$1 word=$2 previous=$3 words headings value
  local folder
  folder=$(dirname "$(command -v "$tool")")
  headings=$("$tool" --help | sed -n '/^Options:/,/^$/p' | grep '^  -')
  value=$(awk -v flag="$previous" '$(NF - 1) == flag || $1 == flag "," { print $NF }' <<< "$headings")
  if [[ $word == -* ]]; then
    words=$(grep -oE -- ' --?[a-z][a-z-]*' <<< "$headings")
  elif [[ $previous == --kernel ]]; then
    words=$("$folder/correct-matrix" --help | tr -d '\n,' | sed 's/.*Kernels: \([^.]*\).*/\1/')
  elif [[ $previous == --shape || $previous == *discretize ]]; then
    words=$("$folder/discretize" --list | cut -d ' ' -f 1)
  elif [[ $previous == *convergence ]]; then
    words=$(basename -s .json "$folder"/../share/zetaquad/experiments/*.json)
  elif [[ $value == [a-z]*'|'* ]]; then
    words=${value//|/ }
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}

complete -o default -F _zetaquad epstein wigner stencil-weights discretize correct-matrix \
  layer-potential solve-bvp cross-sections t-matrix response-matrix virtual-casing convergence
