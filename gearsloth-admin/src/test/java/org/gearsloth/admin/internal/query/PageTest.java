package org.gearsloth.admin.internal.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gearsloth.config.Options;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds pages and counts against a reading of every task. */
class PageTest {
    private static final long NOW = 1_900_000_000_000L;
    private static final Clock CLOCK = Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC);
    private static final List<String> WORDS = List.of("mail", "Mail", "sms", "100%", "rare");

    private final Random random = new Random(16);

    @TempDir
    Path dir;

    @Test
    void pagesHaveEveryTaskThatAFilterPicksOnce() {
        try (Store store = open()) {
            List<Entry> entries = IntStream.range(0, 3500).mapToObj(this::entry).toList();
            store.write(transaction -> {
                new TaskTable(transaction, NOW)
                        .insert(entries.stream()
                                .map(entry -> TaskCodec.decode(entry, NOW))
                                .toList());
                return true;
            });
            Databases databases = new Databases(new StoreLedger("a", store, StoreSettings.DEFAULT, CLOCK));
            for (int round = 0; round < 60; round++) {
                Filter filter = filter();
                List<String> expected = entries.stream()
                        .filter(entry -> filter.matches(TaskCodec.decode(entry, NOW), NOW))
                        .map(entry ->
                                TaskCodec.encode(TaskCodec.decode(entry, NOW)).row())
                        .sorted(Row.BY_DUE)
                        .map(Row::id)
                        .toList();
                List<String> listed = new ArrayList<>();
                int limit = 1 + expected.size() / (1 + random.nextInt(4));
                Page page = null;
                do {
                    page = Page.read(databases, filter, Workers.UNKNOWN, page == null ? null : page.next(), limit, NOW);
                    page.tasks().forEach(task -> listed.add(task.id()));

                } while (page.next() != null);

                assertThat(listed).as("%s", filter).isEqualTo(expected);
                assertThat(Selection.take(databases, filter, NOW, found -> {}).size())
                        .as("%s", filter)
                        .isEqualTo(expected.size());
            }
        }
    }

    private Store open() {
        String file = JsonBuilder.quote(dir.resolve("tasks.sqlite").toString());
        return new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\":" + file + "}"), true);
    }

    private Filter filter() {
        Filter filter = Filter.ANY.inPhases(
                Filter.STORED.stream().filter(phase -> random.nextInt(3) > 0).collect(Collectors.toSet()));
        filter = random.nextInt(4) > 0
                ? filter
                : filter.inStates(pick(List.of("failed", "running", "scheduled,failed")));
        filter = random.nextInt(4) > 0 ? filter : filter.ofFunction(pick(WORDS));
        filter = random.nextInt(4) > 0 ? filter : filter.inGroup(pick(WORDS));
        filter = random.nextInt(3) > 0
                ? filter
                : filter.containing(SearchText.everywhere(pick(List.of("RAR", "0%", "AI", "nowhere"))));
        return random.nextBoolean() ? filter : filter.between(NOW - random.nextInt(30), NOW + random.nextInt(40) - 15);
    }

    /** In any state and place that the engine leaves a task in. */
    private Entry entry(int number) {
        State state = pick(List.of(State.SCHEDULED, State.SCHEDULED, State.RUNNING, State.DISABLED));
        Place place = random.nextInt(3) > 0
                ? Place.TIMELINE
                : pick(
                        switch (state) {
                            case SCHEDULED -> List.of(Place.WAITING, Place.HELD);
                            case RUNNING -> List.of(Place.WAITING, Place.SENT);
                            default -> List.of(Place.SENT);
                        });
        boolean parked = place == Place.WAITING || place == Place.HELD;
        boolean sent = state != State.SCHEDULED;
        boolean behind = !sent && !parked && random.nextInt(50) == 0;
        long due = behind ? Dates.MAX_MILLIS : NOW + random.nextInt(parked ? 21 : 41) - 20;
        boolean failed = sent && random.nextBoolean();
        Progress progress = new Progress(
                state, parked, due, sent ? NOW - 25 : 0, sent ? 1 : 0, Progress.UNLIMITED, failed ? word() : null);
        byte[] task = "{}".getBytes(UTF_8);
        return new Entry(
                new Row("t" + number, word(), null, NOW - random.nextInt(30), task.length, task, progress),
                new Marks(place, Priority.NORMAL, word(), 0, false, behind ? "bt0\n" : failed ? "n1\n" : ""));
    }

    private String word() {
        return random.nextInt(200) == 0 ? "rare" : pick(WORDS.subList(0, 4));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
