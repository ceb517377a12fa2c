PREFIX ?= /usr/local
LIB := packaging/target/lib
SOURCES := $(shell find pom.xml packaging/pom.xml gearsloth-*/pom.xml gearsloth-*/src/main)

.PHONY: built dist install uninstall test-packages share-classes

# These targets build only what is out of date, so that "make && sudo make install" runs no Maven as root.
$(LIB): $(SOURCES)
	@$(MAKE) --no-print-directory build

built: $(LIB)
	@test -f $(LIB)/classes.list || $(MAKE) --no-print-directory share-classes

# The last step of "build". Newer JVMs add lines to the list that Java 17 cannot read.
share-classes:
	@"$${JAVA_HOME:+$$JAVA_HOME/bin/}java" -XX:TieredStopAtLevel=1 packaging/Rehearsal.java bin/gearslothd $(LIB)/loaded
	@grep -v '^@cp ' $(LIB)/loaded >$(LIB)/classes.list && rm $(LIB)/loaded
	@bin/share-classes.sh || true

dist: built ## Make the archive and the Debian packages in packaging/target
	@scripts/need install
	packaging/dist

install: built ## Install under PREFIX (/usr/local)
	@scripts/need install
	packaging/install "$(DESTDIR)" "$(PREFIX)"

uninstall: ## Remove from PREFIX, keeping plug-ins
	packaging/uninstall "$(DESTDIR)" "$(PREFIX)"

test-packages: dist ## Install each kind of package in a sandbox, and use it
	@scripts/need build packages
	@MVN='$(MVN)' packaging/test/run
