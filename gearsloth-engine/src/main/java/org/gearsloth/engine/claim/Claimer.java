package org.gearsloth.engine.claim;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.Entry;
import org.gearsloth.store.State;
import org.gearsloth.store.StoreException;

/** One runner's claims on one database. It is not for several threads. */
public final class Claimer {
    /** The ids of each submission's tasks, and the claim that shared their commit. */
    public record Admission(List<List<String>> ids, Claim claim) {}

    private final TaskTransactions books;
    private final Supplier<String> tokens;
    private List<Dispatch> inDoubt = List.of();

    /** The store may run a transaction on another thread. */
    private volatile List<Dispatch> tried = List.of();

    public Claimer(TaskTransactions books, Supplier<String> tokens) {
        this.books = books;
        this.tokens = tokens;
    }

    /** The earliest time on the timeline, or {@link Long#MAX_VALUE}. It only reads, so an idle runner takes no lock. */
    public long nextDue() {
        return inDoubt.isEmpty()
                ? books.store()
                        .read(snapshot -> snapshot.nextDue(Long.MIN_VALUE))
                        .orElse(Long.MAX_VALUE)
                : 0;
    }

    public Claim take(Claim.Request request, Demand demand) {
        if (!inDoubt.isEmpty()) {
            return resolveDoubt();
        }
        return commit(() -> books.store().write(transaction -> claim(books.begin(transaction), request, demand)));
    }

    /** Whether the next claim has to find out about the last. */
    public boolean isInDoubt() {
        return !inDoubt.isEmpty();
    }

    /** Stores new tasks and claims in one commit, in which a task that can be sent is written once and never read. */
    public Admission admitAndTake(List<Submission> batch, Claim.Request request, Demand demand) {
        return commit(() -> books.write(changes -> {
            changes.outlook().survey(Submission.dueFunctions(batch, changes.horizon()), Long.MIN_VALUE);
            List<List<String>> ids = InsertBatch.admit(changes, batch);
            return new Admission(ids, claim(changes, request, demand));
        }));
    }

    private Claim claim(ChangeSet changes, Claim.Request request, Demand demand) {
        Claim claim = new ClaimBatch(changes, request, demand, tokens.get()).take();
        tried = claim.dispatches();
        return claim;
    }

    private <T> T commit(Supplier<T> transaction) {
        try {
            T result = transaction.get();
            books.recentClaims().add(tried);
            return result;
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.IN_DOUBT) {
                inDoubt = tried;
            }
            throw e;
        } finally {
            tried = List.of();
        }
    }

    /** A claim that committed unseen has spent a delivery, perhaps the last, so its tasks must still be sent. */
    private Claim resolveDoubt() {
        List<String> ids = inDoubt.stream().map(dispatch -> dispatch.row().id()).toList();
        Map<String, Entry> stored =
                books.write(changes -> changes.find(ids)).stream().collect(Collectors.toMap(Entry::id, entry -> entry));
        List<Dispatch> ours = inDoubt.stream()
                .filter(dispatch -> {
                    Entry entry = stored.get(dispatch.row().id());
                    // A late error may have changed the rest, and on a last delivery the due time too.
                    return entry != null
                            && !Entries.isHidden(entry)
                            && Entries.token(entry).equals(dispatch.token())
                            && (entry.row().progress().due()
                                            == dispatch.claimed()
                                                    .row()
                                                    .progress()
                                                    .due()
                                    || (entry.row().progress().state() == State.DISABLED && Entries.hasFailed(entry)))
                            && entry.row().progress().deliveries() == dispatch.number();
                })
                .toList();
        inDoubt = List.of();
        int disabled = (int) ours.stream()
                .filter(dispatch -> dispatch.claimed().row().progress().state() == State.DISABLED)
                .count();
        return new Claim(ours, 0, Set.of(), Map.of(), disabled);
    }
}
