MVN ?= mvn --batch-mode --no-transfer-progress

.PHONY: build demo check test test-servers lint format mixed chaos bench clean help
.NOTPARALLEL:

build: ## Compile without tests; bin/ then works in the checkout
	@scripts/need build
	$(MVN) --quiet -Dmaven.test.skip package
	@$(MAKE) --no-print-directory share-classes

demo: ## Watch a few tasks reach a worker, on throwaway servers
	@scripts/need build demo
	@$(MAKE) --no-print-directory build
	@scripts/demo

check: ## Check format, lint and types, and run the tests that need no server
	@scripts/need build lint
	@$(MAKE) --no-print-directory lint
	$(MVN) --quiet -Pstrict,bench,serverless clean package
	@$(MAKE) --no-print-directory share-classes

test: ## Check format, lint and types, and run every test
	@scripts/need build test
	@$(MAKE) --no-print-directory lint
	GEARSLOTH_TEST_MYSQL_HOME="$${GEARSLOTH_TEST_MYSQL_HOME-$$(scripts/oracle-mysql)}" \
	  $(MVN) -Pstrict,bench,share-classes clean verify
	@$(MAKE) --no-print-directory test-packages

test-servers: ## Run the stores' tests on PostgreSQL 13 and 18, and on MySQL Group Replication
	@scripts/need build database
	@MVN='$(MVN)' scripts/test-servers

lint: ## Check format and lint only
	@scripts/need build lint
	grep -rlE '^#(!/bin/(ba)?sh|!/usr/bin/env bash| shellcheck shell=)' --exclude-dir=target .ci bin docs packaging scripts | xargs shellcheck -x
	scripts/eslint
	$(MVN) --quiet -Pbench spotless:check checkstyle:check

format: ## Format the Java code
	$(MVN) --quiet -Pbench spotless:apply

mixed: ## Run all features at once, with no fault (DB=sqlite|mysql|postgresql|galera|... SEED=1 LENGTH=120 LATENCY=0)
	@scripts/need build demo database
	@MVN='$(MVN)' scripts/long-run mixed

chaos: ## Run the long fault test (DB=sqlite|mysql|postgresql|galera|... SEED=1 FAULTS=200 TASKS=100000 LATENCY=0)
	@scripts/need build demo database
	@MVN='$(MVN)' scripts/long-run chaos

bench: ## Measure Gearsloth beside its peers
	@scripts/need build demo database bench
	@MVN='$(MVN)' scripts/bench

include packaging/packaging.mk

clean: ## Remove what was built
	$(MVN) --quiet -Pbench clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
