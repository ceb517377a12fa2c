package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;

/** Runs workflows at a desk. A step's function is its name, and {@code 'a'} in a list of steps stands for the whole step. */
abstract class WorkflowCase extends LedgerCase {
    WorkflowCase(StoreKind kind) {
        super(kind);
    }

    static String steps(String list) {
        return "'steps':" + list.replaceAll("(?<=[\\[,])'(\\w+)'(?=[\\],])", "{'func_name':'$1'}");
    }

    static String taking(String function) {
        return "{'func_name':'" + function + "','gearsloth':{'input':'result'}}";
    }

    String flow(String list, String... options) {
        String more = Stream.of(options).map(option -> "," + option).collect(joining());
        return desk.addAll("{'func_name':'flow','payload':'42','gearsloth':{" + steps(list) + more + "}}")
                .get(0);
    }

    /** Sends all that is due, as a runner does. */
    List<Dispatch> sendAll() {
        List<Dispatch> sent = new ArrayList<>();
        for (int quiet = 0; quiet < 2; ) {
            desk.keepUp();
            List<Dispatch> more = desk.sendAll(500);
            sent.addAll(more);
            quiet = more.isEmpty() && ledger.workloads().stream().allMatch(load -> load.paused() || load.waiting() == 0)
                    ? quiet + 1
                    : 0;
        }
        return sent;
    }

    /** Sends all that is due, which must be these functions in this order. */
    List<Dispatch> expect(String... functions) {
        List<Dispatch> sent = new ArrayList<>(sendAll());
        sent.sort(Comparator.comparing(Dispatch::function));
        assertThat(sent).extracting(Dispatch::function).containsExactly(functions);
        return sent;
    }

    Dispatch next(String function) {
        return expect(function).get(0);
    }

    void finish(Dispatch step, String result) {
        desk.succeed(step, result.getBytes(UTF_8));
    }

    void finishAll(List<Dispatch> sent) {
        for (List<Dispatch> batch : TaskTable.batches(sent)) {
            desk.report(batch.stream()
                    .map(step -> new Report.Done(Desk.id(step.id()), step.token(), new byte[0], 0))
                    .toArray(Report[]::new));
        }
    }

    void giveUp(Dispatch step) {
        desk.tell(step, Kind.GAVE_UP, 0, "no stock");
    }

    void addSteps(Dispatch step, String list) {
        byte[] result = Desk.json("{'gearsloth':{" + steps(list) + "}}").getBytes(UTF_8);
        desk.report(new Report.Steps(Desk.id(step.id()), step.token(), result, 0));
    }

    String retry(String id) {
        return ledger.reschedule(Desk.id(id), clock.millis()).orElseThrow().id();
    }

    static String payload(Dispatch step) {
        return new String(step.task().payload(), UTF_8);
    }

    String field(String id, String name) {
        JsonElement value = desk.status(id).get(name);
        return value == null ? null : value.isJsonPrimitive() ? value.getAsString() : value.toString();
    }

    void assertNothingIsLeft() {
        desk.keepUp();
        assertThat(desk.rows(Query.all().inStates(State.values()), 9)).isEmpty();
    }
}
