package org.gearsloth.system.chaos;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.system.chaos.Fault.Kind;

/** The faults of a run. A seed fixes what happens to whom and when; what each fault interrupts is up to chance. */
record Plan(List<Fault> faults, long length) {
    /** A fault lasts about three times as long as this, so they overlap. */
    private static final int MEAN_GAP = 1300;

    /** How long the daemons may take to notice a silent connection. */
    static final int NOTICE = 30_000;

    private record Card(Kind kind, List<Target> family) {}

    /** Deals faults from a shuffled deck, so that every family meets each of its faults before any is repeated. */
    static Plan of(long seed, int count, List<Target> targets) {
        Random random = new Random(seed);
        long end = length(count);
        List<Card> deck = new ArrayList<>();
        Map<Target, Long> busyUntil = new HashMap<>();
        List<Fault> faults = new ArrayList<>();
        for (long start : random.longs(count, 0, end - MEAN_GAP).sorted().toArray()) {
            if (deck.isEmpty()) {
                deck.addAll(cards(targets));
                Collections.shuffle(deck, random);
            }
            Card card = deck.remove(0);
            Collections.shuffle(card.family, random);
            Target target = Collections.min(
                    card.family, Comparator.comparing(member -> busyUntil.getOrDefault(member, 0L) > start));
            // The long ones outlast a runner's doubt, and an injector's patience with its database.
            long length = random.nextInt(6) == 0 ? random.nextInt(11_000, 14_000) : random.nextInt(200, 3000);
            Kind kind = card.kind == Kind.BLACK_HOLE && (start + NOTICE > end || !target.kinds.contains(card.kind))
                    ? Kind.SILENCE
                    : card.kind;
            faults.add(new Fault(start, Math.min(length, end - start), kind, target));
            busyUntil.put(target, start + length);
        }
        return new Plan(faults, end);
    }

    static long length(int faults) {
        return (faults + 1L) * MEAN_GAP;
    }

    /** Inflicts the faults, and returns them as they happened when the last is over. */
    List<Strike> carryOut(Consumer<String> log) throws InterruptedException, ExecutionException {
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            long origin = System.nanoTime();
            List<Future<Strike>> begun = new ArrayList<>();
            for (Fault fault : faults) {
                Thread.sleep(Math.max(0, fault.start() - (System.nanoTime() - origin) / 1_000_000));
                begun.add(threads.submit(() -> {
                    synchronized (fault.target()) {
                        long begin = System.currentTimeMillis();
                        log.accept("begin " + fault);
                        fault.target().suffer(fault);
                        log.accept("end " + fault);
                        return new Strike(fault.kind(), fault.target().name, begin, System.currentTimeMillis());
                    }
                }));
            }
            List<Strike> strikes = new ArrayList<>();
            for (Future<Strike> fault : begun) {
                strikes.add(fault.get());
            }
            return strikes;
        } finally {
            threads.shutdownNow();
        }
    }

    private static List<Card> cards(List<Target> targets) {
        return targets.stream().collect(groupingBy(target -> target.family, TreeMap::new, toList())).values().stream()
                .flatMap(family -> family.stream()
                        .flatMap(member -> member.kinds.stream())
                        .distinct()
                        .flatMap(kind -> Stream.generate(() -> new Card(kind, new ArrayList<>(family)))
                                .limit(family.get(0).turns())))
                .toList();
    }
}
