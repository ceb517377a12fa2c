package org.gearsloth.store.internal;

import java.util.Map;
import org.gearsloth.store.History;

/** The history of the built-in stores, which keeps the notes of its records. */
public interface FullHistory extends History {
    /** Replaces the notes of records, by id. An id that has no record is passed over. */
    void setNotes(Map<String, String> notes);
}
