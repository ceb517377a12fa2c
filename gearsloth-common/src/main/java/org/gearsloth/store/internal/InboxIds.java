package org.gearsloth.store.internal;

import java.util.Optional;
import org.gearsloth.store.Snapshot;

/** A {@link Snapshot} whose inbox numbers its rows in rising order, so that old rows can be told from new ones. */
public interface InboxIds {
    /** Stands for the rows of any other store's inbox. */
    Range UNNUMBERED = new Range(Long.MIN_VALUE, Long.MAX_VALUE);

    /** The lowest and the highest id among the rows of an inbox. */
    record Range(long first, long last) {}

    /** Takes no lock, and counts the rows that another transaction is removing. Empty if there are no rows. */
    Optional<Range> inboxIds();

    /** Does the same for any store. */
    static Optional<Range> of(Snapshot snapshot) {
        if (snapshot instanceof InboxIds numbered) {
            return numbered.inboxIds();
        }
        return snapshot.hasInboxRows() ? Optional.of(UNNUMBERED) : Optional.empty();
    }
}
