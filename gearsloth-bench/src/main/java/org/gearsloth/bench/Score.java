package org.gearsloth.bench;

import org.jspecify.annotations.Nullable;

/** A contender's figures. It has no lateness if it cannot hold tasks back, and no burst if not until an instant. */
record Score(
        String name,
        Kind kind,
        Rate rate,
        @Nullable Lateness lateness,
        @Nullable Lateness burst) {
    enum Kind {
        /** Plain gearmand, which stores nothing. */
        YARDSTICK,
        PEER,
        GEARSLOTH
    }
}
