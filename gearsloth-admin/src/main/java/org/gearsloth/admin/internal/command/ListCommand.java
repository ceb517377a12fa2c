package org.gearsloth.admin.internal.command;

import com.beust.jcommander.ParametersDelegate;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;

/** Lists the stored tasks, a page at a time, so that any number can be printed. */
final class ListCommand implements Command {
    private static final int PAGE_ROWS = 1000;

    /** A task that is sent moves to a later place in the list, where it must not be printed again. The first go first. */
    private static final int REMEMBERED_IDS = 200_000;

    @ParametersDelegate
    FilterFlags flags = FilterFlags.readingPayloads();

    @ParametersDelegate
    LimitFlags length = new LimitFlags();

    private final Table table = new Table(6, 4).add("ID", "PHASE", "FUNCTION", "DUE OR FAILED", "SENT", "LAST ERROR");

    @Override
    public String usage() {
        return """
                Usage: gearsloth list [OPTION]...

                List the tasks that may still run or have failed, earliest first. A task's time is when it is due or
                fell due, or when it failed. A workflow's steps come in their order.

                Options:
                      --phase PHASE          scheduled, waiting, running, retrying or failed, or several with commas
                """ + FilterFlags.STATE_USAGE + FilterFlags.USAGE + LimitFlags.USAGE;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        length.check();
        Filter filter = flags.within(Filter.STORED, "'gearsloth history' lists those that have ended", session);
        Set<String> down = new LinkedHashSet<>();
        Set<String> printed = new HashSet<>();
        long listed = 0;
        Page page = null;
        do {
            page = Page.read(
                    session.databases(),
                    filter,
                    session.workers(),
                    page == null ? null : page.next(),
                    length.next(listed, PAGE_ROWS),
                    session.clock.millis());
            List<Status.Live> fresh = page.tasks().stream()
                    .filter(task -> !printed.contains(task.id()))
                    .toList();
            fresh.stream().limit(REMEMBERED_IDS - printed.size()).forEach(task -> printed.add(task.id()));
            print(fresh, session);
            listed += fresh.size();
            down.addAll(page.down());
        } while (page.next() != null && (length.all || listed < length.limit));

        if (session.json) {
            session.terminal.endArray();
        }
        if (page.next() != null) {
            session.terminal.note(LimitFlags.more(listed, "first"));
        } else if (listed == 0 && !session.json) {
            session.terminal.note("No tasks.");
        }
        return session.completeBut(down);
    }

    private void print(List<Status.Live> tasks, Session session) {
        long now = session.clock.millis();
        for (Status.Live task : tasks) {
            StoredTask row = task.task();
            if (session.json) {
                session.terminal.element(task.toJson());
            } else {
                table.add(
                        row.id(),
                        Phrases.phase(task),
                        Phrases.function(row.function()),
                        Times.describe(Phrases.time(task), now),
                        task.task().isSeries() ? "series" : row.attempts().deliveries(),
                        Phrases.cell(row.attempts().lastError()));
            }
        }
        if (!session.json && !tasks.isEmpty()) {
            table.print(session.terminal);
        }
        session.terminal.flush();
    }
}
