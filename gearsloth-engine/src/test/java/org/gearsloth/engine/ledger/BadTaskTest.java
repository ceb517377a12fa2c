package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** One bad task stops no other. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class BadTaskTest extends WorkflowCase {
    BadTaskTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void damagedNotesAreMended() {
        String damage = "dx\nnx\nfx\ne[{\ncx y z\nk\"\nw1 2\nux\ngx\nrx\nmx\nqx\n";
        List<String> ids = desk.addAll("{'func_name':'f'}", "{'func_name':'g','gearsloth':{'every':60}}");
        ids.forEach(id -> rewrite(id, entry -> withNotes(entry, damage)));

        List<Dispatch> sent = expect("f", "g");
        desk.tell(sent.get(0), Kind.GAVE_UP, 0, "why");
        finish(sent.get(1), "");

        assertThat(desk.status(ids.get(0)).getAsJsonArray("errors")).hasSize(1);
        assertThat(desk.phase(ids.get(1))).isEqualTo(Phase.SCHEDULED);
    }

    @Test
    void aSeriesPassesOverAnOccurrenceThatItHasNotCounted() {
        String series = desk.add("'gearsloth':{'every':60}");
        next("f");
        rewrite(
                series,
                entry -> withNotes(new Entry(entry.row().with(Progress.scheduled(start, 0)), entry.marks()), ""));

        assertThat(next("f").id()).isEqualTo(series + ".2");
    }

    @Test
    void aTaskThatKeepsAClaimOrAReportFromCommittingFailsAlone() {
        for (String call : List.of("update", "delete")) {
            List<String> ids = desk.addAll("{'func_name':'a'}", "{'func_name':'b'}", "{'func_name':'c'}");
            Desk sound = desk;
            desk = refusing(call, ids.get(1));

            finishAll(desk.sendAll(9));

            desk = sound;
            assertThat(ids).as(call).map(desk::phase).containsExactly(Phase.SUCCEEDED, Phase.FAILED, Phase.SUCCEEDED);
            assertThat(field(ids.get(1), "last_error")).contains("cannot be handled", "this row is cursed");
        }
    }

    @Test
    void aWorkflowWhoseProgressDoesNotFitItsStepsFailsAndItsStepSucceeds() {
        String id = flow("['a','b']");
        Dispatch step = next("a");
        rewrite(id, entry -> withNotes(entry, entry.marks().notes().replace("PLAIN 0", "PLAIN 7")));

        finish(step, "");

        assertThat(List.of(step.id(), id)).map(desk::phase).containsExactly(Phase.SUCCEEDED, Phase.FAILED);
    }

    @Test
    void aWorkflowWhoseProgressCannotBeReadFails() {
        String id = flow("['a','b']");
        Dispatch step = next("a");
        rewrite(id, entry -> withNotes(entry, "wdamaged\n"));
        finish(step, "");

        clock.advance(600_000);

        expect();
        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
    }

    private static Entry withNotes(Entry entry, String notes) {
        Marks was = entry.marks();
        return new Entry(
                entry.row(), new Marks(was.place(), was.priority(), was.group(), was.expires(), was.series(), notes));
    }

    private void rewrite(String id, UnaryOperator<Entry> change) {
        ledger.stores().get(0).write(store -> {
            Queues queues = store.queues().orElseThrow();
            queues.update(queues.find(List.of(id)).stream().map(change).toList());
            return true;
        });
    }

    /** A desk whose store throws whenever a row is sent or deleted, as the call says. */
    private Desk refusing(String call, String id) {
        StoreLedger real = ledger.stores().get(0);
        Predicate<Object> cursed = item -> item.equals(id)
                || (item instanceof Entry entry
                        && entry.id().equals(id)
                        && entry.marks().place() == Place.SENT);
        Store store = new Store() {
            @Override
            public <T> T write(Function<Transaction, T> work) {
                return real.write(transaction -> work.apply(guard(Transaction.class, transaction, call, cursed)));
            }

            @Override
            public void close() {}
        };
        return new Desk(new StoreLedger("cursed", store, real.settings(), clock), clock);
    }

    private static <T> T guard(Class<T> type, T real, String call, Predicate<Object> cursed) {
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getName().equals(call)
                            && ((List<?>) arguments[0]).stream().anyMatch(cursed)) {
                        throw new IllegalStateException("this row is cursed");
                    }
                    Object answer = method.invoke(real, arguments);
                    return method.getName().equals("queues")
                            ? ((Optional<?>) answer).map(queues -> guard(Queues.class, (Queues) queues, call, cursed))
                            : answer;
                }));
    }
}
