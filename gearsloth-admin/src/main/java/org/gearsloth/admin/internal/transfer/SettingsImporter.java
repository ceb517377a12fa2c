package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.gearsloth.engine.group.GroupMaintenance;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.store.Policies;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** Imports policies, pauses and the states of groups, of which every member of a composite gets a copy. */
record SettingsImporter(
        List<StoreLedger> stores, Consumer<String> complaints, Totals added, Totals present, Totals leftOut) {

    void addPolicy(Item.Policy policy) {
        try {
            check(policy);
        } catch (BadInputException e) {
            complaints.accept(
                    (policy.function().isEmpty() ? "the default policy" : "the policy of " + policy.function())
                            + " is left out: " + e.getMessage());
            leftOut.policies++;
            return;
        }
        boolean fresh = false;
        for (StoreLedger store : stores) {
            fresh |= store.write(transaction -> {
                Policies policies = transaction.policies().orElseThrow();
                policies.lockAll();
                if (!policies.lock(Set.of(policy.function())).isEmpty()) {
                    return false;
                }
                policies.put(policy.function(), policy.text());
                policies.setPace(policy.function(), policy.pace());
                return true;
            });
        }
        (fresh ? added : present).policies++;
    }

    /** Refuses what {@code gearsloth policy} would, so that a store never shows a limit that it does not keep. */
    private void check(Item.Policy item) {
        Policy policy = Policy.parse(Json.parse(item.text().getBytes(UTF_8)));
        for (StoreLedger store : stores) {
            store.transactions().read(tasks -> {
                if (tasks.policies().isEmpty()) {
                    throw new BadInputException("the adapter of " + store.name() + " lacks Policies or Queues");
                }
                tasks.checkPolicy(item.function(), policy);
                return true;
            });
        }
        if (stores.size() > 1 && policy.hasLimits()) {
            throw new BadInputException("a composite store cannot keep a concurrency, a rate or a setting for groups");
        }
    }

    void addGroups(String function, List<GroupState> states) {
        long pauses = states.stream().filter(GroupState::paused).count();
        if (!stores.stream().allMatch(store -> store.transactions().isBuiltIn())) {
            if (pauses > 0) {
                complaints.accept(
                        "the paused groups of " + function + " are left out: a plug-in's store cannot keep them");
                leftOut.pauses += pauses;
            }
            return;
        }
        long fresh = 0;
        for (StoreLedger store : stores) {
            fresh = Math.max(
                    fresh, store.transactions().write(changes -> GroupMaintenance.restore(changes, function, states)));
        }
        added.pauses += fresh;
        present.pauses += pauses - fresh;
    }

    void addPause(String function) {
        List<StoreLedger> running = stores.stream()
                .filter(store -> !store.paused().contains(function))
                .toList();
        running.forEach(store -> store.setPaused(function, true));
        (running.isEmpty() ? present : added).pauses++;
    }
}
