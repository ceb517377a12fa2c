package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Random;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;

/** Items of every kind, with texts and bytes that JSON, a terminal or a database could mangle. */
final class SampleItems {
    private static final List<String> TEXTS =
            List.of("mail", "a\0b", "two\r\nlines", "\"q\"\\", "ä😀", "\u2028\u202e\u001b[K", " \udb40\udc01 ");

    private SampleItems() {}

    /** A task in any state, as this release writes it. */
    static Entry entry(Random random, String id) {
        return TaskCodec.encode(Transitions.imported(TaskCodec.decode(anyEntry(random, id), 10), 10));
    }

    private static Entry anyEntry(Random random, String id) {
        Place place = pick(random, List.of(Place.values()));
        boolean parked = place == Place.WAITING || place == Place.HELD;
        State state = parked ? State.SCHEDULED : pick(random, List.of(State.values()));
        byte[] task = bytes(random);
        Progress progress = new Progress(
                state,
                parked,
                random.nextInt(9),
                random.nextInt(9),
                random.nextInt(9),
                random.nextInt(9) - 1,
                sometimes(random));
        return new Entry(
                new Row(
                        id,
                        text(random),
                        random.nextBoolean() ? null : text(random) + id,
                        random.nextLong(),
                        task.length,
                        task,
                        progress),
                new Marks(
                        place,
                        pick(random, List.of(Priority.values())),
                        place == Place.HELD ? text(random) : sometimes(random),
                        parked ? random.nextInt(9) : 0,
                        random.nextBoolean(),
                        text(random)));
    }

    static Entry plain(String id, String key) {
        byte[] task = "{}".getBytes(UTF_8);
        Row row = new Row(id, "mail", key, 1, task.length, task, Progress.scheduled(1, 0));
        return new Entry(row, Marks.of(row));
    }

    static Ended ended(Random random, String id) {
        return new Ended(
                id,
                text(random),
                sometimes(random),
                sometimes(random),
                random.nextBoolean() ? null : "series",
                pick(random, List.of(Ended.Outcome.values())),
                random.nextLong(),
                random.nextInt(9),
                random.nextInt(9),
                random.nextInt(9) - 1,
                random.nextInt(9),
                bytes(random),
                random.nextBoolean(),
                random.nextBoolean() ? null : bytes(random),
                random.nextBoolean(),
                random.nextBoolean() ? "" : text(random));
    }

    private static byte[] bytes(Random random) {
        byte[] binary = new byte[random.nextInt(50) == 0 ? 20_000 : random.nextInt(5)];
        random.nextBytes(binary);
        return random.nextBoolean() ? binary : text(random).getBytes(UTF_8);
    }

    private static String sometimes(Random random) {
        return random.nextBoolean() ? null : text(random);
    }

    private static String text(Random random) {
        return pick(random, TEXTS);
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
