#!/usr/bin/env bash
# Runs a command with some folders hidden. One folder, which may lie inside them, stays in sight.
# usage: unshare --mount hide.sh FOLDER_TO_KEEP|'' FOLDER_TO_HIDE... -- COMMAND...
set -euo pipefail
kept=$1
shift

if [[ $(readlink /proc/self/ns/mnt) == "$(readlink "/proc/$PPID/ns/mnt")" ]]; then
  echo "Run this under unshare --mount, or it would change the machine." >&2
  exit 2
fi

if [[ -n $kept ]]; then
  aside=$(mktemp -d)
  mount --bind "$kept" "$aside"
fi
while [[ $1 != -- ]]; do
  if [[ -d $1 ]]; then mount -t tmpfs hidden "$1"; fi
  shift
done
if [[ -n $kept ]]; then
  mkdir -p "$kept"
  mount --bind "$aside" "$kept"
  umount "$aside"
  rmdir "$aside"
fi
exec "${@:2}"
