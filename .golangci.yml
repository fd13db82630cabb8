version: "2"
run:
  tests: true
linters:
  default: standard
  enable: [errorlint, godoclint, lll, misspell, nolintlint, revive, unconvert, wastedassign]
  settings:
    errcheck:
      # Messages to a terminal have nowhere to report a failure. Results go
      # through a buffer whose flush is checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    lll:
      line-length: 120
      tab-width: 4
    revive:
      rules:
        - name: package-comments
        - name: exported
          arguments: [disable-stuttering-check]
        - name: indent-error-flow
        - name: superfluous-else
        - name: receiver-naming
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
