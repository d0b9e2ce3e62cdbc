- id: cfpn
  name: cfpn check
  description: Finds rules that can never finish, undefined names and other faults in grammars, processes and nets.
  entry: cfpn check
  language: rust
  require_serial: true
  # `.cfg`, `.net` and `.xml` mostly mean something else. To check such files, set `files` yourself.
  files: (?i)(\.(y|yy|g4|abnf|bnf|ebnf|gbnf|lark|pest|cg|bpp|ccs|cwb|caal|pnml|tina|lola)|(^|/)src/grammar\.json)$
