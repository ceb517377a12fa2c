package org.gearsloth.stores.sql.migration;

import java.util.function.BiFunction;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** What a store does for its {@link Setup} and upkeep. A failure is a {@link StoreException}. */
public interface Database {
    /**
     * What a database is like once its tables are there.
     *
     * @param upgrade the copy from 0.3 that remains to be done
     */
    record Prepared(Format format, @Nullable Upgrade upgrade) {}

    /** Creates, migrates or checks the tables. */
    Prepared prepare();

    /** Runs {@code work} as one transaction. */
    <T> T transact(BiFunction<Sql, Dialect, T> work);

    /** Runs {@code work} that only reads, without holding up a writer. */
    <T> T inspect(BiFunction<Sql, Dialect, T> work);
}
