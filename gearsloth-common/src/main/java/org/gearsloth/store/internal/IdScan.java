package org.gearsloth.store.internal;

import java.util.List;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.jspecify.annotations.Nullable;

/**
 * Reads the tasks, or the history, in slices by id, to find what no index has. Each call reads one slice, so no
 * statement lasts long enough to hold up the database's cleaning. Ids do not change, so no row is missed or met twice.
 */
public interface IdScan {
    /** The snapshots of the built-in stores. */
    interface Source {
        /** Scans the rows in a query's states, of its function and of a group. The query's times are not used. */
        IdScan scanTasks(Query query, @Nullable String group);

        /** Scans the records with a query's outcomes, function and group. */
        IdScan scanRecords(HistoryQuery query);
    }

    /** Returns the id at which a slice of so many rows below an id starts, or the empty text if fewer are left. */
    String sliceStart(String before, int rows);

    /**
     * Returns the ids in a slice, in any order. It may leave out the rows that have none of some texts in their id,
     * function, key, errors, task or result, whatever the case of ASCII letters.
     *
     * @param texts empty to leave none out
     */
    List<String> ids(String from, String before, List<String> texts);
}
