# shellcheck shell=sh
# Shared by the launchers: finds Java and the jars, then becomes the JVM.

# launch MAIN_CLASS PROGRAM [ARGUMENT...]
launch() {
  main=$1
  find_jars "$2"
  classpath="$lib/*:$home/plugins/*${GEARSLOTH_CLASSPATH:+:$GEARSLOTH_CLASSPATH}"
  for argument; do
    if [ "$argument" = --classpath ]; then
      printf '%s\n' "$classpath"
      exit 0
    fi
  done
  find_java "$2"
  # Or glibc would keep most of what the compiler has freed.
  export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}" MALLOC_TRIM_THRESHOLD_="${MALLOC_TRIM_THRESHOLD_:-1048576}"

  shift
  set -f
  # shellcheck disable=SC2086 # The options are a list of words.
  set -- ${JAVA_OPTS-} "-Dgearsloth.home=$home" -cp "$classpath" "$main" "$@"
  # See share-classes.sh. The JVM itself passes over an archive that another JVM made, or that is out of date.
  if [ -r "$lib/classes.jsa" ]; then
    set -- "-XX:SharedArchiveFile=$lib/classes.jsa" '-Xlog:cds*=off' "$@"
  fi
  # shellcheck disable=SC2086
  exec "$java" $defaults "$@"
}

# find_jars PROGRAM: sets home and lib.
find_jars() {
  home=$(dirname -- "$(dirname -- "$(readlink -f -- "$0")")")
  lib=$home/lib
  [ -d "$lib" ] || lib=$home/packaging/target/lib
  [ -d "$lib" ] || die "$1: no jars in $home; run 'make build' there first"
}

# find_java PROGRAM: sets java, and defaults to its options.
find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  command -v "$java" >/dev/null || die "$1: cannot find $java; install Java 17 or later, or set JAVA_HOME"

  # A small heap that grows only for large tasks. A collector named in JAVA_OPTS takes the place of ours.
  defaults="-Xmx512m -XX:+ExitOnOutOfMemoryError -XX:-UsePerfData"
  case $1 in
    # Room for the tasks in flight to die young, and less optimizing, which saves the compiler more than it costs the code.
    gearslothd)
      case " ${JAVA_OPTS-} " in
        # They would not fit into a heap that is limited to a few dozen megabytes.
        *" -Xmx"[1-9][0-9][mM]" "*) defaults="$defaults -Xms24m -Xmn12m" ;;
        *) defaults="$defaults -Xms36m -Xmn24m -XX:SurvivorRatio=4 -XX:MinHeapFreeRatio=25" ;;
      esac
      defaults="$defaults -XX:MaxInlineLevel=4 -XX:FreqInlineSize=60 -XX:InlineSmallCode=500 -XX:C1MaxInlineSize=8"
      defaults="$defaults -XX:LoopOptsCount=5 -XX:LoopUnrollLimit=0"
      ;;
    # A single role mostly waits for its servers, and the optimizing compiler would add half to its memory.
    *) defaults="$defaults -Xms12m -Xmn4m -XX:TieredStopAtLevel=1" ;;
  esac
  case " ${JAVA_OPTS-} " in
    *" -XX:+Use"*"GC "*) ;;
    *) defaults="$defaults -XX:+UseSerialGC" ;;
  esac
  # SQLite is native code, which Java 24 and later warn about unless it is allowed.
  defaults="$defaults --enable-native-access=ALL-UNNAMED"
}

die() {
  printf '%s\n' "$1" >&2
  exit 1
}
