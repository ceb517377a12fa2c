package org.gearsloth.store;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A stored task. Only its progress ever changes. Texts are compared byte for byte.
 *
 * @param id at most 40 ASCII characters, unique
 * @param function the function's name, at most 512 bytes of UTF-8
 * @param key the caller's name for the task, at most 255 bytes of UTF-8, unique
 * @param firstDue when it first fell due, in UTC epoch milliseconds
 * @param size the length of {@code task}
 * @param task the task as it was submitted; a store may leave a large one out of its answers, for {@link
 *     Snapshot#task} to fetch
 * @param progress what has happened to it
 */
public record Row(
        String id,
        String function,
        @Nullable String key,
        long firstDue,
        int size,
        byte @Nullable [] task,
        Progress progress) {
    /** The order of lists: by due time, then by id. */
    public static final Comparator<Row> BY_DUE =
            Comparator.<Row>comparingLong(row -> row.progress.due()).thenComparing(Row::id);

    /**
     * {@return a copy with other progress}
     *
     * @param value the progress
     */
    public Row with(Progress value) {
        return new Row(id, function, key, firstDue, size, task, value);
    }
}
