#!/bin/sh
# Usage: packages.sh check|install GROUP...
# Names, or installs, the Debian packages of these groups that are missing.
set -eu

packages_of() {
  case $1 in
    build) echo g++ make cmake libcli11-dev libfmt-dev nlohmann-json3-dev libeigen3-dev libhwy-dev \
      libboost-dev zlib1g-dev libarchive-dev libyaml-dev libmuparser-dev libnetcdf-dev \
      libassimp-dev libhdf5-dev libopenblas0-pthread ;;
    package) echo dpkg-dev file ;;
    test) packages_of package
      echo doctest-dev python3-pytest python3-numpy python3-scipy python3-vtk9 gcc gfortran jq \
        parallel gnuplot-nox mandoc python3-pandas python3-h5py ;;
    clang) echo clang libomp-dev libclang-rt-dev ;;
    lint) echo clang-format clang-tidy mypy pyflakes3 shellcheck git ;;
    *) echo "packages.sh: unknown group $1" >&2; exit 2 ;;
  esac
}

action=$1
shift
wanted=
for group in "$@"; do wanted="$wanted $(packages_of "$group" | tr '\n' ' ')"; done

if ! command -v dpkg-query > /dev/null; then
  echo "This is not Debian or Ubuntu. Install the equivalents of:$wanted" >&2
  exit 0
fi

missing=
for package in $wanted; do
  dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$action" = check ]; then
  echo "Missing packages:$missing" >&2
  echo "Install them with 'make demo', or with: sudo apt-get install$missing" >&2
  exit 1
fi

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}
echo "Installing missing packages:$missing"
as_root apt-get update -qq
# shellcheck disable=SC2086  # one word for each package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
