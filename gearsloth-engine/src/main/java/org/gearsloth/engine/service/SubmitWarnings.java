package org.gearsloth.engine.service;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.TaskDefaults;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.tinylog.Logger;

/** Finds the likely mistakes in tasks that have been stored. */
final class SubmitWarnings {
    /** One request gets at most this many warnings of each kind. */
    private static final int MOST = 10;

    /** One request causes at most this many reads, because other requests wait for them. */
    private static final int MOST_READS = 1000;

    private static final String NEVER_FAILS =
            TaskOptions.NEVER_FAILS_WARNING + ", since nothing bounds the deliveries and a"
                    + " failing task is sent again for ever; add \"deliveries\": 5 to the task, or to its policy";

    private SubmitWarnings() {}

    /** Reads the store only for a series that was answered with another task's id. */
    static List<Receipt.Warning> of(List<NewTask> tasks, List<String> ids, Ledger ledger) {
        List<Receipt.Warning> warnings = new ArrayList<>(0);
        int kept = 0;
        int reads = 0;
        for (int i = 0; i < tasks.size(); i++) {
            TaskFields task = tasks.get(i).fields();
            if (task == null) {
                continue;
            }
            int index = i;
            if (warnings.size() - kept < MOST) {
                task.warnings().forEach(text -> warnings.add(new Receipt.Warning(index, text)));
            }
            if (task.options().workflow().onFailure() != null
                    && warnings.size() - kept < MOST
                    && reads++ < MOST_READS
                    && mayNeverFail(task, ledger)) {
                warnings.add(new Receipt.Warning(index, NEVER_FAILS));
            }
            boolean stored = ids.get(i).equals(tasks.get(i).id());
            if (!stored && task.options().recurrence() != null && kept < MOST && reads++ < MOST_READS) {
                Optional<String> text = otherSchedule(task, ids.get(i), ledger);
                text.ifPresent(found -> warnings.add(new Receipt.Warning(index, found)));
                kept += text.isPresent() ? 1 : 0;
            }
        }
        return warnings;
    }

    private static boolean mayNeverFail(TaskFields task, Ledger ledger) {
        try {
            return isUnbounded(task, false, ledger.stores().get(0).recentPolicies());
        } catch (StoreException e) {
            Logger.debug("Cannot read the policies to check a failure hook: {}", e.getMessage());
            return false;
        }
    }

    /** A workflow fails only through its steps, which take its {@code deliveries} unless they have their own. */
    private static boolean isUnbounded(TaskFields task, boolean inheritsBound, FunctionPolicies policies) {
        TaskDefaults defaults = policies.of(task.functionName()).defaults();
        boolean bounded = task.hasMaxDeliveries() ? task.maxDeliveries() > 0 : inheritsBound;
        Json steps = task.options().workflow().steps();
        if (steps != null) {
            return Steps.of(steps).stages().stream()
                    .flatMap(stage -> stage.steps().stream())
                    .anyMatch(step -> isUnbounded(new TaskFields(step), bounded, policies));
        }
        boolean expires = task.options().expiresMillis() > 0 || defaults.expiresMillis() > 0;
        return !bounded && !expires && (task.hasMaxDeliveries() || defaults.deliveries() == 0);
    }

    private static Optional<String> otherSchedule(TaskFields task, String holder, Ledger ledger) {
        try {
            return ledger.json(new TaskRef.ById(holder))
                    .map(json ->
                            task.options().keptWarning(TaskFields.parse(json).options()));
        } catch (RuntimeException e) {
            // The tasks are stored, so nothing may keep the answer from going out.
            Logger.debug("Cannot compare a schedule with that of task {}: {}", holder, e.getMessage());
            return Optional.empty();
        }
    }
}
