# What the zip and the wheels share. $1 is the folder for packages, and the rest are C libraries.
# shellcheck shell=bash disable=SC2034
packages=$(realpath -m "$1")
mapfile -t libraries < <(realpath "${@:2}")
# shellcheck source=tools/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"

umask 022
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$packages"

# usage: copy_source FOLDER TARGET
copy_source() {
  mkdir -p "$2"
  tar -c -C "$1" --exclude __pycache__ . | tar -x -C "$2" --no-same-owner --no-same-permissions
}

# usage: add_library LIBRARY PACKAGE_FOLDER LICENCES_FOLDER
add_library() {
  install -m 755 "$1" "$2/_native"
  install -D -m 644 -t "$3/libsvd" LICENSE
  if [[ -d ${1%/*}/licences ]]; then copy_source "${1%/*}/licences" "$3"; fi
}
