package org.gearsloth.engine.jobs;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/** Knows which job servers have workers for which functions, from the admin command {@code status}. */
public final class WorkerDirectory implements Workers {
    private static final long FRESH_MILLIS = 50;
    private static final long RENEW_MILLIS = 200;
    private static final long STALE_MILLIS = 5000;
    private static final long PATIENCE_MILLIS = 500;

    /** A server with very many functions is listed less often. It rests a millisecond for each so many of them. */
    private static final int ROWS_PER_REST = 100;

    private static final class Listing {
        final Server server;

        /** Null if the server will not tell, as some proxies do not. It then counts as having every worker. */
        volatile @Nullable Map<String, FunctionStatus> functions = Map.of();

        volatile boolean awaited;
        volatile boolean answered;
        volatile long askedAt;
        volatile long listedAt;
        volatile long restUntil;

        /** How many jobs the server has, of all its clients. */
        volatile long jobs;

        Listing(Server server, long now) {
            this.server = server;
            askedAt = now - STALE_MILLIS;
            restUntil = now;
        }

        @Nullable
        FunctionStatus row(String function) {
            Map<String, FunctionStatus> known = functions;
            // The server lists names as they are, so the figures of one with line breaks stand after its last line.
            return known == null || !server.isConnected()
                    ? null
                    : known.get(function.substring(function.lastIndexOf('\n') + 1));
        }

        long workers(String function) {
            FunctionStatus row = row(function);
            return row != null ? row.workers() : functions == null && server.isConnected() ? 1 : 0;
        }
    }

    private record Waiter(String function, long since, Consumer<@Nullable Server> then) {}

    private final List<Listing> listings;
    private final Ticker ticker;
    private final Deque<Waiter> waiters = new ArrayDeque<>();
    private final Map<String, Integer> waitersByFunction = new HashMap<>();
    private final List<Runnable> watchers = new CopyOnWriteArrayList<>();
    private final AtomicInteger turn = new AtomicInteger();
    private final AtomicInteger generation = new AtomicInteger();

    public WorkerDirectory(List<? extends Server> servers, Ticker ticker) {
        this.ticker = ticker;
        listings = servers.stream()
                .map(server -> new Listing(server, ticker.millis()))
                .toList();
    }

    /** Asks the servers whose last answer is older than this, and returns at once. */
    public void refresh(long maxAgeMillis) {
        long now = ticker.millis();
        for (Listing listing : listings) {
            if (!listing.server.isConnected()) {
                listing.answered = false;
            } else if ((!listing.answered || (now - listing.askedAt >= maxAgeMillis && now >= listing.restUntil))
                    && beginAsking(listing, now)) {
                listing.server.functions().whenComplete((rows, failure) -> listed(listing, rows, failure));
            }
        }
        release();
    }

    /** Runs {@code watcher} whenever the workers of any function have come or gone. */
    public void watch(Runnable watcher) {
        watchers.add(watcher);
    }

    /** A number that changes whenever the workers of any function have come or gone. */
    public int generation() {
        return generation.get();
    }

    /**
     * Picks the server for a job, or null while none is up. If it has to ask first, the callback waits for the answer
     * or for a later {@link #refresh}. One function's callbacks run in order.
     */
    public void route(String function, Consumer<@Nullable Server> then) {
        if (listings.size() == 1) {
            Server only = listings.get(0).server;
            then.accept(only.isConnected() ? only : null);
            return;
        }
        boolean trusted;
        synchronized (waiters) {
            long now = ticker.millis();
            trusted = !waitersByFunction.containsKey(function)
                    && isListedSince(now - (isServed(function) ? STALE_MILLIS : FRESH_MILLIS));
            if (!trusted) {
                waiters.add(new Waiter(function, now, then));
                waitersByFunction.merge(function, 1, Integer::sum);
            }
        }
        if (trusted) {
            then.accept(choose(function));
        }
        refresh(trusted ? RENEW_MILLIS : FRESH_MILLIS);
    }

    /** The best server for a job by what is known now, or null while none is up. */
    public @Nullable Server choose(String function) {
        Server best = null;
        int bestRank = 0;
        int first = listings.size() > 1 && isServed(function) ? turn.getAndIncrement() : 0;
        for (int i = 0; i < listings.size(); i++) {
            Listing listing = listings.get(Math.floorMod(first + i, listings.size()));
            int rank = (responds(listing) ? 4 : 0)
                    + (listing.workers(function) > 0 ? 2 : 0)
                    + (listing.server.isConnected() ? 1 : 0);
            if (rank > bestRank) {
                best = listing.server;
                bestRank = rank;
            }
        }
        return best;
    }

    public boolean isServed(String function) {
        return workers(function) > 0;
    }

    /** Whether a server has said in so many words that the function has a worker. */
    public boolean isListed(String function) {
        return listings.stream().anyMatch(listing -> listing.row(function) != null && listing.workers(function) > 0);
    }

    /** How many workers a function has on the server that has most, since a worker usually serves them all. */
    public int workers(String function) {
        long most = 0;
        for (Listing listing : listings) {
            most = Math.max(most, listing.workers(function));
        }
        return (int) Math.min(most, Integer.MAX_VALUE / 4);
    }

    /** Whether a job queued on {@code server} waits in vain, while another server has workers for it. */
    public boolean isStranded(String function, Server server) {
        return isServed(function) && !isServedOn(function, server);
    }

    public boolean isServedOn(String function, Server server) {
        return listings.stream().anyMatch(listing -> listing.server.equals(server) && listing.workers(function) > 0);
    }

    /** Whether a server has a worker for any function whose name starts so. */
    public boolean servesAny(Server server, String prefix) {
        return listings.stream()
                .filter(listing -> listing.server.equals(server))
                .anyMatch(listing -> {
                    Map<String, FunctionStatus> known = listing.functions;
                    return known == null || known.keySet().stream().anyMatch(name -> name.startsWith(prefix));
                });
    }

    /** How many jobs a server had at its last listing, of every function and client. */
    public long jobs(Server server) {
        return listings.stream()
                .filter(listing -> listing.server.equals(server))
                .mapToLong(listing -> listing.jobs)
                .sum();
    }

    /** The function's jobs that wait for a busy worker. */
    public long queued(String function) {
        long queued = 0;
        for (Listing listing : listings) {
            FunctionStatus row = listing.row(function);
            queued += row != null && row.workers() > 0 ? row.queued() : 0;
        }
        return queued;
    }

    /** Whether a server that responds lists workers for the function, and none that responds has a job queued. */
    public boolean isDrained(String function) {
        List<FunctionStatus> rows = listings.stream()
                .filter(this::responds)
                .map(listing -> listing.row(function))
                .filter(Objects::nonNull)
                .toList();
        return !rows.isEmpty() && rows.stream().allMatch(row -> row.queued() == 0);
    }

    @Override
    public Supply supply(String function) {
        return !isServed(function) ? Supply.NONE : queued(function) > 0 ? Supply.BUSY : Supply.FREE;
    }

    public List<Server> servers() {
        return listings.stream().map(listing -> listing.server).toList();
    }

    /** The servers that are up, have been listed and have not gone quiet. */
    public List<Server> responsive() {
        return listings.stream()
                .filter(listing -> listing.answered && responds(listing))
                .map(listing -> listing.server)
                .toList();
    }

    /** What each of some servers knows of a job, in their order. */
    public static CompletableFuture<Map<Server, JobStatus>> locate(List<Server> servers, String unique) {
        Map<Server, CompletableFuture<JobStatus>> asked = new LinkedHashMap<>();
        servers.forEach(server -> asked.put(server, server.locate(unique)));
        return CompletableFuture.allOf(asked.values().toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> {
                    Map<Server, JobStatus> answers = new LinkedHashMap<>();
                    asked.forEach((server, status) -> answers.put(server, status.join()));
                    return answers;
                });
    }

    /** Whether every server that responds has answered a question asked at this time or later. */
    public boolean isListedSince(long millis) {
        for (Listing listing : listings) {
            if (responds(listing) && (!listing.answered || listing.listedAt < millis)) {
                return false;
            }
        }
        return true;
    }

    private boolean responds(Listing listing) {
        return listing.server.isConnected()
                && !(listing.awaited && ticker.millis() - listing.askedAt > PATIENCE_MILLIS);
    }

    private static boolean beginAsking(Listing listing, long now) {
        synchronized (listing) {
            if (listing.awaited) {
                return false;
            }
            listing.askedAt = now;
            listing.awaited = true;
            return true;
        }
    }

    private void listed(Listing listing, @Nullable List<FunctionStatus> rows, @Nullable Throwable failure) {
        Map<String, FunctionStatus> before = listing.functions;
        boolean refused = failure != null && failure.getCause() instanceof GearmanException.ServerError;
        Map<String, FunctionStatus> after = refused
                ? null
                : rows == null
                        ? Map.of()
                        : rows.stream()
                                .filter(row -> row.workers() > 0)
                                .collect(Collectors.toMap(
                                        row -> TaskFields.printableName(row.function()), row -> row, (a, b) -> a));
        boolean changed = !listing.answered
                || (before != null
                        && after != null
                        && (before.size() != after.size()
                                || after.entrySet().stream()
                                        .anyMatch(row -> row.getValue().workers() != listing.workers(row.getKey()))));
        long now = ticker.millis();
        listing.functions = after;
        listing.jobs = rows == null
                ? 0
                : rows.stream().mapToLong(row -> row.queued() + row.running()).sum();
        listing.listedAt = listing.askedAt;
        listing.restUntil = now + Math.min(STALE_MILLIS / 2, rows == null ? 0 : rows.size() / ROWS_PER_REST);
        listing.answered = rows != null || refused;
        listing.awaited = false;
        release();
        if (changed) {
            generation.incrementAndGet();
            watchers.forEach(Runnable::run);
        }
    }

    /** Routes the jobs that waited for a listing. It holds the lock, so that no later job of a function passes them. */
    private void release() {
        synchronized (waiters) {
            while (!waiters.isEmpty() && isListedSince(waiters.element().since - FRESH_MILLIS)) {
                Waiter waiter = waiters.remove();
                waitersByFunction.computeIfPresent(waiter.function, (function, count) -> count > 1 ? count - 1 : null);
                waiter.then.accept(choose(waiter.function));
            }
        }
    }
}
