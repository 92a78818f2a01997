#!/usr/bin/env bash
# install.sh DIR: install Debian's OpenFOAM, and put the headers and wmake that it lacks in DIR.
set -euo pipefail

packages=(openfoam g++ make libnetcdf-dev dpkg-dev bzip2)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${packages[@]}"
fi

mkdir -p "$1"/apt/{lists/partial,cache,parts}
cd "$1"

# Ask the archive that holds the package for its source, and leave the system's lists alone.
apt-cache madison openfoam |
  awk -F' [|] ' '/Packages$/ { split($3, at, "[ ]"); sub("/", " ", at[2]); print "deb-src", at[1], at[2] }' |
  sort -u >apt/sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o "Dir::Etc::SourceParts=$PWD/apt/parts"
  -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt/cache")
"${apt[@]}" update
version=$(dpkg-query -W -f '${source:Version}' openfoam)
(cd apt && "${apt[@]}" source --download-only "openfoam=$version")
tar -xf apt/openfoam_*.orig.tar.* --strip-components=1 --exclude=tutorials --exclude=applications

cat >environment <<END
export WM_PROJECT=OpenFOAM WM_PROJECT_DIR="$PWD" WM_DIR="$PWD/wmake" PATH="$PWD/wmake:\$PATH"
export WM_ARCH=linux64 WM_COMPILER=Gcc WM_COMPILE_OPTION=Opt WM_OPTIONS=linux64Gcc
export WM_PRECISION_OPTION=DP WM_LABEL_SIZE=32 WM_OSTYPE=POSIX
END
. ./environment
make -s -C wmake/src
for library in OpenFOAM OSspecific/POSIX finiteVolume meshTools transportModels/compressible \
  thermophysicalModels/{basic,specie}; do
  wmakeLnInclude -s "src/$library"
done
