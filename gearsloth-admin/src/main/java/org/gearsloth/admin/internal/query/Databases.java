package org.gearsloth.admin.internal.query;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Asks each database of a ledger by itself, so that an answer can say which of them it lacks. */
public final class Databases {
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final Duration PATIENCE_AT_FIRST = Duration.ofSeconds(30);
    private static final Duration PATIENCE_WHEN_DOWN = Duration.ofMillis(50);

    /** What the databases that are up gave, and a sentence on each of the others. */
    public record Gathered<T>(List<T> items, List<String> down) {}

    private final Ledger ledger;
    private final List<Member> members;

    public Databases(Ledger ledger) {
        this.ledger = ledger;
        members = ledger.stores().stream().map(Member::new).toList();
        if (members.size() > 1) {
            // The first use also loads a driver, which on a busy machine would pass for a database that is down.
            Countdown patience = Countdown.of(PATIENCE_AT_FIRST);
            members.stream()
                    .map(member -> Background.run(member.store::paused))
                    .toList()
                    .forEach(patience::await);
        }
    }

    public Ledger ledger() {
        return ledger;
    }

    /** Throws {@link StoreException} only if no database answers. */
    public <T> Gathered<T> gather(Function<StoreLedger, Collection<T>> work) {
        if (members.size() == 1) {
            return new Gathered<>(List.copyOf(work.apply(members.get(0).store)), List.of());
        }
        List<T> items = new ArrayList<>();
        List<String> down = new ArrayList<>();
        for (Member member : members) {
            try {
                member.requireUp();
                items.addAll(work.apply(member.store));
            } catch (StoreException e) {
                down.add("Member " + member.store.name() + " is down: " + e.getMessage());
            }
        }
        if (down.size() == members.size()) {
            throw new StoreException(StoreException.Kind.UNAVAILABLE, String.join("; ", down), null);
        }
        return new Gathered<>(items, down);
    }

    /** Tried aside before each use, so that a frozen database holds the caller up only once. */
    private static final class Member {
        final StoreLedger store;
        private CompletableFuture<?> trial = CompletableFuture.completedFuture(true);
        private @Nullable StoreException failure;

        Member(StoreLedger store) {
            this.store = store;
        }

        synchronized void requireUp() {
            if (trial.isDone()) {
                trial = Background.run(store::paused);
            }
            Countdown.of(failure == null ? PATIENCE : PATIENCE_WHEN_DOWN).await(trial);
            if (trial.isDone()) {
                try {
                    Background.result(trial);
                    failure = null;
                } catch (StoreException e) {
                    failure = e;
                }
            } else if (failure == null) {
                failure = new StoreException(
                        StoreException.Kind.UNAVAILABLE, "no answer in " + PATIENCE.toSeconds() + " s", null);
            }
            if (failure != null) {
                throw failure;
            }
        }
    }
}
