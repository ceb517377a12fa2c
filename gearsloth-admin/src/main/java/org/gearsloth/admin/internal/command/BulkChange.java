package org.gearsloth.admin.internal.command;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.Selection;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.JsonBuilder;

/** A change to many tasks: it counts them, asks, sweeps with progress, and says how far it came. */
final class BulkChange implements Sweep.Listener {
    static final String USAGE = """
              -y, --yes                  do not ask before changing many tasks
                  --payloads             let --search read payloads and results too, as in list and history
            """;

    private static final int RECORDS_COUNTED = 500;

    private final Session session;
    private final String verb;
    private final String done;
    private String noun = "task";
    private long changed;
    private long refused;
    private long leftOut;

    /** Takes the verb's two forms, such as "Cancel" and "Cancelled". */
    BulkChange(Session session, String verb, String done) {
        this.session = session;
        this.verb = verb;
        this.done = done;
    }

    /** Changes the stored tasks that a filter picks now, and none that comes while the question is open. */
    Exit run(Filter filter, boolean confirmed, BiConsumer<Sweep, Selection> change) {
        Selection selection = Selection.take(
                session.databases(),
                filter,
                session.clock.millis(),
                found -> session.terminal.progress("Counted " + Words.count(found, noun) + " so far"));
        if (selection.size() == 0) {
            return report(selection.down());
        }
        if (!confirmed) {
            selection.down().forEach(session.terminal::complain);
            session.terminal.confirm(verb + " " + Words.count(selection.size(), noun) + "?");
        }
        return sweep(sweep -> change.accept(sweep, selection), selection.down());
    }

    /** Removes the records that a filter picks now. Counting them all would take as long as removing them. */
    Exit forget(Filter any, boolean confirmed) {
        noun = "record";
        Filter filter = any.between(any.from(), Math.min(any.until(), session.clock.millis()));
        if (!confirmed) {
            HistoryPage page = HistoryPage.read(session.databases(), filter, null, RECORDS_COUNTED);
            if (page.tasks().isEmpty()) {
                return report(page.down());
            }
            page.down().forEach(session.terminal::complain);
            session.terminal.confirm(verb + (page.next() == null ? " " : " more than ")
                    + Words.count(page.tasks().size(), noun) + "?");
        }
        return sweep(sweep -> sweep.forget(filter), List.of());
    }

    /** {@code uncounted} names the databases that were down at the count, and so have no part in the change. */
    private Exit sweep(Consumer<Sweep> change, List<String> uncounted) {
        try {
            List<String> down = session.databases()
                    .gather(store -> {
                        change.accept(new Sweep(store, session.clock, this));
                        return List.of();
                    })
                    .down();
            return report(down.isEmpty() ? uncounted : down);
        } catch (StoreException e) {
            if (changed == 0 && e.kind() != StoreException.Kind.IN_DOUBT) {
                throw e;
            }
            return report(List.of(String.valueOf(e.getMessage())));
        }
    }

    @Override
    public void changed(int tasks) {
        changed += tasks;
        session.terminal.progress(summary() + " so far");
    }

    @Override
    public void refused(StoredTask row, String reason) {
        refused++;
        session.terminal.complain("task " + row.id() + ": " + reason);
    }

    @Override
    public void leftOut(StoredTask row, String reason) {
        leftOut++;
        session.terminal.note("Task " + row.id() + " is left out. " + reason + ".");
    }

    private Exit report(List<String> down) {
        JsonBuilder json = new JsonBuilder().put("changed", changed).put("refused", refused);
        session.answer(
                leftOut == 0 ? json : json.put("left_out", leftOut),
                summary()
                        + (leftOut == 0 ? "" : "; left out " + leftOut + " whose key has succeeded since")
                        + (refused == 0 ? "." : "; " + refused + " could not be."));
        return session.completeBut(down) == Exit.OK && refused == 0 ? Exit.OK : Exit.PARTIAL;
    }

    private String summary() {
        return done + " " + Words.count(changed, noun);
    }
}
