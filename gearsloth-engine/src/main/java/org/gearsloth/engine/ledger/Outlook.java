package org.gearsloth.engine.ledger;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.Surveys;
import org.jspecify.annotations.Nullable;

/** What a transaction asks of the store before it sends a task. After a survey, the answers cost no round trip. */
public final class Outlook {

    private final ChangeSet changes;
    private Set<String> surveyed = Set.of();
    private long surveyedFrom;
    private Surveys.@Nullable Survey survey;

    public Outlook(ChangeSet changes) {
        this.changes = changes;
    }

    /** Makes one, unless there is one, or a function has limits: its lock must come first, or tasks change order. */
    public void survey(Set<String> functions, long from) {
        if (survey == null
                && changes.queues() instanceof Surveys store
                && functions.size() <= Surveys.FEW_FUNCTIONS
                && functions.stream()
                        .noneMatch(function -> changes.policy(function).hasLimits())) {
            surveyed = Set.copyOf(functions);
            surveyedFrom = from;
            survey = store.survey(surveyed, from);
        }
    }

    /** A write outdates the survey. */
    public void forget() {
        survey = null;
    }

    /** The first time on the timeline from one on, or {@link Long#MAX_VALUE}. */
    public long nextDue(long from) {
        return survey != null && surveyedFrom <= from && survey.nextDue() >= from
                ? survey.nextDue()
                : changes.store().nextDue(from).orElse(Long.MAX_VALUE);
    }

    public Set<String> paused() {
        return survey != null ? survey.paused() : changes.store().paused();
    }

    public List<Queues.Head> heads(Set<String> functions) {
        return survey != null && surveyed.containsAll(functions)
                ? survey.heads().stream()
                        .filter(head -> functions.contains(head.function()))
                        .toList()
                : changes.queues().heads(functions);
    }

    public Set<Lane> occupied(Set<Lane> lanes) {
        if (survey == null
                || !lanes.stream().allMatch(lane -> lane.group() == null && surveyed.contains(lane.function()))) {
            return changes.queues().occupied(lanes);
        }
        return survey.heads().stream()
                .map(head -> new Lane(head.function(), head.priority(), null))
                .filter(lanes::contains)
                .collect(Collectors.toSet());
    }
}
