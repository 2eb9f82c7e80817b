# SPDX-License-Identifier: GPL-2.0
# The front door. `make help` lists the targets.

SHELL := /bin/bash
.SHELLFLAGS := -o pipefail -c

KDIR ?= /lib/modules/$(shell uname -r)/build
JOBS ?= $(shell nproc)
SERIES := 6.1 6.12 newest

.NOTPARALLEL:
.PHONY: all help module tools programs testbed demo bench regression findings test unit-test vm-test lint clean
.PHONY: configure configure-tests fuzzers fuzz-test stress
.SILENT:

all: module tools  ## the module and rondoctl

help:
	sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

# Installs the Debian packages in scripts/packages/NAME.txt that are missing. SETUP=no skips it.
setup-%:
	[ "$(SETUP)" = no ] || scripts/install-packages scripts/packages/$*.txt

module: setup-module  ## rondo-iosched.ko, for the kernel whose headers are in KDIR
	out=build/module/$$(readlink -m '$(KDIR)' | cksum | cut -d' ' -f1) && \
		scripts/build-module '$(KDIR)' $$out elevator -j$(JOBS) && cp $$out/rondo-iosched.ko .

# Only the tests need GoogleTest and its like, so they are left out until they are first asked for.
configure: setup-build
	[ -e build/build.ninja ] || cmake -S tools -B build -G Ninja -DRONDO_TESTS=OFF >/dev/null

tools: configure  ## build/rondoctl
	ninja -C build -j$(JOBS) rondoctl

configure-tests: setup-module setup-build setup-test
	grep -qsx RONDO_TESTS:BOOL=ON build/CMakeCache.txt || \
		cmake -S tools -B build -G Ninja -DRONDO_TESTS=ON >/dev/null

programs: configure
	ninja -C build -j$(JOBS) rondoctl rondo-load rondo-score

# What tests/vm/run needs for one kernel.
testbed-%: setup-module setup-vm programs
	kernel=$$(JOBS=$(JOBS) scripts/fetch-kernel $*) && for what in elevator emulator; do \
		scripts/build-module "$$kernel/kdir" build/linux-$*/$$what $$what -j$(JOBS) \
			KCFLAGS='-Werror -DRONDO_FAULT_INJECTION' || exit; \
	done

demo: testbed-6.12  ## real players beside real neighbours, under Rondo and the stock schedulers, in a VM
	tests/compare/demo

bench: setup-compare testbed-6.12 testbed-newest  ## every scenario on each disk, against all peers; SIDES=rondo reruns only Rondo
	JOBS=$(JOBS) tests/compare/bench $(SIDES)

regression: testbed-6.12  ## the short benchmark, which fails if Rondo has lost ground
	tests/compare/regression

findings: configure-tests  ## reproduce the papers' findings in the simulator, and draw them in docs/internals/findings/
	ninja -C build -j$(JOBS) rondo-findings
	build/rondo-findings docs/internals/findings

.PHONY: losses
losses: configure-tests  ## search 2,000 random households for one that Rondo treats unfairly; FIRST and COUNT choose others
	ninja -C build -j$(JOBS) rondo-losses
	build/rondo-losses search $(or $(FIRST),1) $(or $(COUNT),2000)

.PHONY: tables guarantee
tables: tools  ## write the look-up tables in tables/lookup/ again
	for folder in tables/lookup/*; do \
		build/rondoctl tables --profile $$folder/disk.toml --workload $$folder/workload.toml -o $$folder || exit; \
	done

guarantee: setup-guarantee testbed-6.12  ## check in a VM that plans and reservations keep their promise, on five disks
	JOBS=$(JOBS) tests/guarantee/run

.PHONY: stacks
stacks: configure-tests testbed-$(or $(KERNEL),6.12)  ## real servers, containers and arrays in a VM; PARTS chooses some
	ninja -C build -j$(JOBS) rondo-http-home
	JOBS=$(JOBS) tests/stacks/run $(PARTS)

unit-test: configure-tests
	ninja -C build -j$(JOBS)
	ctest --test-dir build -j$(JOBS) --output-on-failure --no-tests=error | \
		grep -vE '^ +Start +[0-9]+:| Passed '

# The newest kernel that can be had gets every selftest, and the others a choice unless ALL is set.
vm-test: setup-vm
	kernels=$$(scripts/available-kernels $(SERIES)) && \
		$(MAKE) --no-print-directory $$(printf 'testbed-%s ' $$kernels) && \
		tests/vm/selftests $(if $(ALL),,-c) $$kernels

fuzzers: setup-fuzz tools
	$(MAKE) -f tests/fuzz/Makefile -j$(JOBS)

fuzz-test: fuzzers
	tests/fuzz/run
	tests/fuzz/limits

test: unit-test fuzz-test vm-test  ## unit and property tests, short fuzzing, and the kselftests in a VM on each kernel

stress: setup-stress fuzzers $(SERIES:%=testbed-%) testbed-debug  ## hazards and soaks, on a debug kernel too; PARTS chooses some
	tests/stress/run $(PARTS)

.PHONY: kernels-test
kernels-test: setup-kernels setup-module setup-vm programs  ## the series and architectures that `make test` leaves out
	JOBS=$(JOBS) tests/kernels/run

lint: configure-tests setup-lint testbed-6.12  ## formatters, linters and static checks
	JOBS=$(JOBS) scripts/lint

.PHONY: install install-module install-dkms uninstall deb package-test watch-cost picture
install: tools  ## rondoctl and all that goes with it, below DESTDIR and PREFIX
	scripts/install tools build/rondoctl

install-module: module  ## the module, for the kernel in KDIR alone
	scripts/install module rondo-iosched.ko

install-dkms:  ## the module's source, for DKMS
	scripts/install source

uninstall:  ## undo those three, and give the disks their schedulers back
	scripts/uninstall

deb: setup-build setup-deb  ## the packages rondo-dkms and rondo-tools, in build/deb/
	JOBS=$(JOBS) scripts/build-deb

package-test: setup-package-test $(SERIES:%=testbed-%)  ## build, install, use and remove them in a VM
	tests/package/module-builds $(SERIES)
	JOBS=$(JOBS) tests/package/from-clone

watch-cost: testbed-6.12  ## the share of a CPU that rondoctl watch takes
	tests/vm/run tests/compare/watch-cost

picture: configure-tests testbed-6.12  ## draw the README's picture again
	ninja -C build -j$(JOBS) rondo-picture
	tests/report/picture

clean:  ## remove all that was built; the cache of kernels stays
	rm -rf build rondo-iosched.ko
