# One setting for every build, so that they all share the compiled Kubernetes and InfluxDB packages.
# Data for debuggers takes a fifth of the compiler's time, and the linker strips it anyway.
NO_DWARF := -gcflags=all=-dwarf=false
export CGO_ENABLED := 0
export GOFLAGS := $(NO_DWARF) $(filter-out $(NO_DWARF),$(shell go env GOFLAGS))

MODULE  := github.com/slopewatch/slopewatch
TOOLS   := bin/tools
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS := -s -w -X $(MODULE)/internal/app/version.stamp=$(VERSION)

IMAGE         ?= slopewatch:$(VERSION)
ARCH          ?= $(shell go env GOARCH)
PLATFORMS     ?= linux/amd64 linux/arm64 darwin/arm64
RELEASE_FLAGS ?= -trimpath
E2E_NEEDS     := build $(TOOLS)/helm $(TOOLS)/kube-apiserver $(TOOLS)/oauth2-proxy

# The last release. What was written against it must keep working.
RELEASED := a7122a1e2c90185b98117307965a9a94d57fec01

.PHONY: help build run test test-race simulate simulate-guards e2e bench bench-fleet soak vet lint generate movement-page forecast-page verify-generated verify-compatible image dist clean

help: ## List the targets.
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  %-18s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

build: ## Build bin/slopewatch and bin/manager.
	@test -x bin/slopewatch || echo "The first build compiles Kubernetes and InfluxDB, and takes several minutes."
	@hack/build.sh -ldflags '$(LDFLAGS)' -o bin/ ./cmd/...
	@ln -sf slopewatch bin/kubectl-slopewatch

run: build ## Run everything on this machine, with three demo slopes and a simulated storm.
	@bin/slopewatch up --demo

test: ## Run the tests, the whole path through the embedded servers included.
	go test ./...

# The embedded servers are left out: compiling them again for the detector would double CI's time.
test-race: ## Run the concurrent packages under the race detector. It needs a C compiler.
	CGO_ENABLED=1 go test -race -short ./sensors/... ./internal/intake/... ./internal/store/... ./internal/monitor/... ./controllers/... ./internal/notify/alerts/... ./internal/present/web/...

simulate: ## Hold the monitoring core to the simulator's laws, on 20,000 seeds.
	go test -v -count=1 -timeout 3h ./internal/simulator -run Simulation -seeds 20000

simulate-guards: ## Take out each guard that keeps an alarm active, and expect the simulator to fail.
	go run ./hack/guards

e2e: $(E2E_NEEDS) ## Test against kube-apiserver, Helm, runc, Mosquitto, RabbitMQ, Alertmanager, Postfix, oauth2-proxy and Chromium.
	go test -tags e2e -count=1 -timeout 20m ./hack/e2e

bench-fleet: $(E2E_NEEDS) ## Measure the manager with 100, 1,000 and 10,000 slopes.
	go test -tags e2e -run '^$$' -bench Fleet -benchtime 1x -timeout 60m ./hack/e2e

soak: ## Live through a simulated year on a fast clock, and fail if memory or files keep growing.
	go test -tags e2e -run '^$$' -bench Soak -benchtime 1x -timeout 60m ./hack/e2e

bench: ## Time the solver on one core, and the other parts that have a goal.
	go test -run '^$$' -bench . -cpu 1 ./solver/...
	go test -run '^$$' -bench . -benchtime 1x ./internal/...

vet: ## Type-check and vet all code.
	go vet -tags e2e ./...

lint: $(TOOLS)/golangci-lint ## Lint all code.
	$(TOOLS)/golangci-lint run

generate: $(TOOLS)/controller-gen ## Write the generated files: deep copies, CRD, RBAC and the verification page.
	$(TOOLS)/controller-gen object crd:allowDangerousTypes=true paths=./api/... output:crd:dir=config/crd
	$(TOOLS)/controller-gen rbac:roleName=slopewatch paths=./controllers/... output:rbac:dir=config/rbac
	cp config/crd/slopewatch.io_slopes.yaml internal/app/manifest/crd.yaml
	cp config/crd/slopewatch.io_slopes.yaml charts/slopewatch/files/crd.yaml
	cp config/rbac/role.yaml charts/slopewatch/files/role.yaml
	go run ./hack/verification > docs/verification.md

movement-page: ## Write docs/movement-trials.md. SLOPEWATCH_FIELD_DATA must name the folder of real records.
	go run ./hack/movement > docs/movement-trials.md

forecast-page: ## Write docs/forecast-trials.md, likewise.
	go run ./hack/forecast > docs/forecast-trials.md

verify-generated: ## Fail if a generated file is out of date.
	@before=$$(git status --porcelain; git diff) && $(MAKE) --no-print-directory generate && \
	test "$$before" = "$$(git status --porcelain; git diff)" || { git status --short; echo "Run make generate, and commit what it changes."; exit 1; }

verify-compatible: $(TOOLS)/apidiff ## Fail if the Go API or the CRD breaks what was written against the release.
	@hack/compatible/verify.sh $(RELEASED) $(TOOLS)/apidiff

image: ## Build the manager's image as dist/slopewatch-image.tar, with no Docker daemon.
	GOOS=linux GOARCH=$(ARCH) go build $(RELEASE_FLAGS) -ldflags '$(LDFLAGS)' -o dist/image/manager ./cmd/manager
	go run ./hack/image -binary dist/image/manager -arch $(ARCH) -tag $(IMAGE) -out dist/slopewatch-image.tar

dist: $(TOOLS)/helm ## Build an archive for each of PLATFORMS, and the chart, in dist/.
	@set -e; for platform in $(PLATFORMS); do \
		name=slopewatch-$(VERSION)-$${platform%/*}-$${platform#*/}; echo "dist/$$name.tar.gz"; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} go build $(RELEASE_FLAGS) -ldflags '$(LDFLAGS)' -o dist/$$name/ ./cmd/...; \
		ln -s slopewatch dist/$$name/kubectl-slopewatch; \
		cp -R LICENSE README.md docs config dist/$$name/; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done
	$(TOOLS)/helm package charts/slopewatch --app-version $(VERSION) --destination dist
	cd dist && shasum -a 256 *.tar.gz *.tgz > SHA256SUMS

clean: ## Remove what was built.
	rm -rf bin dist

# Each tool is pinned in a module of its own, which keeps its dependencies out of ours.
# Where kube-apiserver shares one with us it pins our version, so that it is compiled only once.
$(TOOLS)/%: hack/tools/%/go.mod
	go -C hack/tools/$* build -o $(CURDIR)/$@ tool
