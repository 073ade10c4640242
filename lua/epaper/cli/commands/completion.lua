-- epaper completion: scripts for shells, which then ask this command what may come next.
local errors = require "epaper.base.errors"
local output = require "epaper.cli.output"

local SCRIPTS = {
  bash = [=[
_epaper() {
    mapfile -t COMPREPLY < <("$1" completion --for -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _epaper epaper]=],

  zsh = [=[
#compdef epaper
_epaper() {
    local -a found
    found=(${(f)"$($words[1] completion --for -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
    compadd -a found || _files
}
if [[ $funcstack[1] == _epaper ]]; then _epaper "$@"; else compdef _epaper epaper; fi]=],

  fish = [=[
function __epaper
    set -l typed (commandline -ct)
    epaper completion --for -- (commandline -opc)[2..] "$typed" 2>/dev/null
end
complete -c epaper -a '(__epaper)'
complete -c epaper -f -n '__epaper | string length -q']=],
}

---@type epaper.cli.Command
return {
  usage = { "completion bash|zsh|fish", "completion --for -- WORD..." },
  summary = "Print the script that lets a shell complete commands, options and panels.",
  operands = { "[SHELL]..." },
  options = { { { name = "for", help = "list what the last of these words could be" } } },
  has_no_results = true,
  run = function(words, options)
    if options["for"] then
      for _, completion in ipairs(require "epaper.cli.complete"(words)) do
        output.result({}, completion)
      end
    else
      output.result(
        {},
        not words[2] and SCRIPTS[words[1]]
          or errors.raise("usage", "name one shell: bash, zsh or fish")
      )
    end
  end,
}
