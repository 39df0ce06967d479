#!/usr/bin/env bash
# Fails if the Go API or the CRD would break what was written against a released commit.
# Usage, from the root of the checkout: verify.sh COMMIT APIDIFF
set -euo pipefail
released=$1 apidiff=$(realpath "$2")

if ! git cat-file -e "$released^{commit}" 2>/dev/null; then
  echo "This clone lacks the released commit $released. If it is shallow, run: git fetch --unshallow" >&2
  exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git archive "$released" | tar -C "$work" -xf -

# No other module can name an internal type, so one that has only moved breaks nobody.
drop_internal_moves() {
  sed -E -e "s#$module/internal/([a-z0-9]+/)*#internal/#g" -e '\#: changed from (.*internal/.*) to \1$#d'
}

module=$(go list -m)
packages=$(go -C "$work" list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -Ev '/(internal|hack)(/|$)')
broken=
# One package at a time, since apidiff's module mode would compile the embedded servers too.
for package in $packages; do
  (cd "$work" && "$apidiff" -w api.export "$package")
  # apidiff exits with 0 whatever it finds.
  if ! changes=$("$apidiff" -incompatible "$work/api.export" "$package" 2>&1 | drop_internal_moves) || [[ $changes ]]; then
    printf '%s\n%s\n' "$package" "$changes" >&2
    broken=1
  fi
done

crd=config/crd/slopewatch.io_slopes.yaml
go run ./hack/compatible "$work/$crd" "$crd" || broken=1

if [[ $broken ]]; then
  echo "What was written against the release ${released:0:7} must keep working. Add to it, and leave the rest as it was." >&2
  exit 1
fi
echo "The CRD and $(wc -w <<<"$packages" | tr -d ' ') Go packages are compatible with the release ${released:0:7}."
