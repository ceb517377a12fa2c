package org.gearsloth.runner.internal;

import static java.util.Objects.requireNonNullElse;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.store.Queues;

/** The functions whose tasks wait in one database, and when it is worth asking for them again. */
final class Backlogs {
    private static final int MAX_TURNS = 32;
    private static final int FEWEST_TURNS = 3;

    /** A claim locks all of its functions throughout, and each costs round trips. One that takes longer has too many. */
    private static final long LONG_CLAIM_MILLIS = 300;

    private static final long FIRST_REST_MILLIS = 10;
    private static final long LONGEST_REST_MILLIS = 500;

    /** A full window is looked past this often, for tasks that need no room in it or have expired. */
    private static final long FULL_REST_MILLIS = 1500;

    /** Or so long for each backlog, or very many full ones would take the turns of those that move. */
    private static final long FULL_REST_MILLIS_EACH = 50;

    /** Looking past a window reads its next task, so a task counts as one more backlog for each so many of its bytes. */
    private static final int BYTES_PER_BACKLOG = 256 << 10;

    /** A window that has long been full is asked for room less often: a millisecond for so many backlogs. */
    private static final int BACKLOGS_PER_MILLI = 10;

    private static final class Backlog {
        List<Queues.Head> heads = List.of();

        /** Its last turn took tasks that need no room in its window, and more such may follow. */
        boolean passing;

        /** The size of its next task, if the window had room only for smaller ones. */
        int neededBytes;

        long opensAt;
        long triedAt;
        long restMillis;

        /** Its heads are not known yet. */
        boolean unknown = true;

        /** Its window was full, and is taken to be until then, unless there is news. */
        long fullUntil = Long.MIN_VALUE;

        void endRest() {
            restMillis = 0;
            fullUntil = Long.MIN_VALUE;
        }
    }

    private final Demand demand;
    private final Ticker ticker;

    /** The function that has gone longest without a turn comes first. */
    private final Map<String, Backlog> backlogs = new LinkedHashMap<>();

    private final Set<String> woken = ConcurrentHashMap.newKeySet();
    private final Set<String> freed = ConcurrentHashMap.newKeySet();

    /** The functions in {@link #backlogs}, for other threads. */
    private final Set<String> waiting = ConcurrentHashMap.newKeySet();

    private long nextTime = Long.MAX_VALUE;
    private int turns = MAX_TURNS;

    Backlogs(Demand demand, Ticker ticker) {
        this.demand = demand;
        this.ticker = ticker;
    }

    /** A function's window has more room. Any thread may say so. Returns whether its tasks wait for that. */
    boolean roomOpened(String function) {
        return waiting.contains(function) && freed.add(function);
    }

    /** A function's queue has grown, or a limit has more room. Any thread may say so. */
    void wake(String function) {
        woken.add(function);
    }

    /** Workers or controllers have come or gone. */
    void endRests() {
        backlogs.values().forEach(Backlog::endRest);
    }

    boolean isEmpty() {
        return backlogs.isEmpty();
    }

    /** Takes all the heads that the database has. */
    void listed(List<Queues.Head> heads) {
        Map<String, List<Queues.Head>> byFunction = heads.stream()
                .collect(Collectors.groupingBy(Queues.Head::function, LinkedHashMap::new, Collectors.toList()));
        backlogs.keySet().retainAll(byFunction.keySet());
        waiting.retainAll(byFunction.keySet());
        waiting.addAll(byFunction.keySet());
        byFunction.forEach((function, own) -> {
            Backlog backlog = backlogs.computeIfAbsent(function, name -> new Backlog());
            if (!Set.copyOf(own).equals(Set.copyOf(backlog.heads))) {
                backlog.heads = own;
                backlog.neededBytes = 0;
                backlog.endRest();
                backlog.unknown = false;
            }
        });
    }

    /** The functions that may have something to send by a time. */
    Set<String> due(long horizon, long earlyMillis) {
        for (Iterator<String> news = woken.iterator(); news.hasNext(); ) {
            Backlog backlog = backlogs.computeIfAbsent(news.next(), name -> new Backlog());
            news.remove();
            backlog.endRest();
        }
        for (Iterator<String> news = freed.iterator(); news.hasNext(); ) {
            Backlog backlog = backlogs.get(news.next());
            news.remove();
            if (backlog != null) {
                backlog.endRest();
            }
        }
        nextTime = Long.MAX_VALUE;
        long now = ticker.millis();
        Set<String> due = new LinkedHashSet<>();
        for (Map.Entry<String, Backlog> each : backlogs.entrySet()) {
            if (isDue(each.getKey(), each.getValue(), now, horizon, earlyMillis)
                    && due.add(each.getKey())
                    && due.size() == turns) {
                break;
            }
        }
        return due;
    }

    /** The earliest due time that {@link #due} saw a function wait for. */
    long nextTime() {
        return nextTime;
    }

    /** Fits the number of functions in a claim to how long the last one took. */
    void claimTook(long millis) {
        turns = millis > LONG_CLAIM_MILLIS ? Math.max(FEWEST_TURNS, turns / 2) : Math.min(MAX_TURNS, turns + 1);
    }

    void claimed(Map<String, Claim.Backlog> results) {
        results.forEach((function, result) -> {
            Backlog backlog = requireNonNullElse(backlogs.remove(function), new Backlog());
            if (result.heads().isEmpty()) {
                waiting.remove(function);
            } else {
                waiting.add(function);
                backlog.heads = result.heads();
                backlog.opensAt = result.opensAt();
                backlog.neededBytes = result.neededBytes();
                backlog.unknown = false;
                backlog.triedAt = ticker.millis();
                backlog.restMillis = (result.advanced() && !result.limited()) || result.opensAt() != 0
                        ? 0
                        : Math.min(
                                LONGEST_REST_MILLIS,
                                Math.max(FIRST_REST_MILLIS, result.advanced() ? 0 : 2 * backlog.restMillis));
                backlog.passing = result.passed();
                backlogs.put(function, backlog);
            }
        });
    }

    private boolean isDue(String function, Backlog backlog, long now, long horizon, long earlyMillis) {
        long since = now - backlog.triedAt;
        if (backlog.unknown) {
            return true;
        }
        if (since >= FULL_REST_MILLIS) {
            long weight = 1L + backlog.neededBytes / BYTES_PER_BACKLOG;
            boolean lookPast = backlog.passing || since >= FULL_REST_MILLIS_EACH * backlogs.size() * weight;
            if (!lookPast && now < backlog.fullUntil) {
                return false;
            }
            if (backlog.heads.stream()
                    .anyMatch(head -> head.due() <= horizon && (lookPast || hasRoom(function, backlog, head)))) {
                return true;
            }
            backlog.fullUntil = now + backlogs.size() / BACKLOGS_PER_MILLI;
            return false;
        }
        if (backlog.opensAt + earlyMillis > horizon) {
            nextTime = Math.min(nextTime, backlog.opensAt + earlyMillis);
            return false;
        }
        if (since < backlog.restMillis) {
            nextTime = Math.min(nextTime, horizon + backlog.restMillis - since);
            return false;
        }
        for (Queues.Head head : backlog.heads) {
            if (head.due() > horizon) {
                nextTime = Math.min(nextTime, head.due());
            } else if (backlog.passing || hasRoom(function, backlog, head)) {
                return true;
            }
        }
        return false;
    }

    private boolean hasRoom(String function, Backlog backlog, Queues.Head head) {
        Demand.Room room = demand.room(function, head.priority(), Integer.MAX_VALUE);
        return room.tasks() > 0 && (backlog.neededBytes == 0 || room.bytes() >= backlog.neededBytes);
    }
}
