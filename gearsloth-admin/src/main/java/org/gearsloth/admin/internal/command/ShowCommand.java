package org.gearsloth.admin.internal.command;

import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.gearsloth.admin.internal.Detail;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;

/** Shows one task. */
final class ShowCommand implements Command {
    private static final int MAX_CHARS = 4000;

    @ParametersDelegate
    TaskFlags task = new TaskFlags();

    @Override
    public String usage() {
        return """
                Usage: gearsloth show ID [OPTION]...

                Show one task, with its payload and last error. --json has the whole of a large task.

                Options:
                """ + TaskFlags.USAGE;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Detail detail = task.apply(operands, ref -> Detail.find(session.ledger(), ref));
        if (session.json) {
            session.terminal.line(
                    detail.status().putJson("task", detail.taskJson()).toString());
            return Exit.OK;
        }
        Row row = detail.row();
        Progress progress = row.progress();
        long now = session.clock.millis();
        Table table = new Table(2)
                .add("Id", row.id())
                .add("Function", row.function())
                .add("Key", row.key())
                .add("State", progress.state().name().toLowerCase(Locale.ROOT) + hold(row, session))
                .add(
                        progress.state() == State.RUNNING ? "Due again" : "Due",
                        progress.state().isLive() ? Times.describe(progress.due(), now) : null)
                .add("First sent", progress.firstRun() == 0 ? null : Times.describe(progress.firstRun(), now))
                .add(
                        "Deliveries",
                        progress.deliveries() + " made"
                                + (progress.remaining() == Progress.UNLIMITED
                                        ? ""
                                        : ", " + progress.remaining() + " left"))
                .add("Fields", detail.settings(MAX_CHARS));
        Detail.Preview payload = detail.payload(MAX_CHARS);
        addLines(
                table,
                payload.binary() ? "Payload (Base64)" : "Payload",
                payload.text() + (payload.cut() ? "... (" + Terminal.count(payload.bytes(), "byte") + ")" : ""));
        addLines(table, "Last error", Objects.requireNonNullElse(progress.lastError(), ""));
        table.print(session.terminal);
        return Exit.OK;
    }

    private static String hold(Row row, Session session) {
        if (row.progress().state().isLive() && session.ledger().paused().contains(row.function())) {
            return " (its function is paused)";
        }
        return row.progress().parked() ? " (waiting for an idle worker)" : "";
    }

    /** Later lines are indented, so that none can pass for a field. */
    private static void addLines(Table table, String label, String text) {
        List<String> lines = text.lines().toList();
        table.add(label, lines.isEmpty() ? null : lines.get(0));
        lines.stream().skip(1).forEach(line -> table.add("", line));
    }
}
