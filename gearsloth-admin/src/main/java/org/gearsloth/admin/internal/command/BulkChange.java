package org.gearsloth.admin.internal.command;

import java.util.List;
import java.util.function.Consumer;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.JsonBuilder;

/** A change to many tasks: it counts them, asks, sweeps with progress, and says how far it came. */
final class BulkChange implements Sweep.Listener {
    static final String USAGE = """
              -y, --yes                  do not ask before changing many tasks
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

    /** Changes the stored tasks that a filter picks. */
    Exit run(Filter filter, boolean confirmed, Consumer<Sweep> change) {
        if (!confirmed) {
            Databases.Gathered<Long> counts = Page.count(session.databases(), filter, session.clock.millis());
            long count = counts.items().stream().mapToLong(Long::longValue).sum();
            if (count == 0) {
                return report(counts.down());
            }
            counts.down().forEach(session.terminal::complain);
            session.terminal.confirm(verb + " " + Words.count(count, noun) + "?");
        }
        return sweep(filter, change);
    }

    /** Removes the records that a filter picks. Counting them all would take as long as removing them. */
    Exit forget(Filter filter, boolean confirmed) {
        noun = "record";
        if (!confirmed) {
            HistoryPage page = HistoryPage.read(session.databases(), filter.records(), null, RECORDS_COUNTED);
            if (page.tasks().isEmpty()) {
                return report(page.down());
            }
            page.down().forEach(session.terminal::complain);
            session.terminal.confirm(verb + (page.next() == null ? " " : " more than ")
                    + Words.count(page.tasks().size(), noun) + "?");
        }
        return sweep(filter, Sweep::forget);
    }

    private Exit sweep(Filter filter, Consumer<Sweep> change) {
        try {
            return report(session.databases()
                    .gather(store -> {
                        change.accept(new Sweep(store, filter, session.clock, this));
                        return List.of();
                    })
                    .down());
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
