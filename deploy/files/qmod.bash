# shellcheck shell=bash
# Completion for qmod. The binary itself says what may come next; where it offers nothing, bash offers files.

_qmod() {
  local current=${COMP_WORDS[COMP_CWORD]} line="qmod ${COMP_WORDS[*]:1:COMP_CWORD}" word
  COMPREPLY=()
  while read -r word; do
    # Options are offered only after a dash, and never their DOS spellings.
    [[ $word == /* || $word == '-?' || ($word == -* && $current != -*) ]] && continue
    [[ $word == "$current"* ]] && COMPREPLY+=("$word")
  done < <("${COMP_WORDS[0]}" "[suggest:${#line}]" "$line" 2>/dev/null)
  return 0
}

complete -o default -F _qmod qmod
