package org.gearsloth.testkit;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.testkit.SampleEntries.BY_DUE;
import static org.gearsloth.testkit.SampleEntries.FUNCTIONS;
import static org.gearsloth.testkit.SampleEntries.GROUPS;
import static org.gearsloth.testkit.SampleEntries.bare;
import static org.gearsloth.testkit.SampleEntries.change;
import static org.gearsloth.testkit.SampleEntries.due;
import static org.gearsloth.testkit.SampleEntries.ids;
import static org.gearsloth.testkit.SampleEntries.in;
import static org.gearsloth.testkit.SampleEntries.read;
import static org.gearsloth.testkit.SampleEntries.write;
import static org.gearsloth.testkit.SampleRows.pick;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Place;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Queues.Head;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.Tally;
import org.gearsloth.store.internal.FullQueues;
import org.junit.jupiter.api.Test;

/** The part of {@link StoreContract} that compares the answers of {@link Queues} with those of a list in memory. */
interface QueuesContract {
    Store store();

    /** Whether the store has queues. It fails if they were promised and are missing. */
    boolean hasQueues();

    @Test
    default void keepsMarksThroughInsertsAndUpdates() {
        if (hasQueues()) {
            List<Entry> entries = shuffled(1);
            assertThat(bare(read(store(), queues -> queues.find(ids(entries)))))
                    .containsExactlyInAnyOrderElementsOf(bare(entries));
            List<Entry> keyed =
                    entries.stream().filter(entry -> entry.row().key() != null).toList();
            List<String> keys = keyed.stream().map(entry -> entry.row().key()).toList();
            assertThat(bare(write(store(), queues -> queues.findByKeys(keys))))
                    .containsExactlyInAnyOrderElementsOf(bare(keyed));
        }
    }

    @Test
    default void listsAndTalliesRowsInEveryPlace() {
        if (hasQueues()) {
            List<Entry> entries = shuffled(2);
            QueryContract.assertRandomQueries(
                    store(), new Random(2), entries.stream().map(Entry::row).toList());
            assertThat(store().read(Snapshot::parkedFunctions)).containsExactlyInAnyOrderElementsOf(FUNCTIONS);
            List<String> starting = store().read(snapshot -> snapshot.idsStartingWith("a."));
            assertThat(starting)
                    .containsExactlyInAnyOrderElementsOf(ids(entries).stream()
                            .filter(id -> id.startsWith("a."))
                            .toList());
        }
    }

    @Test
    default void locksTheTimelineAndPassesOverLanes() {
        if (hasQueues()) {
            List<Entry> timeline = shuffled(3).stream()
                    .filter(in(Place.TIMELINE))
                    .filter(entry -> entry.row().progress().state().isLive())
                    .toList();
            Random random = new Random(3);
            for (int i = 0; i < 30; i++) {
                Set<Lane> passOver = IntStream.range(0, i % 3 * 6)
                        .mapToObj(n -> pick(random, timeline).lane())
                        .collect(toSet());
                int from = random.nextInt(8);
                int until = 8 + random.nextInt(12);
                int limit = pick(random, List.of(1, 5, 500));
                assertThat(bare(write(store(), queues -> queues.lockTimeline(from, until, passOver, limit))))
                        .isEqualTo(bare(write(store(), queues -> queues.timeline(from, until, passOver, limit))))
                        .isEqualTo(bare(timeline.stream()
                                .filter(entry -> due(entry) >= from && due(entry) <= until)
                                .filter(entry ->
                                        !passOver.contains(entry.lane()) && !passOver.contains(ofAnyGroup(entry)))
                                .limit(limit)
                                .toList()));
            }
            assertThat(store().read(snapshot -> snapshot.nextDue(0)).orElseThrow())
                    .isEqualTo(due(timeline.get(0)));
        }
    }

    @Test
    default void anOverviewAgreesWithTheQuestionsThatItReplaces() {
        if (hasQueues() && read(store(), queues -> queues instanceof FullQueues)) {
            Set<String> asked = Set.of("mail", "absent");
            FullQueues.Overview empty = write(store(), queues -> ((FullQueues) queues).overview(asked, Long.MIN_VALUE));
            assertThat(empty).isEqualTo(new FullQueues.Overview(Long.MAX_VALUE, Set.of(), List.of()));

            shuffled(4);
            // The names of these two are also those of lanes.
            Set<String> paused = Set.of("", "Pmail");
            store().write(transaction -> {
                paused.forEach(function -> transaction.setPaused(function, true));
                return true;
            });
            FullQueues.Overview overview = write(store(), queues -> ((FullQueues) queues).overview(asked, 7));
            List<Head> heads = read(store(), queues -> queues.heads(asked));
            OptionalLong nextDue = store().read(snapshot -> snapshot.nextDue(7));

            assertThat(overview.heads()).isNotEmpty().containsExactlyInAnyOrderElementsOf(heads);
            assertThat(nextDue).hasValue(overview.nextDue());
            assertThat(overview.paused()).isEqualTo(paused);
        }
    }

    @Test
    default void locksTheFrontOfEachQueue() {
        if (hasQueues()) {
            List<Entry> waiting = shuffled(4).stream().filter(in(Place.WAITING)).toList();
            Set<Head> heads = new HashSet<>();
            for (String function : FUNCTIONS) {
                for (Priority priority : Priority.values()) {
                    List<Entry> queue = waiting.stream()
                            .filter(entry -> entry.row().function().equals(function))
                            .filter(entry -> entry.marks().priority() == priority)
                            .toList();
                    queue.stream().limit(1).forEach(first -> heads.add(new Head(function, priority, due(first))));
                    assertThat(ids(write(store(), queues -> queues.lockWaiting(function, priority, 12, 3))))
                            .isEqualTo(ids(queue.stream()
                                    .filter(entry -> due(entry) <= 12)
                                    .limit(3)
                                    .toList()));
                }
            }
            List<Head> all = read(store(), Queues::heads);
            assertThat(all).containsExactlyInAnyOrderElementsOf(heads);
            for (int others : List.of(0, 1000)) {
                Set<String> asked = Stream.concat(
                                Stream.of("mail"), IntStream.range(0, others).mapToObj(n -> "f" + n))
                        .collect(toSet());
                List<Head> some = read(store(), queues -> queues.heads(asked));
                assertThat(some)
                        .containsExactlyInAnyOrderElementsOf(heads.stream()
                                .filter(head -> head.function().equals("mail"))
                                .toList());
            }
        }
    }

    @Test
    default void locksHeldRowsByPriorityAndThenByDueTime() {
        if (hasQueues()) {
            List<Entry> held = shuffled(5).stream()
                    .filter(in(Place.HELD))
                    .sorted(Comparator.comparing(entry -> entry.marks().priority()))
                    .toList();
            Map<String, Integer> limits = GROUPS.stream().skip(1).collect(toMap(group -> group, GROUPS::indexOf));
            for (String function : FUNCTIONS) {
                List<Entry> locked = write(store(), queues -> queues.lockHeld(function, limits));
                for (String group : GROUPS) {
                    assertThat(ids(ofGroup(locked.stream(), group).toList()))
                            .isEqualTo(ids(ofGroup(held.stream(), group)
                                    .filter(entry -> entry.row().function().equals(function))
                                    .limit(limits.getOrDefault(group, 0))
                                    .toList()));
                }
            }
        }
    }

    @Test
    default void namesTheLanesThatHaveRows() {
        if (hasQueues()) {
            List<Entry> entries = SampleEntries.fill(store(), new Random(6), 100);
            Set<Lane> held =
                    entries.stream().filter(in(Place.HELD)).map(Entry::lane).collect(toSet());
            List<Lane> paged = pages(after -> read(store(), queues -> queues.heldLanes(after, 7)));
            assertThat(paged).containsExactlyInAnyOrderElementsOf(held);

            Set<Lane> occupied = new HashSet<>(held);
            entries.stream()
                    .filter(in(Place.WAITING))
                    .map(QueuesContract::ofAnyGroup)
                    .forEach(occupied::add);
            Set<Lane> asked = entries.stream()
                    .flatMap(entry -> Stream.of(entry.lane(), ofAnyGroup(entry)))
                    .collect(toSet());
            Set<Lane> answer = read(store(), queues -> queues.occupied(asked));
            assertThat(answer).isEqualTo(occupied).isNotEqualTo(asked);
        }
    }

    @Test
    default void countsAndPagesSentRowsInEveryState() {
        if (hasQueues()) {
            List<Entry> sent = shuffled(7).stream().filter(in(Place.SENT)).toList();
            for (String function : FUNCTIONS) {
                Map<String, Integer> counts = read(store(), queues -> queues.countSent(function));
                assertThat(counts)
                        .isEqualTo(sent.stream()
                                .filter(entry -> entry.row().function().equals(function))
                                .collect(toMap(
                                        entry -> Objects.requireNonNullElse(
                                                entry.marks().group(), ""),
                                        entry -> 1,
                                        Integer::sum)));
            }
            List<Entry> paged = pages(after -> read(store(), queues -> queues.sent(15, after, 7)));
            assertThat(bare(paged))
                    .containsExactlyInAnyOrderElementsOf(
                            bare(sent.stream().filter(entry -> due(entry) <= 15).toList()));
        }
    }

    @Test
    default void talliesTheTimelineAndTheSentRowsApart() {
        if (hasQueues()) {
            List<Entry> entries = shuffled(9);
            Function<Predicate<Entry>, List<Tally>> expected = wanted -> Tally.sum(entries.stream()
                    .filter(wanted)
                    .map(entry -> new Tally(
                            entry.row().function(), entry.row().progress().state(), 1, due(entry)))
                    .filter(tally -> tally.state() != State.STAGED));
            List<Tally> timeline = read(store(), queues -> queues.tallyTimeline(5, 15));
            assertThat(timeline)
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(
                            expected.apply(in(Place.TIMELINE).and(entry -> due(entry) >= 5 && due(entry) <= 15)));
            List<Tally> sent = read(store(), Queues::tallySent);
            assertThat(sent).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected.apply(in(Place.SENT)));
        }
    }

    @Test
    default void findsSeriesAndExpiredRows() {
        if (hasQueues()) {
            List<Entry> entries = shuffled(8);
            List<Entry> series =
                    pages(after -> read(store(), queues -> queues.series(after == null ? "" : after.id(), 7)));
            assertThat(bare(series))
                    .isEqualTo(bare(entries.stream()
                            .filter(entry -> entry.marks().series())
                            .sorted(Comparator.comparing(Entry::id))
                            .toList()));

            List<Entry> expired = entries.stream()
                    .filter(entry ->
                            entry.marks().expires() > 0 && entry.marks().expires() <= 10)
                    .toList();
            assertThat(read(store(), Queues::nextExpiry).orElseThrow()).isLessThanOrEqualTo(1);
            assertThat(ids(write(store(), queues -> queues.lockExpired(10, 5))))
                    .hasSize(5)
                    .isSubsetOf(ids(expired));
            assertThat(bare(write(store(), queues -> queues.lockExpired(10, 1000))))
                    .containsExactlyInAnyOrderElementsOf(bare(expired));
            SampleRows.change(store(), tx -> tx.delete(ids(expired)));
            assertThat(ids(write(store(), queues -> queues.lockExpired(10, 1000))))
                    .isEmpty();
            assertThat(read(store(), Queues::nextExpiry)).hasValue(11);
        }
    }

    /** Stores rows, moves half of them and deletes some, and returns the rest in the order of lists. */
    private List<Entry> shuffled(int seed) {
        Random random = new Random(seed);
        List<Entry> entries = new ArrayList<>(SampleEntries.fill(store(), random, 450));
        for (int i = 0; i < entries.size(); i += 2) {
            entries.set(i, SampleEntries.moved(random, entries.get(i).row()));
        }
        change(store(), queues -> {
            queues.find(ids(entries));
            queues.update(entries);
        });
        SampleRows.change(store(), tx -> {
            tx.find(ids(entries.subList(0, 25)));
            tx.delete(ids(entries.subList(0, 50)));
        });
        return entries.stream().skip(50).sorted(BY_DUE).toList();
    }

    private static Lane ofAnyGroup(Entry entry) {
        return new Lane(entry.row().function(), entry.marks().priority(), null);
    }

    private static Stream<Entry> ofGroup(Stream<Entry> entries, String group) {
        return entries.filter(entry -> group.equals(entry.marks().group()));
    }

    /** Reads pages of seven until one is short. */
    private static <T> List<T> pages(Function<T, List<T>> after) {
        List<T> all = new ArrayList<>();
        for (List<T> page = after.apply(null); ; page = after.apply(page.get(6))) {
            assertThat(page).hasSizeLessThanOrEqualTo(7);
            all.addAll(page);
            if (page.size() < 7) {
                return all;
            }
        }
    }
}
