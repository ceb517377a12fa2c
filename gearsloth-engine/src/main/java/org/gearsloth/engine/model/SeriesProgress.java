package org.gearsloth.engine.model;

import java.util.List;

/**
 * What a series remembers of its occurrences.
 *
 * @param openRuns the ids of its latest occurrences that may not have ended, oldest first
 * @param formerIds the ids of the series that it has replaced, as long as those have occurrences left
 * @param applied whether {@code gearsloth apply} declared it
 */
public record SeriesProgress(FiredSpans fired, List<String> openRuns, List<String> formerIds, boolean applied) {
    public static final SeriesProgress NEW = new SeriesProgress(new FiredSpans(List.of()), List.of(), List.of(), false);

    /** To decide about an overlap, it is enough to know one occurrence that runs and one that waits. */
    private static final int MAX_OPEN_RUNS = 2;

    public SeriesProgress withFired(FiredSpans value) {
        return new SeriesProgress(value, openRuns, formerIds, applied);
    }

    public SeriesProgress withOpenRuns(List<String> ids) {
        return new SeriesProgress(
                fired,
                List.copyOf(ids.subList(Math.max(0, ids.size() - MAX_OPEN_RUNS), ids.size())),
                formerIds,
                applied);
    }

    public SeriesProgress asApplied() {
        return new SeriesProgress(fired, openRuns, formerIds, true);
    }
}
