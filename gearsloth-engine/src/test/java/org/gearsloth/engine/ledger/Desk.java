package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;

/** Works a ledger as the roles would. Apostrophes in JSON stand for quotes. */
record Desk(Ledger ledger, Clock clock) {
    static final int MAX_TASK_BYTES = 2 << 20;

    static TaskRef id(String id) {
        return new TaskRef.ById(id);
    }

    static TaskRef key(String key) {
        return new TaskRef.ByKey(key);
    }

    static Report failed(TaskRef task, String error) {
        return new Report.News(task, "", Report.Kind.FAILED, -1, error);
    }

    static Report extended(TaskRef task, long millis) {
        return new Report.News(task, "", Report.Kind.EXTENDED, millis);
    }

    static Report unsent(TaskRef task, long millis) {
        return new Report.News(task, "", Report.Kind.RETURNED, millis);
    }

    static Report deferred(TaskRef task) {
        return unsent(task, 0);
    }

    static Report lost(TaskRef task) {
        return new Report.News(task, "", Report.Kind.LOST, 0);
    }

    static String json(String text) {
        return text.replace('\'', '"');
    }

    Submission submission(String... tasks) {
        return Submission.of(Stream.of(tasks)
                .map(task -> NewTask.of(Json.parse(json(task).getBytes(UTF_8)), clock.millis(), clock.getZone()))
                .toList());
    }

    /** Adds a task for the function {@code f}, with these further members. */
    String add(String members) {
        return addAll("{'func_name':'f'" + (members.isEmpty() ? "" : ",") + members + "}")
                .get(0);
    }

    List<String> addAll(String... tasks) {
        SubmitResult outcome = ledger.add(List.of(submission(tasks))).get(0);
        for (int tries = 0; tries < 10 && outcome instanceof SubmitResult.Postponed postponed; tries++) {
            outcome = ledger.add(List.of(postponed.retry())).get(0);
        }
        assertThat(outcome).isInstanceOf(SubmitResult.Stored.class);
        return ((SubmitResult.Stored) outcome).ids();
    }

    /** Claims one batch from each database. */
    List<Dispatch> claim() {
        return claim(null);
    }

    List<Dispatch> claim(String deferredFunction) {
        endLeases();
        return ledger.stores().stream()
                .flatMap(shard -> shard
                        .claimer(TaskIds::nonce)
                        .take(
                                Claim.Request.of(deferredFunction == null ? Set.of() : Set.of(deferredFunction)),
                                Offer.LEASES)
                        .dispatches()
                        .stream())
                .toList();
    }

    List<String> claimIds() {
        return claim().stream().map(dispatch -> dispatch.id()).toList();
    }

    /** Claims the one task that must be due, and returns what its controller gets. */
    JsonObject deliver() {
        List<Dispatch> claimed = claim();
        assertThat(claimed).hasSize(1);
        return JsonParser.parseString(new String(claimed.get(0).toJson("c"), UTF_8))
                .getAsJsonObject();
    }

    /** One claim from each database for built-in controllers, with room for so many tasks of each function. */
    List<Dispatch> send(int room) {
        return claims(room).stream()
                .flatMap(claim -> claim.dispatches().stream())
                .toList();
    }

    /** Claims until nothing moves any more. */
    List<Dispatch> sendAll(int room) {
        List<Dispatch> sent = new ArrayList<>();
        List<Claim> claims;
        do {
            claims = claims(room);
            claims.forEach(claim -> sent.addAll(claim.dispatches()));
        } while (claims.stream()
                .flatMap(claim -> claim.backlogs().values().stream())
                .anyMatch(Claim.Backlog::advanced));
        return sent;
    }

    Dispatch sendOne() {
        List<Dispatch> sent = send(1);
        assertThat(sent).hasSize(1);
        return sent.get(0);
    }

    private List<Claim> claims(int room) {
        Claim.Request request = Claim.Request.of(Set.copyOf(deferredFunctions()));
        return ledger.stores().stream()
                .map(store -> store.claimer(TaskIds::nonce).take(request, new Offer(Demand.Route.WATCHED, room)))
                .toList();
    }

    static List<String> idsOf(List<Dispatch> sent) {
        return sent.stream().map(dispatch -> dispatch.id()).toList();
    }

    void tell(Dispatch sent, Report.Kind kind, long millis) {
        tell(sent, kind, millis, "no");
    }

    void tell(Dispatch sent, Report.Kind kind, long millis, String text) {
        report(new Report.News(id(sent.id()), sent.token(), kind, millis, text));
    }

    void succeed(Dispatch sent, byte[] result) {
        report(new Report.Done(id(sent.id()), sent.token(), result, 0));
    }

    List<Dispatch> recalled(Dispatch... held) {
        return Stream.of(held)
                .filter(sent -> !ledger.recalled(List.of(new Ticket(sent.id(), sent.token())))
                        .isEmpty())
                .toList();
    }

    /** Returns the state that the cancel answers. */
    State cancel(String id) {
        return ledger.cancel(id(id)).orElseThrow().state();
    }

    /** Ends the leases whose time is up, and goes on with the workflows that have work left. */
    void endLeases() {
        for (StoreLedger store : ledger.stores()) {
            while (store.maintenance().checkRunning(false, 1) == 0) {
                // Each call does one batch.
            }
        }
    }

    /** Does what a runner does between claims. */
    void keepUp() {
        endLeases();
        for (StoreLedger store : ledger.stores()) {
            store.maintenance().expire();
            Maintenance maintenance = store.maintenance();
            while (maintenance.removeLeftovers() || maintenance.tendGroups()) {
                // Each call does one batch.
            }
            store.maintenance().rewindSeries();
        }
    }

    /** Sets the policy of {@code f}. */
    void policy(String members) {
        ledger.setPolicy("f", Policy.parse(Json.parse(json("{" + members + "}").getBytes(UTF_8))));
    }

    JsonObject status(String id) {
        return status(id(id));
    }

    JsonObject status(TaskRef task) {
        Status status = ledger.status(List.of(task), Workers.UNKNOWN).get(0);
        return JsonParser.parseString(status.toJson().toString()).getAsJsonObject();
    }

    Phase phase(String id) {
        return ledger.status(List.of(id(id)), Workers.UNKNOWN).get(0).phase();
    }

    Status.Reason reason(String id, Workers.Supply supply) {
        return ((Status.Live) ledger.status(List.of(id(id)), function -> supply).get(0)).reason();
    }

    List<String> deferredFunctions() {
        return ledger.stores().stream()
                .flatMap(shard -> shard.maintenance().heads().stream())
                .map(Queues.Head::function)
                .distinct()
                .toList();
    }

    void report(Report... reports) {
        assertThat(ledger.apply(List.of(reports))).isEmpty();
    }

    void eject(String id) {
        report(new Report.Done(id(id)));
    }

    List<Row> drainInbox() {
        List<StoreLedger> stores = ledger.stores();
        return stores.stream()
                .flatMap(shard -> shard.drainInbox(MAX_TASK_BYTES, shard.equals(stores.get(0))).stream())
                .map(taken -> {
                    Row row = TaskCodec.encode(taken.task().task()).row();
                    return new Row(
                            taken.id(),
                            row.function(),
                            row.key(),
                            row.firstDue(),
                            row.size(),
                            row.task(),
                            row.progress());
                })
                .toList();
    }

    Progress progress(String id) {
        return TaskCodec.encode(task(id)).row().progress();
    }

    StoredTask task(String id) {
        return ledger.find(id(id)).orElseThrow();
    }

    List<Row> rows() {
        return rows(Query.all(), Integer.MAX_VALUE);
    }

    List<Row> rows(Query query, int limit) {
        return ledger.stores().stream()
                .flatMap(store ->
                        store
                                .transactions()
                                .read(tasks -> tasks.index().list(query, Set.of(Place.values()), limit))
                                .stream())
                .map(Entry::row)
                .sorted(Row.BY_DUE)
                .limit(limit)
                .toList();
    }

    List<String> ids() {
        return rows().stream().map(Row::id).toList();
    }
}
