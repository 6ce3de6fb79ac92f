# shellcheck shell=bash
# Adds up results from several runners into their times and one closing line.

# A file, so that background jobs can add to it. A line has: passed, failed, skipped, seconds, CPU seconds and a name.
tally=$(mktemp)
excerpts=$(mktemp)
background=()

# timed FILE COMMAND...: leaves the seconds and the CPU seconds in FILE. A compiler server's time is not among them.
timed() (
  TIMEFORMAT='%0R %0U %0S'
  { time { ("${@:2}") 2>&3 3>&-; }; } 3>&2 2>"$1"
)

# excerpt NAME LOG: the tests that failed, or else the log's end. It is repeated last, as a CI may keep only its log's end.
excerpt() {
  say "What failed in: $1" 2>&1
  sed 's/\x1b\[[0-9;]*m//g' "$2" | grep -m 4 -A 14 '^failed ' || tail -n 60 "$2"
}

# record NAME PASSED FAILED SKIPPED TIMES_FILE LOG
record() {
  local wall user system
  read -r wall user system <"$5"
  (($3 == 0)) || excerpt "$1" "$6" | cut -c 1-400 >>"$excerpts"
  rm "$5" "$6"
  echo "$2 $3 $4 ${wall:-0} $((user + system)) $1" >>"$tally"
}

# check NAME COMMAND...: one command is one test. Status 77 means that it was skipped.
check() {
  local log times status
  log=$(mktemp) times=$(mktemp)
  say "$1"
  timed "$times" "${@:2}" 2>&1 | tee "$log"
  status=${PIPESTATUS[0]}
  record "$1" $((status == 0)) $((status != 0 && status != 77)) $((status == 77)) "$times" "$log"
}

# suite NAME COMMAND...: a runner that prints its own counts, in our form or Microsoft.Testing.Platform's.
suite() {
  local log times status good bad left
  log=$(mktemp) times=$(mktemp)
  say "$1"
  timed "$times" "${@:2}" 2>&1 | tee "$log"
  status=${PIPESTATUS[0]}
  read -r good bad left < <(sed 's/\x1b\[[0-9;]*m//g' "$log" | awk '
    /^ +succeeded: [0-9]+$/ { good = $2 }
    /^ +failed: [0-9]+$/ { bad = $2 }
    /^ +skipped: [0-9]+$/ { left = $2 }
    /Total: [0-9]+, Errors: [0-9]+, Failed: [0-9]+, Skipped: [0-9]+/ {
      sub(/.*Total:/, ""); bad = $3 + $5; left = $7 + 0; good = $1 - $5 - $7
    }
    /^[0-9]+ passed, [0-9]+ failed, [0-9]+ skipped$/ { good = $1; bad = $3; left = $5 }
    END { print good + 0, bad + 0, left + 0 }')
  # A runner that crashed, or ran nothing, has failed whatever it counted.
  if ((bad == 0 && (status != 0 || good + left == 0))); then bad=1; fi
  record "$1" "$good" "$bad" "$left" "$times" "$log"
}

# beside COMMAND...: runs checks or suites in the background. Their output is held until they have finished.
beside() {
  # Background jobs ignore Ctrl+C, so it is passed on to all that this script started.
  trap 'stop_children $$; rm -f "$tally" "$excerpts"; exit 130' INT TERM
  (
    log=$(mktemp)
    "$@" &>"$log"
    cat "$log"
    rm "$log"
    echo finished >>"$tally"
  ) &
  background+=($!)
}

# yielding COMMAND...: for use after "beside". It gets the CPU that others leave, so it upsets no test that keeps time.
yielding() {
  renice -n 19 -p "$BASHPID" >/dev/null
  "$@"
}

stop_children() {
  local child
  for child in $(pgrep -P "$1"); do
    stop_children "$child"
    kill "$child" 2>/dev/null
  done
}

close_tally() {
  local status
  ((${#background[@]} == 0)) || wait "${background[@]}" 2>/dev/null
  cat "$excerpts"
  awk -v unfinished=${#background[@]} -v seconds=$SECONDS '
    function clock(seconds) { return sprintf("%3d:%02d", seconds / 60, seconds % 60) }
    BEGIN { print "  wall    CPU" }
    $1 == "finished" { unfinished--; next }
    {
      name = $0
      sub(/^[0-9]+ [0-9]+ [0-9]+ [0-9]+ [0-9]+ /, "", name)
      passed += $1; failed += $2; skipped += $3; cpu += $5
      if ($2) failures = failures "Failed: " name "\n"
      print clock($4), clock($5), " " name
    }
    END {
      if (unfinished) { failed += unfinished; failures = failures "Failed: a background job did not finish\n" }
      print clock(seconds), clock(cpu), " In all"
      printf "%s%d passed, %d failed, %d skipped\n", failures, passed, failed, skipped
      exit failed > 0
    }' "$tally"
  status=$?
  rm "$tally" "$excerpts"
  return $status
}
