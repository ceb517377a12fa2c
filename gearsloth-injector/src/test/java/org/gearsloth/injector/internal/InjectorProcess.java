package org.gearsloth.injector.internal;

import static org.mockito.Mockito.mock;

import java.time.Clock;
import java.util.List;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.daemon.Daemon;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.store.Query;
import org.mockito.AdditionalAnswers;

/** An injector in the test's own process, on a database in memory. The test may make its ledger fail. */
public final class InjectorProcess implements AutoCloseable {
    public final Ledger real =
            Ledgers.open("sqlite", Options.parse("dbopt", "{\"db_name\":\":memory:\"}"), Clock.systemUTC(), true);
    public final Ledger ledger = mock(Ledger.class, AdditionalAnswers.delegatesTo(real));
    private final Daemon daemon;
    private boolean closed;

    public InjectorProcess(String config, ServerAddress jobServer) {
        daemon = Daemon.start(
                Config.parse(config, List.of(jobServer)), List.of(new Injector()), Clock.systemUTC(), () -> ledger);
    }

    public int stored() {
        return real.tally(Query.all()).stream()
                .mapToInt(tally -> (int) tally.count())
                .sum();
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            daemon.close();
        }
    }
}
