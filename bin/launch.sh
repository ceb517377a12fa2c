# shellcheck shell=sh
# Shared by the launchers: finds Java and the jars, then becomes the JVM.

# launch MAIN_CLASS PROGRAM [ARGUMENT...]
launch() {
  main=$1
  home=$(dirname -- "$(dirname -- "$(readlink -f -- "$0")")")

  lib=$home/lib
  [ -d "$lib" ] || lib=$home/packaging/target/lib
  [ -d "$lib" ] || die "$2: no jars in $home; run 'make build' there first"

  classpath="$lib/*:$home/plugins/*${GEARSLOTH_CLASSPATH:+:$GEARSLOTH_CLASSPATH}"
  for argument; do
    if [ "$argument" = --classpath ]; then
      printf '%s\n' "$classpath"
      exit 0
    fi
  done

  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  command -v "$java" >/dev/null || die "$2: cannot find $java; install Java 17 or later, or set JAVA_HOME"

  # A small heap that grows only for large tasks. A collector named in JAVA_OPTS takes the place of ours.
  defaults="-Xms24m -Xmn12m -Xmx512m -XX:+ExitOnOutOfMemoryError -XX:-UsePerfData"
  case " ${JAVA_OPTS-} " in
    *" -XX:+Use"*"GC "*) ;;
    *) defaults="$defaults -XX:+UseSerialGC" ;;
  esac
  export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}"

  shift
  set -f
  # shellcheck disable=SC2086 # The options are lists of words.
  exec "$java" $defaults ${JAVA_OPTS-} "-Dgearsloth.home=$home" -cp "$classpath" "$main" "$@"
}

die() {
  printf '%s\n' "$1" >&2
  exit 1
}
