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
  export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}" MALLOC_TRIM_THRESHOLD_="${MALLOC_TRIM_THRESHOLD_:-2097152}"
  # SQLite copies a large row at each update, and would otherwise get new pages from the kernel for each copy.
  export MALLOC_MMAP_THRESHOLD_="${MALLOC_MMAP_THRESHOLD_:-1048576}"

  shift
  set -f
  # shellcheck disable=SC2086 # The options are a list of words.
  set -- ${JAVA_OPTS-} "-Dgearsloth.home=$home" -cp "$classpath" "$main" "$@"
  # Java takes no notice of TMPDIR by itself. On a read-only root, that may name the only folder that can be written.
  if [ -w "${TMPDIR-}" ] && [ -z "$own_tmpdir" ]; then
    set -- "-Djava.io.tmpdir=$TMPDIR" "$@"
  fi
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

  read_choices
  # The heap starts small. It may grow to 512 MiB for large tasks, but to no more than half of a container's limit.
  defaults="-XX:+ExitOnOutOfMemoryError -XX:-UsePerfData"
  [ -n "$own_share" ] || defaults="$defaults -XX:MaxRAMPercentage=50 -XX:ErgoHeapSizeLimit=512m"
  [ -n "$own_collector" ] || defaults="$defaults -XX:+UseSerialGC"
  case $1 in
    # The command mostly waits or ends soon, and the optimizing compiler would add half to its memory.
    gearsloth) start="-Xms12m -Xmn4m" defaults="$defaults -XX:TieredStopAtLevel=1" ;;
    # Room for the tasks in flight to die young, and less optimizing, which saves the compiler more than it costs the code.
    *)
      if [ -n "$tiny_heap" ]; then
        start="-Xms24m -Xmn12m"
      else
        start="-Xms44m -Xmn32m -XX:SurvivorRatio=4 -XX:MinHeapFreeRatio=25"
      fi
      defaults="$defaults -XX:MaxInlineLevel=4 -XX:FreqInlineSize=60 -XX:InlineSmallCode=500 -XX:C1MaxInlineSize=8"
      defaults="$defaults -XX:LoopOptsCount=5 -XX:LoopUnrollLimit=0"
      ;;
  esac
  [ -n "$own_start" ] || defaults="$defaults $start"
  # SQLite is native code, which Java 24 and later warn about unless it is allowed.
  defaults="$defaults --enable-native-access=ALL-UNNAMED"
}

# read_choices: notes what the user has chosen in any of Java's variables. The JVM refuses two collectors, and the
# launcher's options would override those of its own variables.
read_choices() {
  own_collector='' own_share='' own_start='' own_tmpdir='' tiny_heap=''
  set -f
  # shellcheck disable=SC2086 # Each is a list of words.
  note_choices ${JAVA_TOOL_OPTIONS-} ${JDK_JAVA_OPTIONS-} ${JAVA_OPTS-} ${_JAVA_OPTIONS-}
}

note_choices() {
  for option; do
    option=${option#[\"\']}
    option=${option%[\"\']}
    case $option in
      -XX:+UseSerialGC | -XX:+UseParallelGC | -XX:+UseG1GC | -XX:+UseZGC | -XX:+UseShenandoahGC | -XX:+UseEpsilonGC)
        own_collector=yes
        ;;
      -XX:MaxRAMPercentage=*) own_share=yes ;;
      -Xms* | -Xmn* | -XX:InitialRAMPercentage=*) own_start=yes ;;
      -Djava.io.tmpdir=*) own_tmpdir=yes ;;
      -Xmx[1-9][0-9][mM]) tiny_heap=yes ;;
      @*)
        # shellcheck disable=SC2046 # The file is a list of words.
        [ ! -f "${option#@}" ] || note_choices $(sed 's/#.*//' "${option#@}" | tr -d '\r@')
        ;;
    esac
  done
}

die() {
  printf '%s\n' "$1" >&2
  exit 1
}
