package org.gearsloth.store;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * The record of a task that has ended, or failed for good. Times are UTC epoch milliseconds, and texts are compared byte
 * for byte.
 *
 * @param id the task's id
 * @param function its function
 * @param key its key, or null
 * @param group its group, or null
 * @param series the id of the series that it was an occurrence of, or null
 * @param outcome how it ended
 * @param firstDue when it first fell due
 * @param firstRun when it was first sent, or 0
 * @param finishedAt when it ended
 * @param runMillis how long its last delivery took once sent, or -1 if that is not known
 * @param deliveries how many times it was sent
 * @param task the task, or its first {@link #MAX_BYTES}
 * @param taskCut whether the task was longer
 * @param result the worker's result or its first {@link #MAX_BYTES}, or null
 * @param resultCut whether the result was longer
 * @param errors a JSON array of its last errors in at most 60,000 bytes of UTF-8, or the empty text
 * @param notes text that only Gearsloth reads, of at most 60,000 bytes of UTF-8. It links the record to its workflow,
 *     and to the task that went on in its place. A store that drops it loses only those links.
 */
public record Ended(
        String id,
        String function,
        @Nullable String key,
        @Nullable String group,
        @Nullable String series,
        Outcome outcome,
        long firstDue,
        long firstRun,
        long finishedAt,
        long runMillis,
        int deliveries,
        byte[] task,
        boolean taskCut,
        byte @Nullable [] result,
        boolean resultCut,
        String errors,
        String notes) {

    /** The most that is kept of a task, and of a result. */
    public static final int MAX_BYTES = 64 << 10;

    /** The order of lists: by the time of the end and then by id, the greatest first. */
    public static final Comparator<Ended> NEWEST_FIRST =
            Comparator.comparingLong(Ended::finishedAt).thenComparing(Ended::id).reversed();

    /**
     * Makes a record without notes.
     *
     * @param id the task's id
     * @param function its function
     * @param key its key, or null
     * @param group its group, or null
     * @param series the id of its series, or null
     * @param outcome how it ended
     * @param firstDue when it first fell due
     * @param firstRun when it was first sent, or 0
     * @param finishedAt when it ended
     * @param runMillis how long its last delivery took, or -1
     * @param deliveries how many times it was sent
     * @param task the task, or its start
     * @param taskCut whether the task was longer
     * @param result the worker's result or its start, or null
     * @param resultCut whether the result was longer
     * @param errors a JSON array of its last errors, or the empty text
     */
    public Ended(
            String id,
            String function,
            @Nullable String key,
            @Nullable String group,
            @Nullable String series,
            Outcome outcome,
            long firstDue,
            long firstRun,
            long finishedAt,
            long runMillis,
            int deliveries,
            byte[] task,
            boolean taskCut,
            byte @Nullable [] result,
            boolean resultCut,
            String errors) {
        this(
                id,
                function,
                key,
                group,
                series,
                outcome,
                firstDue,
                firstRun,
                finishedAt,
                runMillis,
                deliveries,
                task,
                taskCut,
                result,
                resultCut,
                errors,
                "");
    }

    /** How a task ended. */
    public enum Outcome {
        /** Its controller ejected it. */
        SUCCEEDED,
        /** It failed or timed out for good. Its row stays, disabled. */
        FAILED,
        /** It was cancelled or replaced. */
        CANCELLED,
        /** No worker started it in time. */
        EXPIRED,
        /** It was an occurrence that gave way to another. */
        SKIPPED
    }
}
