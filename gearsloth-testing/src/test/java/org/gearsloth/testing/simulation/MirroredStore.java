package org.gearsloth.testing.simulation;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.config.Options;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.History;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.stores.sqlite.SqliteAdapter;

/** One SQLite database in memory. It tells what each commit wrote, and it can be down or lose the answer to a commit. */
final class MirroredStore implements AutoCloseable {
    /** A row that is both deleted and written was deleted first, or else it is not among the written. */
    record Commit(Set<String> deleted, Map<String, Entry> written, List<Ended> records) {}

    private final Store store = new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\":\":memory:\"}"), true);
    private final Random random;
    private final Defect defect;
    private final Consumer<Commit> listener;
    int outages;
    int doubts;
    int writes;

    MirroredStore(Random random, Defect defect, Consumer<Commit> listener) {
        this.random = random;
        this.defect = defect;
        this.listener = listener;
    }

    /** A process's connection. Only a {@code doubtful} one loses answers. */
    Store connect(boolean doubtful) {
        return new Store() {
            @Override
            public <T> T write(Function<Transaction, T> work) {
                failIfDown();
                boolean doubted = doubtful && doubts > 0 && random.nextInt(3) == 0;
                boolean lost = doubted && random.nextBoolean();
                T result = commit(transaction -> {
                    T value = work.apply(transaction);
                    failIf(lost, StoreException.Kind.IN_DOUBT);
                    return value;
                });
                failIf(doubted, StoreException.Kind.IN_DOUBT);
                return result;
            }

            @Override
            public <T> T read(Function<Snapshot, T> work) {
                failIfDown();
                return store.read(
                        snapshot -> work.apply(defect == Defect.NONE ? snapshot : spy(Snapshot.class, snapshot, null)));
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void close() {
        store.close();
    }

    private <T> T commit(Function<Transaction, T> work) {
        Commit commit = new Commit(new LinkedHashSet<>(), new LinkedHashMap<>(), new ArrayList<>());
        T result = store.write(transaction -> work.apply(spy(Transaction.class, transaction, commit)));
        if (!commit.deleted.isEmpty() || !commit.written.isEmpty() || !commit.records.isEmpty()) {
            writes++;
            listener.accept(commit);
        }
        return result;
    }

    private <T> T spy(Class<T> type, T target, Commit commit) {
        Class<?>[] interfaces = type == Queues.class ? new Class<?>[] {type, FullQueues.class} : new Class<?>[] {type};
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), interfaces, (proxy, method, arguments) -> {
            Object result;
            try {
                result = method.invoke(target, arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
            switch (method.getName()) {
                case "queues" ->
                    result = ((Optional<?>) result).map(queues -> spy(Queues.class, (Queues) queues, commit));
                case "groups" ->
                    result = defect == Defect.NONE ? result : spy(GroupQueues.class, (GroupQueues) result, null);
                case "history" ->
                    result = ((Optional<?>) result).map(history -> spy(History.class, (History) history, commit));
                case "insert", "update", "delete", "add" -> {
                    if (type != GroupQueues.class) {
                        ((List<?>) arguments[0]).forEach(item -> note(item, commit));
                    }
                }
                default -> result = defect.distort(method.getName(), result);
            }
            return result;
        }));
    }

    private static void note(Object item, Commit commit) {
        if (item instanceof Entry entry) {
            commit.written.put(entry.id(), entry);
        } else if (item instanceof Ended record) {
            commit.records.add(record);
        } else {
            commit.deleted.add((String) item);
            commit.written.remove(item);
        }
    }

    private void failIfDown() {
        failIf(outages > 0, StoreException.Kind.UNAVAILABLE);
    }

    private static void failIf(boolean condition, StoreException.Kind kind) {
        if (condition) {
            throw new StoreException(kind, "The database is " + kind, null);
        }
    }
}
