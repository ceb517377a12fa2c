package org.gearsloth.admin.internal.command;

import java.util.List;
import org.gearsloth.admin.internal.FunctionNames;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.store.Query;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Pauses a function, or resumes it. */
final class PauseCommand implements Command {

    private final boolean pause;

    PauseCommand(boolean pause) {
        this.pause = pause;
    }

    @Override
    public String usage() {
        return pause ? """
                Usage: gearsloth pause FUNCTION [OPTION]...

                Stop sending a function's tasks, on every runner, until it is resumed. They spend no retries.
                """ : """
                Usage: gearsloth resume FUNCTION [OPTION]...

                Send a paused function's tasks again. Those that fell due meanwhile run now.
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
        Ledger ledger = session.ledger();
        boolean wasPaused = ledger.paused().contains(function);
        session.changes().setPaused(function, pause);
        session.answer(
                new JsonBuilder().put("func_name", function).putJson("paused", Boolean.toString(pause)),
                pause
                        ? "Paused " + function + "."
                        : wasPaused ? "Resumed " + function + "." : function + " was not paused.");
        if (pause
                && session.databases()
                        .gather(store ->
                                store.read(tasks -> tasks.list(Query.live().ofFunction(function), 1)))
                        .items()
                        .isEmpty()) {
            session.terminal.note("It has no tasks waiting now. If the name is mistyped, resume it.");
        }
        return Exit.OK;
    }
}
