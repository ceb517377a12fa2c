package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.List;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.FunctionNames;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.store.Query;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Pauses a function, or resumes it. */
final class PauseCommand implements Command {

    private final boolean pause;

    @Parameter(names = "--group")
    @Nullable
    String group;

    PauseCommand(boolean pause) {
        this.pause = pause;
    }

    @Override
    public String usage() {
        return pause ? """
                Usage: gearsloth pause FUNCTION [OPTION]...

                Stop sending a function's tasks, on every runner, until it is resumed. They spend no retries.

                Options:
                      --group NAME           pause only this group of the function
                """ : """
                Usage: gearsloth resume FUNCTION [OPTION]...

                Send a paused function's tasks again. Those that fell due meanwhile run now.

                Options:
                      --group NAME           resume this group, which was paused by itself
                """;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        String function = operands.isEmpty() ? "" : operands.get(0);
        FunctionNames.check(function);
        if (group == null) {
            changeFunction(function, session);
        } else {
            FunctionNames.checkGroup(group);
            changeGroup(function, group, session);
        }
        return Exit.OK;
    }

    private void changeGroup(String function, String name, Session session) {
        boolean wasPaused = session.ledger().policies().pausedGroups(function).contains(name);
        session.changes().setGroupPaused(function, name, pause);
        session.answer(
                new JsonBuilder().put("func_name", function).put("group", name).put("paused", pause),
                outcome("group " + name + " of " + function, wasPaused));
        if (!pause && session.ledger().paused().contains(function)) {
            session.terminal.note("The whole function is still paused: gearsloth resume " + Words.shell(function));
        }
    }

    private String outcome(String subject, boolean wasPaused) {
        return pause
                ? "Paused " + subject + "."
                : wasPaused ? "Resumed " + subject + "." : subject + " was not paused.";
    }

    private void changeFunction(String function, Session session) {
        Ledger ledger = session.ledger();
        boolean wasPaused = ledger.paused().contains(function);
        session.changes().setPaused(function, pause);
        session.answer(new JsonBuilder().put("func_name", function).put("paused", pause), outcome(function, wasPaused));
        int groups = pause ? 0 : ledger.policies().pausedGroups(function).size();
        if (groups > 0) {
            session.terminal.note("It still has " + Words.count(groups, "paused group")
                    + ". See them with: gearsloth stats --function " + Words.shell(function));
        }
        if (pause
                && session.databases()
                        .gather(store ->
                                store.read(tasks -> tasks.list(Query.live().ofFunction(function), 1)))
                        .items()
                        .isEmpty()) {
            session.terminal.note("It has no tasks waiting now. If the name is mistyped, resume it.");
        }
    }
}
