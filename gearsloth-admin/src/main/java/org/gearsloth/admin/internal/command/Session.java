package org.gearsloth.admin.internal.command;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collection;
import java.util.List;
import java.util.function.IntSupplier;
import org.gearsloth.admin.internal.change.Changes;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.config.SharedFlags;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.service.InboxCatchUp;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/** What one run of a command works with. Each part is opened when it is first needed. */
final class Session implements AutoCloseable {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration INJECTORS_TURN = Duration.ofMillis(800);
    private static final Duration INBOX_PATIENCE = Duration.ofMinutes(10);

    final Clock clock = Clock.system(ZoneId.systemDefault());
    final SharedFlags flags;
    final Terminal terminal;
    final boolean json;

    private @Nullable Config config;
    private @Nullable Databases databases;
    private @Nullable GearmanClient client;
    private @Nullable Fleet fleet;
    private @Nullable DeliverySurvey survey;

    Session(SharedFlags flags, Terminal terminal, boolean json) {
        this.flags = flags;
        this.terminal = terminal;
        this.json = json;
    }

    Config config() {
        if (config == null) {
            config = flags.config();
        }
        return config;
    }

    /** A database that has not been set up is an error, since its name is most likely mistyped. */
    Databases databases() {
        if (databases == null) {
            databases = new Databases(Ledgers.open(config().db(), config().dbopt(), clock, false));
        }
        return databases;
    }

    Ledger ledger() {
        return databases().ledger();
    }

    /**
     * Waits until the rows that are in the inbox now have become tasks, so that their keys can be found. They are left
     * to an injector at first, because its time zone and its limits are the ones that should apply.
     */
    void awaitInbox() {
        List<StoreLedger> stores = ledger().stores();
        StoreLedger store = stores.get(0);
        Countdown injectorsTurn = Countdown.of(INJECTORS_TURN);
        IntSupplier take = () -> {
            terminal.progress("Reading the inbox");
            return injectorsTurn.isOver()
                    ? store.drainInbox(config().maxTaskBytes(), true).size()
                    : 0;
        };
        try {
            if (!InboxCatchUp.await(store, take, Countdown.of(INBOX_PATIENCE))) {
                throw Exit.FAILED.because(InboxCatchUp.UNFINISHED);
            }
        } catch (StoreException e) {
            // The other members of a composite store may have the task.
            if (stores.size() == 1) {
                throw e;
            }
        }
    }

    Changes changes() {
        return new Changes(ledger(), () -> terminal.progress("Waiting for the database, which is locked"));
    }

    GearmanClient client() {
        if (client == null) {
            client = GearmanClient.builder()
                    .servers(config().servers())
                    .connectTimeout(CONNECT_TIMEOUT)
                    .logger(GearmanLog.ofCommand())
                    .build();
        }
        return client;
    }

    Fleet fleet() {
        if (fleet == null) {
            fleet = Fleet.survey(client());
        }
        return fleet;
    }

    DeliverySurvey survey() {
        if (survey == null) {
            survey = DeliverySurvey.take(databases(), fleet(), Controllers.defaultFunction(config()), clock.millis());
        }
        return survey;
    }

    /**
     * The job servers are asked only if a task turns out to be waiting or running. That survey reads the store in the
     * middle of another read, which a plug-in's store need not allow, so for such a store it is taken first.
     */
    Workers workers() {
        if (databases()
                .gather(store -> List.of(store.transactions().isBuiltIn()))
                .items()
                .contains(false)) {
            return survey();
        }
        return new Workers() {
            @Override
            public Supply supply(String function) {
                return survey().supply(function);
            }

            @Override
            public boolean hasQueued(String id) {
                return survey().hasQueued(id);
            }
        };
    }

    /** Prints a result in the form that was asked for. */
    void answer(Object asJson, String asText) {
        terminal.line(json ? asJson.toString() : asText);
    }

    /** Says which databases a result lacks, and returns the exit code for it. */
    Exit completeBut(Collection<String> down) {
        down.forEach(cause -> terminal.complain("the result is partial. " + cause));
        return down.isEmpty() ? Exit.OK : Exit.PARTIAL;
    }

    /** The connections to job servers end with the process: closing them would wait for one that is frozen. */
    @Override
    public void close() {
        if (databases != null) {
            databases.ledger().close();
        }
    }
}
