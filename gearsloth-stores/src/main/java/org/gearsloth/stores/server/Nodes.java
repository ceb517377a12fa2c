package org.gearsloth.stores.server;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * The servers that hold a store's database, and which of them is in use. The store stays with one for as long as that
 * serves it, and then goes on to the next in the list.
 *
 * <p>The drivers' own failover is not used. MySQL's swaps the server under a connection, with none of the session's
 * settings, and both would try a server that hangs first for each new connection.
 */
public final class Nodes {
    /** Connects to a node, or throws a {@link StoreException} that says why the node cannot be used. */
    interface Attempt<T> {
        T connect(Address node);
    }

    private final String database;
    private final List<Address> addresses;
    private final AtomicReference<Address> current;
    private final AtomicReference<@Nullable Address> lastUsed = new AtomicReference<>();

    /** {@code database} names the database in messages. */
    public Nodes(String database, List<Address> addresses) {
        this.database = database;
        this.addresses = addresses.stream().distinct().toList();
        current = new AtomicReference<>(addresses.get(0));
    }

    /** The node that is in use, or that will be tried first. */
    public Address current() {
        return requireNonNull(current.get());
    }

    boolean areSeveral() {
        return addresses.size() > 1;
    }

    /** Has the next node tried first, unless another thread has moved on already. */
    void leave(Address node) {
        current.compareAndSet(node, after(node));
    }

    /** Tries each node once. The failure is one that waiting cannot mend only if that is so for every node. */
    <T> T connect(Attempt<T> attempt) {
        Address first = current();
        Map<Address, StoreException> failures = new LinkedHashMap<>();
        for (Address node = first; !failures.containsKey(node); node = after(node)) {
            try {
                T connection = attempt.connect(node);
                current.compareAndSet(first, node);
                announce(node);
                return connection;
            } catch (StoreException e) {
                failures.put(node, e);
            }
        }
        throw areSeveral() ? explain(failures) : requireNonNull(failures.get(first));
    }

    private Address after(Address node) {
        return addresses.get((addresses.indexOf(node) + 1) % addresses.size());
    }

    private void announce(Address node) {
        Address before = node.equals(current()) ? lastUsed.getAndSet(node) : null;
        if (before != null && !before.equals(node)) {
            Logger.warn("{}: moved from {} to {}", database, before, node);
        }
    }

    private StoreException explain(Map<Address, StoreException> failures) {
        boolean broken = failures.values().stream().allMatch(failure -> failure.kind() == StoreException.Kind.BROKEN);
        String reasons = failures.entrySet().stream()
                .map(failure -> failure.getKey() + ": "
                        + String.valueOf(failure.getValue().getMessage()).replace(database + ": ", ""))
                .collect(joining("; "));
        return new StoreException(
                broken ? StoreException.Kind.BROKEN : StoreException.Kind.UNAVAILABLE,
                database + ": no node takes writes. " + reasons,
                null);
    }
}
