package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Selection;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * Answers the page's calls about a change to many tasks. A count gives a selection's name, and the change takes that
 * name and no filter, so it covers exactly what was counted.
 */
final class BulkCalls {
    private static final int MAX_KEPT = 8;
    private static final int MAX_COUNTING = 2;

    private final Databases databases;
    private final Function<Form, Filter> filters;
    private final Clock clock;
    private final Runnable afterwards;
    private final Map<String, BulkRun> runs = new LinkedHashMap<>();

    BulkCalls(Databases databases, Function<Form, Filter> filters, Clock clock, Runnable afterwards) {
        this.databases = databases;
        this.filters = filters;
        this.clock = clock;
        this.afterwards = afterwards;
    }

    /** Starts to count what an action would change, or tells more of a count that was started. */
    JsonBuilder count(Form form) {
        return (form.get("selection") == null ? select(form) : named(form)).count();
    }

    JsonBuilder start(Form form) {
        BulkRun run = named(form);
        synchronized (this) {
            if (runs.values().stream().anyMatch(other -> other.isChanging() && !other.equals(run))) {
                throw new Refusal(409, "Another change to many tasks is still under way.");
            }
            run.start(afterwards);
        }
        return run.progress();
    }

    JsonBuilder progress(Form form) {
        return named(form).progress();
    }

    private BulkRun select(Form form) {
        return switch (form.require("action")) {
            case "retry" -> add(filters.apply(form).inPhases(Filter.FAILING), Sweep::retry);
            case "cancel" -> add(filters.apply(form).inPhases(Filter.STORED), Sweep::remove);
            default -> throw new Refusal(400, "\"action\" is retry or cancel");
        };
    }

    private synchronized BulkRun add(Filter filter, BiConsumer<Sweep, Selection> change) {
        if (runs.values().stream().filter(BulkRun::isCounting).count() >= MAX_COUNTING) {
            throw new Refusal(409, "Other tasks are still being counted. Try again in a moment.");
        }
        if (runs.size() >= MAX_KEPT) {
            runs.values().stream()
                    .filter(old -> !old.isCounting() && !old.isChanging())
                    .findFirst()
                    .ifPresent(oldest -> runs.remove(oldest.id()));
        }
        BulkRun run = new BulkRun(databases, filter, clock, change);
        runs.put(run.id(), run);
        return run;
    }

    private synchronized BulkRun named(Form form) {
        BulkRun run = runs.get(form.require("selection"));
        if (run == null) {
            throw new Refusal(409, "The dashboard no longer knows which tasks were counted. Ask for the change again.");
        }
        return run;
    }
}
