package org.gearsloth.testing.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Place;

/** Checks each task that is sent while its function's groups take turns: the turn, and the order in its group. */
final class GroupChecks {
    /** A group's latest delivery, numbered among all. */
    private record Turn(long number, long at, Priority priority) {}

    private final Story story;
    private final Map<List<Object>, Turn> turns = new HashMap<>();
    private long sent;

    GroupChecks(Story story) {
        this.story = story;
    }

    void sent(Life life, boolean policyIsKnown) {
        Limits limits = life.work().policy.limits();
        Turn last = turns.put(groupOf(life), new Turn(++sent, story.now(), life.plan.priority()));
        if (!policyIsKnown || !limits.isFair()) {
            return;
        }
        for (Life other : life.work().open) {
            if (other == life || other.isSeries()) {
                continue;
            }
            if (limits.ordered() && other.sharesGroupWith(life) && keepsItsPlaceBefore(other, life)) {
                story.broke("order", life + " is sent ahead of " + other + " in an ordered group");
            }
            if (last != null && !life.work().limitsEachGroup() && hasMissedItsTurn(other, last, life)) {
                story.broke("turn", life + " is its group's second since " + other + " began to wait");
            }
        }
    }

    /** A task that was rescheduled, or sent under an earlier policy, may have another place than its due time. */
    private boolean keepsItsPlaceBefore(Life other, Life life) {
        return other.isAheadOf(life)
                && !other.mayOverlap()
                && !other.rescheduled
                && !life.rescheduled
                && other.storedAt < Math.min(story.now(), life.firstSentAt)
                && other.storedAt > life.work().policyAt + 2000
                && other.due <= story.wall()
                && !story.isHarmedSince(other.storedAt);
    }

    private boolean hasMissedItsTurn(Life other, Turn last, Life life) {
        Turn own = turns.get(groupOf(other));
        return !other.sharesGroupWith(life)
                && other.entry.marks().place() == Place.HELD
                && other.movedAt < last.at
                && other.movedAt > life.work().policyAt + 2000
                // A step back of the clock may have ended its wait for a while, so it must have been due throughout.
                && other.entry.row().progress().due() <= story.wall() - (story.now() - last.at)
                && other.plan.priority() == last.priority
                && life.plan.priority() == last.priority
                && (own == null || own.number < last.number);
    }

    private static List<Object> groupOf(Life life) {
        return List.of(life.work(), life.group());
    }
}
