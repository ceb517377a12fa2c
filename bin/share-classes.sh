#!/bin/sh
# Saves the classes that a start loads in lib/classes.jsa, ready to map, so that the launchers start faster.
# The file suits one JVM and one folder: run this again after upgrading Java or moving Gearsloth.
set -euf
# shellcheck source=bin/launch.sh
. "$(dirname -- "$(readlink -f -- "$0")")/launch.sh"
find_jars share-classes.sh
find_java share-classes.sh

# The Debian packages link the file to /var/cache. It is renamed into place, because half a file can crash a JVM.
archive=$(readlink -f -- "$lib/classes.jsa")
trap 'rm -f "$archive.$$"' EXIT
# shellcheck disable=SC2086 # The options are a list of words.
log=$("$java" $defaults -Xshare:dump "-XX:SharedClassListFile=$lib/classes.list" \
  "-XX:SharedArchiveFile=$archive.$$" -cp "$lib/*" 2>&1) ||
  die "share-classes.sh: cannot make $archive; Gearsloth works without it: $(printf '%s\n' "$log" | tail -n 3)"
mv -f "$archive.$$" "$archive"
