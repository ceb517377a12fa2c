package org.gearsloth.engine.lifecycle;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Follows one piece of work over its tries, to learn which of its tasks makes it fail. A store may run it on any thread. */
final class FaultTracker {
    private final Set<String> setAside = ConcurrentHashMap.newKeySet();
    private volatile boolean searching;
    private volatile @Nullable String suspect;

    /** Whether each task's changes are written by themselves, so that a failed write points at one task. */
    boolean isSearching() {
        return searching;
    }

    void startSearching() {
        searching = true;
    }

    /** Notes which task is being worked on, and returns the one before. */
    @Nullable
    String suspect(@Nullable String id) {
        String before = suspect;
        suspect = id;
        return before;
    }

    void setAside(String id) {
        setAside.add(id);
    }

    boolean isSetAside(String id) {
        return setAside.contains(id);
    }
}
