version: "2"
run:
  build-tags: [e2e]
  timeout: 20m
linters:
  enable: [bodyclose, depguard, errorlint, gocritic, gocyclo, gosec, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    misspell:
      ignore-rules: [mosquitto]
    gocyclo:
      min-complexity: 25
    gosec:
      # Opening the files and URLs that the operator names is what these programs are for, and
      # the random numbers are seeded samples, never secrets.
      excludes: [G107, G115, G204, G304, G404, G602, G702, G703, G704]
    depguard:
      rules:
        api:
          files: ["**/api/**"]
          allow: [$gostd, k8s.io/apimachinery]
        solver:
          files: ["**/solver/**", "!$test"]
          allow: [$gostd, gonum.org/v1/gonum, github.com/slopewatch/slopewatch/solver]
        solver-ground:
          files: ["**/solver/internal/geom/**", "**/solver/internal/strength/**", "**/solver/internal/water/**", "**/solver/internal/seepage/**"]
          allow: [$gostd, github.com/slopewatch/slopewatch/solver/internal/geom]
        sensors:
          files: ["**/sensors/**", "**/internal/intake/**", "!**/internal/intake/records/**", "!**/internal/intake/weather/**", "**/internal/store/**", "!**/internal/store/checkpoint/**", "**/internal/monitor/instrument/**"]
          deny:
            - {pkg: k8s.io, desc: readings know nothing of Kubernetes}
            - {pkg: sigs.k8s.io, desc: readings know nothing of Kubernetes}
            - {pkg: github.com/slopewatch/slopewatch/api, desc: readings know nothing of Kubernetes}
            - {pkg: github.com/slopewatch/slopewatch/solver, desc: only internal/monitor joins readings to mechanics}
        monitor:
          files: ["**/internal/monitor/**", "**/internal/store/checkpoint/**", "!$test"]
          deny:
            - {pkg: os, desc: the monitor does no I/O}
            - {pkg: net, desc: the monitor does no I/O}
            - {pkg: sigs.k8s.io/controller-runtime, desc: the monitor needs no cluster}
        manager:
          files: ["**/cmd/manager/**", "**/controllers/**", "**/internal/app/service/**", "**/internal/present/web/**", "!$test"]
          deny:
            - {pkg: github.com/slopewatch/slopewatch/internal/app/standalone, desc: the manager holds no embedded server}
            - {pkg: github.com/slopewatch/slopewatch/internal/app/cli, desc: imports go downward}
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: '_test\.go|internal/testkit', linters: [gosec]}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/slopewatch/slopewatch]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
