package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.WorkflowSteps;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.jspecify.annotations.Nullable;

/** Lists the tasks that have ended, a page at a time. */
final class HistoryCommand implements Command {
    /** A record may have 190 KB. */
    private static final int PAGE_ROWS = 200;

    private static final int RESULT_CHARS = 200;

    @ParametersDelegate
    FilterFlags flags = FilterFlags.readingPayloads();

    @ParametersDelegate
    LimitFlags length = new LimitFlags();

    @Parameter(names = "--key")
    @Nullable
    String key;

    private final Table table =
            new Table(7, 5).add("ID", "PHASE", "FUNCTION", "KEY", "ENDED", "SENT", "RESULT OR ERROR");

    @Override
    public String usage() {
        return """
                Usage: gearsloth history [OPTION]...

                List the tasks that have ended, newest first. A task's time is when it ended.

                Options:
                      --phase PHASE          succeeded, failed, cancelled, expired or skipped, or several with commas
                      --key KEY              only the tasks that had this key, or the runs of the series that has it
                """ + FilterFlags.USAGE + LimitFlags.USAGE;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        length.check();
        Filter filter = flags.records("'gearsloth list' has the tasks that may still run", session.clock)
                .withKey(key);
        String workflow = flags.workflowId(session);
        Databases.Gathered<Page.Cursor> steps =
                workflow == null ? null : WorkflowSteps.records(session.databases(), workflow, filter);
        Set<String> down = new LinkedHashSet<>();
        long listed = 0;
        HistoryPage page = null;
        do {
            Page.Cursor start = page == null ? null : page.next();
            int rows = length.next(listed, PAGE_ROWS);
            page = steps == null
                    ? HistoryPage.read(session.databases(), filter, start, rows)
                    : WorkflowSteps.page(session.databases(), steps, start, rows);
            print(page.tasks(), session);
            listed += page.tasks().size();
            down.addAll(page.down());
        } while (page.next() != null && (length.all || listed < length.limit));

        if (session.json) {
            session.terminal.endArray();
        }
        if (page.next() != null) {
            session.terminal.note(LimitFlags.more(listed, "latest"));
        } else if (listed == 0) {
            explainNone(session);
        }
        return session.completeBut(down);
    }

    private static void explainNone(Session session) {
        List<Boolean> kept = session.databases()
                .gather(store -> List.of(store.keepsHistory()))
                .items();
        if (!kept.contains(true)) {
            session.terminal.note("This store keeps no history: it is turned off in dbopt, or the adapter has none.");
        } else if (!session.json) {
            session.terminal.note("No tasks.");
        }
    }

    private void print(List<Status.Past> tasks, Session session) {
        long now = session.clock.millis();
        for (Status.Past task : tasks) {
            Ended ended = task.ended();
            if (session.json) {
                session.terminal.element(task.toJson());
            } else {
                table.add(
                        ended.id(),
                        Endings.describe(task),
                        Phrases.function(ended.function()),
                        Phrases.cell(ended.key()),
                        Times.describe(ended.finishedAt(), now),
                        ended.deliveries(),
                        Phrases.cell(task.phase() == Phase.SUCCEEDED ? result(ended) : Phrases.lastError(task)));
            }
        }
        if (!session.json && !tasks.isEmpty()) {
            table.print(session.terminal);
        }
        session.terminal.flush();
    }

    private static @Nullable String result(Ended ended) {
        byte[] bytes = ended.result();
        if (bytes == null) {
            return null;
        }
        Detail.Preview result = Detail.Preview.of(bytes, RESULT_CHARS);
        return result.binary()
                ? "(" + Words.count(bytes.length, "byte") + ")"
                : result.text().strip();
    }
}
