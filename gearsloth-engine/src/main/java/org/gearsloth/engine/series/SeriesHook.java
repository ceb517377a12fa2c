package org.gearsloth.engine.series;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskChange;
import org.gearsloth.engine.lifecycle.TaskHook;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.cron.Overlap;

/**
 * Keeps a series up to date with its occurrences. The series shows their last error, follows one that is retried under
 * a new id, and lets a blocked occurrence go when the one before it ends.
 */
public final class SeriesHook implements TaskHook {
    @Override
    public void changed(ChangeSet changes, List<TaskChange> batch) {
        Map<Relations.OfSeries, List<TaskChange>> news = new LinkedHashMap<>();
        for (TaskChange change : batch) {
            if (change.before().relations().owner() instanceof Relations.OfSeries owner
                    && (change.end() != null || hasFailedDelivery(change))) {
                news.computeIfAbsent(owner, same -> new ArrayList<>()).add(change);
            }
        }
        if (news.isEmpty()) {
            return;
        }
        Map<String, StoredTask> byId =
                changes
                        .find(news.keySet().stream()
                                .map(Relations.OfSeries::id)
                                .distinct()
                                .toList())
                        .stream()
                        .collect(toMap(StoredTask::id, series -> series));
        changes.lockAhead(byId.values().stream()
                .map(series -> SeriesRuns.progress(series).openRuns())
                .filter(openRuns -> openRuns.size() > 1)
                .flatMap(List::stream));
        news.forEach((owner, own) -> Optional.ofNullable(byId.get(owner.id()))
                .or(() -> replacement(changes, owner))
                .ifPresent(found -> changes.forTask(found, series -> update(changes, series, own))));
    }

    private static Optional<StoredTask> replacement(ChangeSet changes, Relations.OfSeries owner) {
        String key = owner.key();
        return key == null
                ? Optional.empty()
                : changes.findByKeys(List.of(key)).stream()
                        .filter(holder ->
                                SeriesRuns.progress(holder).formerIds().contains(owner.id()))
                        .findFirst();
    }

    private static void update(ChangeSet changes, StoredTask series, List<TaskChange> news) {
        if (!series.isVisible()) {
            return;
        }
        String error = series.attempts().lastError();
        List<String> openRuns = new ArrayList<>(SeriesRuns.progress(series).openRuns());
        for (TaskChange change : news) {
            StoredTask run = requireNonNullElse(change.after(), change.before());
            if (change.endedAs(Ended.Outcome.SUCCEEDED)) {
                error = null;
            } else if (!change.endedAs(Ended.Outcome.CANCELLED) && !change.endedAs(Ended.Outcome.SKIPPED)) {
                error = run.attempts().lastError();
            }
            if (change.isStillOpen() && !run.id().equals(change.before().id())) {
                openRuns.remove(change.before().id());
                openRuns.add(0, run.id());
            }
        }
        StoredTask updated = series.with(series.attempts().withLastError(error));
        if (!openRuns.equals(SeriesRuns.progress(series).openRuns())) {
            List<String> open = changes.find(openRuns).stream()
                    .filter(StoredTask::isOpen)
                    .map(StoredTask::id)
                    .toList();
            openRuns.retainAll(open);
            updated = SeriesRuns.with(updated, SeriesRuns.progress(series).withOpenRuns(openRuns));
        }
        changes.save(series, updated);
        if (openRuns.size() > 1
                && SeriesRuns.open(changes, updated).stream()
                        .anyMatch(run -> run.state() instanceof TaskState.Blocked)) {
            SeriesRuns.makeWay(changes, updated, Overlap.WAIT);
        }
    }

    private static boolean hasFailedDelivery(TaskChange change) {
        StoredTask after = change.after();
        return after != null
                && after.state() instanceof TaskState.Retrying
                && change.before().delivery() != null
                && after.attempts().last() == Attempts.Last.FAILED;
    }
}
