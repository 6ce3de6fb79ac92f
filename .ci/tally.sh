# shellcheck shell=bash
# Adds up results from several runners into one closing line.

passed=0 failed=0 skipped=0
failures=()

# count NAME STATUS: one test. Status 77 means that it was skipped.
count() {
  case $2 in
    0) passed=$((passed + 1)) ;;
    77) skipped=$((skipped + 1)) ;;
    *) failed=$((failed + 1)) failures+=("$1") ;;
  esac
}

# check NAME COMMAND...: one command is one test.
check() {
  say "$1"
  "${@:2}"
  count "$1" $?
}

# suite NAME COMMAND...: a runner that prints its own counts, in our form or Microsoft.Testing.Platform's.
suite() {
  local log status=0 good bad left
  log=$(mktemp)
  say "$1"
  "${@:2}" 2>&1 | tee "$log"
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
  rm "$log"
  # A runner that crashed, or ran nothing, has failed whatever it counted.
  if ((bad == 0 && (status != 0 || good + left == 0))); then bad=1; fi
  ((bad == 0)) || failures+=("$1")
  passed=$((passed + good)) failed=$((failed + bad)) skipped=$((skipped + left))
}

close_tally() {
  ((failed == 0)) || printf 'Failed: %s\n' "${failures[@]}"
  echo "$passed passed, $failed failed, $skipped skipped"
  ((failed == 0))
}
