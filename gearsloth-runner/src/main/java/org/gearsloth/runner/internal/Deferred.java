package org.gearsloth.runner.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.daemon.internal.Census;
import org.gearsloth.daemon.internal.Countdown;
import org.gearsloth.store.internal.Claims;
import org.gearsloth.store.internal.Shard;

/** Decides when the tasks that controllers have deferred get their turn: when their function has idle workers. */
final class Deferred {
    private static final Duration IDLE_PERIOD = Duration.ofMillis(250);
    private static final Duration BUSY_PERIOD = Duration.ofMillis(10);
    private static final Duration TRICKLE_PERIOD = Duration.ofSeconds(5);
    private static final Duration PATIENCE = Duration.ofMillis(20);

    private final Claims claims;
    private final Census census;
    private final String controller;
    private Countdown nextLook = Countdown.of(Duration.ZERO);
    private Countdown nextTrickle = Countdown.of(TRICKLE_PERIOD);
    private int turn;

    Deferred(Claims claims, Census census, String controller) {
        this.claims = claims;
        this.census = census;
        this.controller = controller;
    }

    /** The functions that can take one more batch now. */
    List<String> ready() {
        if (!nextLook.isOver()) {
            return List.of();
        }
        nextLook = Countdown.of(IDLE_PERIOD);
        List<String> functions = claims.deferredFunctions();
        if (functions.isEmpty()) {
            nextTrickle = Countdown.of(TRICKLE_PERIOD);
            return functions;
        }
        Countdown.of(PATIENCE).await(census.refresh());
        List<String> served = functions.stream().filter(census::isServed).toList();
        List<String> ready = new ArrayList<>();
        if (census.isServed(controller) && census.queued(controller) < Shard.BATCH_ROWS) {
            served.stream()
                    .filter(function -> census.queued(function) < Shard.BATCH_ROWS)
                    .forEach(ready::add);
        }
        if (!ready.isEmpty()) {
            nextLook = Countdown.of(BUSY_PERIOD);
        }
        // A controller may reach workers that this runner cannot see, so one function at a time is tried regardless.
        if (nextTrickle.isOver()) {
            nextTrickle = Countdown.of(TRICKLE_PERIOD);
            ready.add(functions.get(Math.floorMod(turn++, functions.size())));
        }
        return ready;
    }
}
