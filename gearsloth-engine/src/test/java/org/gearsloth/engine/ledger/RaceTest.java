package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Several ledgers at once on one store, as several processes would be. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class RaceTest extends LedgerCase {
    private static final int ROUNDS = 25;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private List<Desk> desks;

    RaceTest(StoreKind kind) {
        super(kind);
    }

    @BeforeEach
    void openMore() {
        desks = List.of(desk, open(""), open(""));
    }

    @AfterEach
    void stopThreads() {
        threads.shutdownNow();
    }

    @Test
    void submitsOfOneKeyAgreeOnOneTask() throws Exception {
        for (int round = 0; round < ROUNDS; round++) {
            String task = "'gearsloth':{'key':'k" + round + "'}";
            assertThat(Set.copyOf(race(all -> List.of(all.add(task))))).hasSize(1);
        }
        assertThat(desk.rows()).hasSize(ROUNDS);
    }

    @Test
    void replacementsOfOneKeyLeaveOneOfThem() throws Exception {
        for (int round = 0; round < ROUNDS; round++) {
            List<String> ids = race(all -> List.of(all.add("'gearsloth':{'key':'k','on_conflict':'replace'}")));
            assertThat(ids).doesNotHaveDuplicates();
            assertThat(desk.ids()).singleElement().isIn(ids);
        }
    }

    @Test
    void aTaskIsEitherCancelledWhileScheduledOrSentOnce() throws Exception {
        for (int round = 0; round < ROUNDS; round++) {
            String id = desk.add("'gearsloth':{'key':'k'}");
            TaskRef task = round % 2 == 0 ? Desk.id(id) : Desk.key("k");

            List<String> events = race(
                    one -> List.of(
                            one.ledger().cancel(task).orElseThrow().state().name()),
                    Desk::claimIds);

            assertThat(events).isIn(List.of("SCHEDULED"), List.of("RUNNING", id));
            assertThat(desk.rows()).isEmpty();
        }
    }

    @Test
    void anEjectionRemovesNoReplacement() throws Exception {
        String task = "'gearsloth':{'key':'k','on_conflict':'replace'}";
        desk.add(task);
        for (int round = 0; round < ROUNDS; round++) {
            String sent = desk.claimIds().get(0);

            List<String> replacement = race(one -> List.of(one.add(task)), others -> eject(others, sent));

            assertThat(desk.ids()).isEqualTo(replacement);
        }
    }

    @Test
    void anEjectionRemovesNoRescheduledTask() throws Exception {
        for (int round = 0; round < ROUNDS; round++) {
            String id = desk.add("");

            List<String> moved = race(
                    one -> one.ledger().reschedule(Desk.id(id), start + 1).map(live -> live.id()).stream()
                            .toList(),
                    others -> others.claimIds().stream()
                            .flatMap(sent -> eject(others, sent).stream())
                            .toList());

            assertThat(desk.ids()).isEqualTo(moved);
            moved.forEach(desk::eject);
        }
    }

    @Test
    void runnersSendAnOccurrenceOnce() throws Exception {
        String series = desk.add("'gearsloth':{'cron':'* * * * * *'}");
        for (int round = 1; round <= ROUNDS; round++, clock.advance(1000)) {
            assertThat(race(Desk::claimIds)).containsExactly(series + "." + round);
        }
    }

    @Test
    void aCancelledSeriesLeavesNoOccurrence() throws Exception {
        for (int round = 0; round < ROUNDS; round++) {
            String series = desk.add("'gearsloth':{'cron':'* * * * * *'}");

            race(
                    one -> one.ledger().cancel(Desk.id(series)).map(live -> live.id()).stream()
                            .toList(),
                    Desk::claimIds);

            assertThat(desk.rows()).isEmpty();
        }
    }

    @Test
    void injectorsMakeOneTaskOfAnInboxRow() throws Exception {
        List<String> functions = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            List<String> posted = List.of("a" + round, "b" + round, "c" + round);
            functions.addAll(posted);
            post(
                    round % ledger.stores().size(),
                    posted.stream().map("{'func_name':'%s'}"::formatted).toList());

            assertThat(race(all -> all.drainInbox().stream().map(Row::function).toList()))
                    .containsExactlyInAnyOrderElementsOf(posted);
        }
        assertThat(desk.rows()).extracting(Row::function).containsExactlyInAnyOrderElementsOf(functions);
    }

    private static List<String> eject(Desk ejector, String id) {
        ejector.eject(id);
        return List.of();
    }

    private List<String> race(Function<Desk, List<String>> all) throws Exception {
        return race(all, all);
    }

    /** Lets every desk go at the same moment, and joins their answers in order. */
    private List<String> race(Function<Desk, List<String>> first, Function<Desk, List<String>> others)
            throws Exception {
        CyclicBarrier line = new CyclicBarrier(desks.size());
        List<Future<List<String>>> runs = new ArrayList<>();
        for (Desk each : desks) {
            Function<Desk, List<String>> work = runs.isEmpty() ? first : others;
            runs.add(threads.submit(() -> {
                line.await();
                return work.apply(each);
            }));
        }
        List<String> answers = new ArrayList<>();
        for (Future<List<String>> run : runs) {
            answers.addAll(run.get());
        }
        return answers;
    }
}
