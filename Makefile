# A front end to CMake; README.md lists the targets.
BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
PYTHON ?= /usr/bin/python3
FUZZ_SECONDS ?= 120

PACKAGES := sh share/scripts/packages.sh
BIN := $(BUILD)/bin
MAKEFLAGS += --no-print-directory

.PHONY: all demo test test-slow bench install package sanitize fuzz man clean
.NOTPARALLEL:

# $(call build,FOLDER,CMAKE OPTIONS,TARGETS) configures and builds, or names what is missing.
define build
	@mkdir -p '$(1)'
	@cmake -S . -B '$(1)' $(2) $(CMAKE_FLAGS) > '$(1)/configure.log' 2>&1 || \
	  { cat '$(1)/configure.log' >&2; $(PACKAGES) check build; exit 1; }
	@cmake --build '$(1)' --parallel $(JOBS) --target $(3)
endef

all:
	$(call build,$(BUILD),,all)

demo:
	@$(PACKAGES) install build
	@$(MAKE) all
	$(BIN)/discretize wobbly-torus --size 160x80 | \
	  $(BIN)/correct-matrix --kernel laplace-dlp --order 7 --scheme compact -o $(BUILD)/C.mtx
	@head -n 10 $(BUILD)/C.mtx
	$(BIN)/convergence --problem green --shape wobbly-torus --schemes unified,compact \
	  --orders 3,5 --sizes 160x80,226x113,320x160 --format table
	@echo "A shape with ridges, where order 9 has no digit right, and then the digits asked for:"
	@for rule in '--orders 9' '--digits 6' '--digits 9'; do \
	  $(BIN)/convergence -q --problem green --side interior --shape stellarator --periods auto \
	    --schemes compact --sizes 64x48 $$rule --format table || exit; done

test: SUITES := --label-exclude slow
test-slow: SUITES := --label-regex slow
test test-slow:
	@$(PACKAGES) install build test
	$(call build,$(BUILD),-DZETAQUAD_TESTS=ON,all)
	ctest --test-dir '$(BUILD)' --parallel $(JOBS) --output-on-failure $(SUITES) $(CTEST_FLAGS)

bench:
	@$(PACKAGES) install build test
	$(call build,$(BUILD),-DZETAQUAD_TESTS=ON,all bench)
	@$(BUILD)/tests/bench
	@$(PYTHON) tests/bench/processes.py $(BIN)
	@$(PYTHON) tests/bench/solves.py $(BIN)
	@$(PYTHON) tests/bench/digits.py $(BIN)
	@$(PYTHON) tests/bench/symmetry.py $(BIN)
	@$(PYTHON) tests/bench/edges.py $(BIN)
	@$(PYTHON) tests/bench/substrates.py $(BIN)

install: all
	cmake --install '$(BUILD)' --prefix '$(PREFIX)'

package:
	@$(PACKAGES) install build package
	@$(MAKE) all
	cd '$(BUILD)' && cpack

# clang builds the sanitized sums several times faster than g++.
sanitize:
	@$(PACKAGES) install build test clang
	$(call build,build-sanitize,-DZETAQUAD_TESTS=ON -DZETAQUAD_SANITIZE=ON -DCMAKE_CXX_COMPILER=clang++,all)
	ctest --test-dir build-sanitize --parallel $(JOBS) --output-on-failure --label-exclude 'slow|limits' $(CTEST_FLAGS)

fuzz:
	@$(PACKAGES) install build clang
	$(call build,build-fuzz,-DZETAQUAD_FUZZ=ON -DCMAKE_CXX_COMPILER=clang++,fuzzers)
	sh tests/fuzz/run.sh build-fuzz $(FUZZ_SECONDS)

man: all
	$(PYTHON) share/scripts/update_man.py $(BIN) man

clean:
	rm -rf '$(BUILD)' build-sanitize build-fuzz
