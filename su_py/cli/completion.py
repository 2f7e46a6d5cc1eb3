"""Shell completion, from the programs' declarations. The script holds all the words, so a tab starts no Python."""

from collections.abc import Sequence

from su_py.cli.program import NAMESAKES, Program
from su_py.options import Param, show
from su_py.traces import Key
from su_py.traces.header import KEYS

# Both shells call _supy_words, which sets the keys of the program $1, and the values of its key $2.
_BASH = r"""
_supy_complete() {
  local line=${COMP_LINE:0:COMP_POINT} name=${1##*/} keys= values= word
  word=${line##*[[:space:]]}
  if [[ $name == supy && $COMP_CWORD -gt 1 ]]; then name=${COMP_WORDS[1]}; fi
  _supy_words "$name" "${word%%=*}"
  if [[ $word == *=* ]]; then
    word=${word#*=}
    local before=${word%"${word##*,}"}
    COMPREPLY=($(compgen -P "$before" -W "$values" -- "${word##*,}"))
  elif [[ ! $line =~ [\<\>][[:space:]]*[^[:space:]]*$ ]]; then
    COMPREPLY=($(compgen -W "$keys" -- "$word"))
    if [[ ${COMPREPLY[0]-} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  fi
  return 0
}
complete -o default -F _supy_complete NAMES
"""
_ZSH = r"""
_supy_complete() {
  local name=${words[1]:t} keys= values=
  if [[ $name == supy && $CURRENT -gt 2 ]]; then name=${words[2]}; fi
  _supy_words "$name" "${PREFIX%%=*}"
  if compset -P 1 '*='; then
    compset -P '*,'
    if [[ -n $values ]]; then compadd -- ${=values}; else _files; fi
  else
    local -a all=(${=keys})
    compadd -S '' -- ${(M)all:#*=} || compadd -- ${all:#*=} || _files
  fi
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
compdef _supy_complete NAMES
"""
SHELLS = {"bash": _BASH, "zsh": _ZSH}


def _values(param: Param) -> str:
    return (
        "$words_of_headers"
        if param.kind is Key
        else "0 1"
        if param.kind is bool
        else " ".join(map(show, param.choices))
    )


def script(shell: str, programs: Sequence[Program], verbs: Sequence[str], linked: Sequence[str]) -> str:
    """Of the namesakes only those that are `linked` complete under their own names, since the rest may be SU's."""
    lines = ["_supy_words() {", f"  local words_of_headers='{' '.join(KEYS)}'", "  case $1 in"]
    for program in programs:
        words = [f"{param.name}=" for param in program.all_params()]
        words = [*(each.name for each in programs), *verbs] if program.name == "supy" else words
        lines.append(f"    {program.name}) keys='{' '.join(words)} --help' ;;")
    lines += ["  esac", "  case $1:$2 in"]
    for program in programs:
        known = ((param.name, _values(param)) for param in program.all_params())
        lines += [f'    {program.name}:{name}) values="{values}" ;;' for name, values in known if values]
    names = [program.name for program in programs if program.group != NAMESAKES or program.name in linked]
    return "\n".join([*lines, "  esac", "}"]) + SHELLS[shell].replace("NAMES", " ".join(names))
