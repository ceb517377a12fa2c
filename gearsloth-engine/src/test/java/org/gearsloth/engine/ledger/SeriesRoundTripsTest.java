package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.gearsloth.config.Options;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.junit.jupiter.api.Test;

/** Other transactions wait for a claim's locks, so its round trips must not grow with the number of series. */
class SeriesRoundTripsTest {
    private static final int SERIES = 40;

    private final SetClock clock = new SetClock();
    private final AtomicInteger finds = new AtomicInteger();

    @Test
    void seriesThatFireOrEndTogetherAreReadTogether() {
        Store store = new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\":\"in-memory\"}"), true);
        try (Ledger ledger = new StoreLedger("counted", counting(store), StoreSettings.DEFAULT, clock)) {
            Desk desk = new Desk(ledger, clock);
            desk.addAll(Collections.nCopies(SERIES, "{'func_name':'f','gearsloth':{'every':'1m','overlap':'wait'}}")
                    .toArray(String[]::new));
            clock.advance(1000);
            List<Dispatch> first = desk.send(SERIES);
            assertThat(first).hasSize(SERIES);
            first.forEach(run -> desk.tell(run, Report.Kind.STARTED, 0));
            clock.advance(60_000);

            finds.set(0);
            assertThat(desk.send(SERIES)).isEmpty();
            desk.report(first.stream()
                    .map(run -> new Report.Done(Desk.id(run.id()), run.token(), null, 0))
                    .toArray(Report[]::new));

            assertThat(finds).hasValueBetween(1, 10);
            assertThat(desk.send(SERIES)).hasSize(SERIES);
        }
    }

    private Store counting(Store store) {
        return new Store() {
            @Override
            public <T> T write(Function<Transaction, T> work) {
                return store.write(transaction -> work.apply(counting(transaction)));
            }

            @Override
            public <T> T read(Function<Snapshot, T> work) {
                return store.read(work);
            }

            @Override
            public void close() {
                store.close();
            }
        };
    }

    private Transaction counting(Transaction transaction) {
        Queues queues = after(transaction.queues().orElseThrow(), "find", found -> {
            finds.incrementAndGet();
            return found;
        });
        return after(transaction, "queues", plain -> Optional.of(queues));
    }

    /** Wraps an object, and passes what one of its methods returns through {@code change}. */
    @SuppressWarnings("unchecked") // The proxy has all the interfaces of the target.
    private static <T> T after(T target, String name, UnaryOperator<Object> change) {
        Class<?> type = target.getClass();
        return (T) Proxy.newProxyInstance(type.getClassLoader(), type.getInterfaces(), (proxy, method, arguments) -> {
            Object result = method.invoke(target, arguments);
            return method.getName().equals(name) ? change.apply(result) : result;
        });
    }
}
