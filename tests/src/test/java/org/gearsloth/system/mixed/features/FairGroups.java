package org.gearsloth.system.mixed.features;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Rounds in which one group with many tasks and two with few take turns at a single place. */
public final class FairGroups extends Feature {
    private static final String FUNCTION = "fair";
    private static final List<String> ROUND = List.of("big", "big", "big", "big", "big", "a", "a", "b");
    private static final int GROUPS = 3;

    private final List<List<TaskSpec>> rounds = new ArrayList<>();

    public FairGroups(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 2, (payload, attempt) -> Reply.succeed(5));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'fair':true,'concurrency':1");
    }

    /** Each round has groups of its own, and all their tasks fall due in one commit. */
    @Override
    public void step(Random random) throws InterruptedException {
        List<TaskSpec> round = ROUND.stream()
                .map(name -> name + rounds.size())
                .map(group -> TaskSpec.of(FUNCTION, group + ":" + nextNumber()).with("group", group))
                .toList();
        rounds.add(round);
        client.submitInBulk(round);
        Thread.sleep(2000 + random.nextInt(2000));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        evidence.requireAtMost(1, evidence.calls(FUNCTION), "a concurrency was exceeded by groups that take turns");
        for (List<TaskSpec> round : evidence.isCalm() ? rounds : List.<List<TaskSpec>>of()) {
            List<String> turns = round.stream()
                    .flatMap(task -> evidence.calls(task).stream())
                    .sorted(Comparator.comparingLong(Call::start))
                    .map(Call::owner)
                    .toList();
            evidence.require(
                    turns.stream().limit(GROUPS).distinct().count() == GROUPS,
                    "a group sent two tasks before another had sent one",
                    turns);
        }
        evidence.covered("Rounds of turns", rounds.size());
    }
}
