package org.gearsloth.system.mixed.features;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Rows that the application writes to the inbox, in transactions of which it rolls some back. */
public final class InboxRows extends Feature {
    private static final String FUNCTION = "from-inbox";

    private final Map<TaskSpec, Boolean> committed = new LinkedHashMap<>();
    private final List<SQLException> failures = new ArrayList<>();

    public InboxRows(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 2, (payload, attempt) -> Reply.succeed(5));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        TaskSpec task = TaskSpec.of(FUNCTION, nextNumber());
        boolean commit = random.nextInt(5) > 0;
        try {
            app.tables().addToInbox(task.toJson(), commit);
            committed.put(task, commit);
        } catch (SQLException e) {
            failures.add(e);
        }
        Thread.sleep(random.nextInt(500));
    }

    @Override
    public void check(Evidence evidence) {
        committed.forEach((task, commit) -> evidence.require(
                evidence.calls(task).stream().map(Call::id).distinct().count() == (commit ? 1 : 0),
                "an inbox row did not become exactly one task when committed, and none otherwise",
                task,
                evidence.calls(task)));
        evidence.require(failures.isEmpty() || !evidence.isCalm(), "the inbox could not be written", failures);
        evidence.covered("Inbox rows", committed.size());
    }
}
