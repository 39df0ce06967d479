#!/usr/bin/env bash
# Runs `go build` with these arguments, and shows how far a long build has got.
set -euo pipefail

go build -v "$@" 2>&1 | {
  count=0 total=0
  while IFS= read -r line; do
    if [[ $line == *[[:space:]:]* ]]; then # a download or an error, not a package's name
      echo "$line" >&2
    elif ((++count >= 50)); then
      ((total)) || total=$(go list -deps ./cmd/... | wc -l)
      report="Compiled $count of at most $((total)) packages in $((SECONDS / 60)) min $((SECONDS % 60)) s"
      if [[ -t 1 ]]; then
        printf '\r%s ' "$report"
      elif ((count % 100 == 0)); then
        echo "$report"
      fi
    fi
  done
  if ((count >= 50)) && [[ -t 1 ]]; then echo; fi
}
