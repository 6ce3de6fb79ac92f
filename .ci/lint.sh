#!/bin/bash
# lint.sh [LINTER...]: those linters, or every one, on all code. All of them run even when one fails.
set -uo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"
cd "$REPO" || exit

need_dotnet
need_listed deploy/build/packages.txt
need shellcheck mypy flake8 python3-numpy node-typescript

# sources ENDINGS INTERPRETERS: files with such an ending, or whose first line names such an interpreter.
sources() {
  local file
  find . \( -name .git -o -name artifacts -o -name bin ! -path '*/usr/*' -o -name obj -o -name node_modules \) \
    -prune -o -type f -print |
    while read -r file; do
      if [[ $file =~ \.($1)$ ]] || { [[ ${file##*/} != *.* ]] && head -n 1 "$file" | grep -aqE "^#!.*[/ ]($2)\b"; }; then
        echo "${file#./}"
      fi
    done
}

linted() { grep -vxFf .ci/unlinted.txt || true; }

check_shell() { sources 'sh|bash' 'bash|sh' | xargs -d '\n' shellcheck --external-sources --source-path=SCRIPTDIR; }

# One folder a run: mypy takes two scripts of the same name for one module.
check_python_types() {
  local folder scripts status=0
  scripts=$(sources py python3)
  for folder in $(xargs -d '\n' dirname <<<"$scripts" | sort -u); do
    grep -x "$folder/[^/]*" <<<"$scripts" |
      xargs -d '\n' mypy --config-file .ci/mypy.ini --no-error-summary --cache-dir "$ARTIFACTS/mypy" || status=1
  done
  return $status
}

check_python() { sources py python3 | linted | xargs -r -d '\n' flake8 --config .ci/flake8.ini; }

# The configuration goes beside the packages, where its imports are found.
install_eslint() { cp -r .ci/eslint/. "$1" && (cd "$1" && npm ci --ignore-scripts --no-audit --no-fund --loglevel error); }

check_javascript() {
  local eslint
  command -v npm >/dev/null || need npm
  eslint=$(cached "eslint-$(cat .ci/eslint/*.{json,mjs} | digest)" install_eslint) || return
  sources 'js|mjs|cjs' node | linted |
    xargs -r -d '\n' "$eslint/node_modules/.bin/eslint" --config "$eslint/eslint.config.mjs" --max-warnings 0
}

# The page's scripts have their types in comments.
check_javascript_types() {
  sources js node | xargs -d '\n' tsc --allowJs --checkJs --noEmit --strict --noUnusedLocals --target es2021
}

# The build compiles native/, and the rig its kernel module, with warnings as errors. This leaves the tests' programs.
check_c() {
  find tests -name '*.c' ! -path '*/kernel/*' ! -path '*/obj/*' -print0 | xargs -0 -r gcc -fsyntax-only -Wall -Wextra -Werror
}

# The analysers, nullable checks and AOT checks are errors in every build.
check_analysers() { dotnet build Qmod.Edge.sln -c Release -v quiet -clp:NoSummary; }

# White space and the order of imports. The rest of "dotnet format" takes minutes to repeat the build's analysers.
check_format() {
  dotnet format whitespace . --folder --exclude artifacts --verify-no-changes &&
    dotnet format style Qmod.Edge.sln --diagnostics IMPORTS --verify-no-changes --no-restore
}

(($#)) || set -- shell python python_types javascript javascript_types c analysers format
failed=()
for linter; do
  say "Lint: $linter"
  "check_$linter" || failed+=("$linter")
done
((${#failed[@]} == 0)) || die "these linters failed: ${failed[*]}"
