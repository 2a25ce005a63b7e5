#!/usr/bin/env bash
# Installs a package for the calling mount namespace alone, and hides some folders from it. Prints
# "ready", and keeps the namespace alive until its input ends.
# usage: unshare --mount private_install.sh PACKAGE EMPTY_FOLDER FOLDER_TO_HIDE...
set -euo pipefail
package=$1
layers=$2
shift 2

if [[ $(readlink /proc/self/ns/mnt) == "$(readlink "/proc/$PPID/ns/mnt")" ]]; then
  echo "Run this under unshare --mount, or it would change the machine." >&2
  exit 2
fi

mount -t tmpfs layers "$layers"
for folder in /etc /usr /var/lib /var/log /var/cache; do
  mkdir -p "$layers/upper$folder" "$layers/work$folder"
  mount -t overlay overlay "$folder" \
    -o "lowerdir=$folder,upperdir=$layers/upper$folder,workdir=$layers/work$folder"
done
echo mounted

# Slim images have dpkg leave out man pages and docs.
dpkg --install --no-triggers --path-include='/usr/share/*' "$package" >&2
for folder in "$@"; do
  if [[ -d $folder ]]; then mount -t tmpfs hidden "$folder"; fi
done
echo ready
read -r || true
