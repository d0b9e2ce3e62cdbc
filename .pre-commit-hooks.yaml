- id: cfpn
  name: cfpn check
  description: Finds rules that can never finish, undefined names and other faults in grammars, processes and nets.
  # Of the staged files, cfpn takes those that `cfpn check .` would, so there is no `files` pattern.
  entry: cfpn check --as-found
  language: rust
  require_serial: true
