package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNullElse;

import java.util.LinkedHashMap;
import java.util.Map;

/** The deliveries that have timed out. A worker may never answer, so only the most recent wait for a late success. */
final class OverdueCalls {
    private static final int MAX_CALLS = 1000;
    private static final long MAX_BYTES = 16 << 20;

    private final Map<ActiveDelivery, Integer> sizes = new LinkedHashMap<>();
    private long bytes;

    void add(ActiveDelivery delivery) {
        int size = delivery.received().task().json().size();
        sizes.put(delivery, size);
        bytes += size;
        while (sizes.size() > MAX_CALLS || (sizes.size() > 1 && bytes > MAX_BYTES)) {
            ActiveDelivery oldest = sizes.keySet().iterator().next();
            remove(oldest);
            oldest.forget();
        }
    }

    void remove(ActiveDelivery delivery) {
        bytes -= requireNonNullElse(sizes.remove(delivery), 0);
    }
}
