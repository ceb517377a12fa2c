# shellcheck shell=bash
# Shared by the parts of the test.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(dirname "$(dirname "$here")")
target=$checkout/packaging/target
version=$(basename "$target"/gearsloth-*.tar.gz .tar.gz)
version=${version#gearsloth-}
trap 'echo "FAILED at $0:$LINENO: $BASH_COMMAND" >&2' ERR

# check CLAIM COMMAND...: the command's output is shown only if it fails.
check() {
  local claim=$1 output
  shift
  if output=$("$@" 2>&1); then
    echo "ok $claim"
  else
    printf 'FAILED: %s\n  %s\n%s\n' "$claim" "$*" "$output" >&2
    [ ! -d /run/sandbox ] || tail -n 20 /run/home/*.log /var/log/gearsloth/*.log >&2 2>/dev/null
    exit 1
  fi
}

# prints PATTERN COMMAND...: the command succeeds, and all of its output matches the shell pattern.
prints() {
  exits 0 "$@"
}

# exits STATUS PATTERN COMMAND...
exits() {
  local wanted=$1 pattern=$2 status=0 output
  shift 2
  output=$("$@" 2>&1) || status=$?
  printf 'exit status %s: %s\n' "$status" "$output"
  # shellcheck disable=SC2053 # A pattern.
  [[ $status == "$wanted" && $output == $pattern ]]
}

await() {
  local deadline=$((SECONDS + 60))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

# Starts gearmand on the default port, which is free, and ours, only in the sandbox.
enter_sandbox() {
  if [ ! -d /run/sandbox ]; then
    echo "Run this as: $here/sandbox $0" >&2
    exit 2
  fi
  cd "$HOME"
  gearmand --listen 127.0.0.1 --log-file "$HOME/gearmand.log" --pid-file "$HOME/gearmand.pid" --daemon
  await gearadmin --host 127.0.0.1 --status
}

# call FUNCTION ARGUMENT
call() {
  timeout 60 gearman -h 127.0.0.1 -f "$1" -- "$2" </dev/null
}

# Takes one job as the worker of "greet", and prints its payload.
work() {
  timeout 60 gearman -h 127.0.0.1 -w -c 1 -f greet
}

is_gone() {
  [[ $(call delayedJobStatus "{\"id\":\"$1\"}") == *'"unknown"'* ]]
}

# runs_task PAYLOAD_AT_THE_WORKER [MORE_FIELDS]: a task with the payload "hello" is run and ejected.
runs_task() {
  local id
  id=$(call submitJobDelayed "{\"func_name\":\"greet\",\"payload\":\"hello\",\"after\":0.1${2:+,$2}}") &&
    prints "$1" work && await is_gone "$id"
}

# drop_in LAUNCHER PLUGINS_FOLDER: builds the controller "shout" against an installation, and adds it.
drop_in() {
  local jdk=${JAVA_HOME:+$JAVA_HOME/bin/}
  "${jdk}javac" --release 17 -cp "$("$1" --classpath)" -d "$HOME/classes" "$here/controller/Shout.java"
  "${jdk}jar" --create --file "$2/shout.jar" -C "$HOME/classes" . -C "$here/controller" META-INF
}
