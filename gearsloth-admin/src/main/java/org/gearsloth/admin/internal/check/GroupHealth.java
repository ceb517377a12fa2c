package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Groups;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.TaskRef;

/** Tells which of a function's groups are paused, or stuck behind one task. */
final class GroupHealth {
    private static final int GROUPS_READ = 200;
    private static final int GROUPS_NAMED = 10;

    /**
     * What is behind a function's late tasks.
     *
     * @param since when the oldest task fell due that no pause and no stuck task holds, or a time ahead
     */
    record Backlog(List<Finding> stuck, long since) {}

    private final Databases databases;
    private final DeliverySurvey survey;
    private final long lateMillis;
    private final FunctionPolicies policies;

    GroupHealth(Databases databases, DeliverySurvey survey, long lateMillis) {
        this.databases = databases;
        this.survey = survey;
        this.lateMillis = lateMillis;
        // Each member of a composite has them all.
        policies = databases
                .gather(store -> List.of(store.recentPolicies()))
                .items()
                .get(0);
    }

    Optional<Finding> paused(String function) {
        Set<String> groups = policies.pausedGroups(function);
        return groups.stream()
                .sorted()
                .findFirst()
                .map(first -> note(
                        subject(function, first),
                        "Paused"
                                + (groups.size() == 1
                                        ? ""
                                        : ", as are " + Words.count(groups.size() - 1L, "other group")),
                        "gearsloth resume " + Words.shell(function) + " --group " + Words.shell(first)));
    }

    Backlog backlog(Summary.Line line) {
        String function = line.function();
        if (!line.policy().limits().ordered() && policies.pausedGroups(function).isEmpty()) {
            return new Backlog(List.of(), line.load().waitingSince());
        }
        long now = survey.at();
        long since = survey.queuedSince(function).stream().reduce(now, Math::min);
        List<Finding> stuck = new ArrayList<>();
        for (Groups.Line group : Groups.oldest(databases, function, survey, GROUPS_READ)) {
            if (group.oldestMillis(now) >= lateMillis && group.reason().reason() != Status.Reason.PAUSED) {
                Optional<Finding> finding = obstacle(group).map(task -> stuck(function, group, task));
                finding.ifPresent(stuck::add);
                since = finding.isPresent() ? since : Math.min(since, group.since());
            }
        }
        if (stuck.size() > GROUPS_NAMED) {
            String others = Words.count((long) stuck.size() - GROUPS_NAMED, "more group");
            stuck.subList(GROUPS_NAMED, stuck.size()).clear();
            stuck.add(note(
                    "function " + function,
                    "Stuck as well: at least " + others,
                    "gearsloth stats --function " + Words.shell(function)));
        }
        return new Backlog(stuck, since);
    }

    /** The task that has kept the first place of an ordered group for long, although a worker has had it. */
    private Optional<StoredTask> obstacle(Groups.Line group) {
        return Optional.ofNullable(group.reason().behind())
                .flatMap(id -> databases.ledger().find(new TaskRef.ById(id)))
                .filter(task -> task.attempts().wasSent()
                        && survey.at() - task.attempts().firstRun() >= lateMillis)
                .filter(task -> !survey.hasQueued(task.id()) || task.attempts().lastError() != null);
    }

    private Finding stuck(String function, Groups.Line group, StoredTask task) {
        return fault(
                subject(function, group.group()),
                "Stuck behind task " + task.id() + " for "
                        + Words.age(survey.at() - task.attempts().firstRun()) + ", with "
                        + Words.count(group.waiting(), "task") + " waiting"
                        + Words.cause(task.attempts().lastError()),
                "Mend what holds that task up, or let the others pass: gearsloth cancel " + task.id());
    }

    private static String subject(String function, String group) {
        return "group " + (group.isEmpty() ? "(none)" : group) + " of " + function;
    }
}
