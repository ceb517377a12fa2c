package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.gearsloth.admin.internal.Places;
import org.gearsloth.config.Options;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that was under way goes on in the store that imports it. Apostrophes in JSON stand for quotes. */
class ImportedWorkTest {
    private static final String FLOW = "{'func_name':'flow','gearsloth':{'steps':[{'func_name':'f','payload':'first'},"
            + "{'func_name':'f','gearsloth':{'input':'result'}}]}}";

    private Instant now = Instant.parse("2030-01-15T12:00:00Z");
    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
    private final List<Ledger> opened = new ArrayList<>();
    private final List<String> complaints = new ArrayList<>();
    private Ledger store = open();

    @AfterEach
    void close() {
        opened.forEach(Ledger::close);
    }

    @Test
    void aFailedWorkflowStaysFailedAndIsRetriedFromItsFailedStep() {
        String id = submit(FLOW);
        succeed(sendOne("first"), "its result");
        fail(sendOne("its result"), Report.Kind.GAVE_UP, 0);

        move(line -> line);

        assertThat(send()).isEmpty();
        assertThat(phase(id)).isEqualTo(Phase.FAILED);
        store.reschedule(new TaskRef.ById(id), clock.millis());
        succeed(sendOne("its result"), "");
        assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @Test
    void aRunnerLeavesAWorkflowAloneUntilItsStepsAreImported() {
        String id = submit("{'func_name':'f','payload':'plan'}");
        Dispatch plan = sendOne("plan");
        byte[] steps = json("{'gearsloth':{'steps':[{'func_name':'f','payload':'added'}]}}")
                .bytes();
        store.apply(List.of(new Report.Steps(new TaskRef.ById(id), plan.token(), steps, 0)));
        List<Item> items = export();
        store = open();
        Importer importer = new Importer(store.stores(), complaints::add);

        // The workflow comes first, and other tasks fill its batch.
        items.subList(0, 2).forEach(importer::add);
        for (int i = 1; i < TaskTable.BATCH_ROWS; i++) {
            importer.add(new Item.Task(SampleItems.plain("other" + i, null)));
        }
        store.stores().get(0).maintenance().checkRunning(false, 1);
        assertThat(phase(id)).isEqualTo(Phase.RUNNING);
        items.forEach(importer::add);
        importer.flush();

        store.setPaused("mail", true);
        succeed(sendOne("added"), "");
        assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @Test
    void stepsThatAWorkerAddsDuringTheExportComeWithTheirWorkflow() {
        // These fill the first page, so the task is read only after its worker has answered.
        for (int i = 0; i < TaskTable.BATCH_ROWS; i++) {
            submit("{'func_name':'distant','after':'1h'}");
        }
        String id = submit("{'func_name':'f','payload':'plan'}");
        Dispatch plan = sendOne("plan");
        byte[] steps = json("{'gearsloth':{'steps':[{'func_name':'f','payload':'added'}]}}")
                .bytes();
        List<Item> items = new ArrayList<>();

        new Exporter(
                        store.stores(),
                        items::add,
                        totals -> store.apply(List.of(new Report.Steps(new TaskRef.ById(id), plan.token(), steps, 0))))
                .run();
        store = open();
        Importer importer = new Importer(store.stores(), complaints::add);
        items.forEach(importer::add);
        importer.flush();

        succeed(sendOne("added"), "");
        assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, TaskTable.BATCH_ROWS})
    void aTaskThatIsReplacedDuringTheExportGivesWayToItsReplacement(int tasksBetween) {
        String task = "{'func_name':'f','payload':'%s','gearsloth':{'key':'k','on_conflict':'replace'}}";
        submit(task.formatted("old"));
        for (int i = 0; i < tasksBetween; i++) {
            submit("{'func_name':'distant','after':'1h'}");
        }
        List<Item> items = new ArrayList<>(export());
        submit(task.formatted("new"));
        items.addAll(export());

        store = open();
        Importer importer = new Importer(store.stores(), complaints::add);
        items.forEach(importer::add);
        importer.flush();

        assertThat(complaints).isEmpty();
        sendOne("new");
    }

    @Test
    void aWorkflowThatStartsAfterItWasExportedLeavesNoStepsOrResultsInTheExport() {
        submit(FLOW);
        for (int i = 0; i < Exporter.IDS_PER_PAGE; i++) {
            submit("{'func_name':'distant','after':'1h'}");
        }
        List<Item> items = new ArrayList<>();

        new Exporter(store.stores(), items::add, totals -> {
                    if (totals.tasks == TaskTable.BATCH_ROWS) {
                        now = now.plusSeconds(1);
                        succeed(sendOne("first"), "its result");
                    }
                })
                .run();

        assertThat(now).hasToString("2030-01-15T12:00:01Z");
        assertThat(items).filteredOn(Item.Task.class::isInstance).hasSize(1 + Exporter.IDS_PER_PAGE);
    }

    @Test
    void aStepThatEndsJustBeforeItsWorkflowIsWrittenDoesNotRunAgain() {
        submit("{'func_name':'distant','after':'1h'}");
        String id = submit(FLOW);
        Dispatch first = sendOne("first");
        List<Item> items = new ArrayList<>();

        new Exporter(
                        store.stores(),
                        item -> {
                            if (items.isEmpty()) {
                                succeed(first, "its result");
                            }
                            items.add(item);
                        },
                        totals -> {})
                .run();

        assertThat(items)
                .filteredOn(Item.Task.class::isInstance)
                .extracting(item -> ((Item.Task) item).entry().id())
                .contains(id, first.id() + "v")
                .doesNotContain(first.id());
    }

    @Test
    void aWorkflowStartsTheStepThatItsBackupLacks() {
        submit(FLOW);
        String step = sendOne("first").id();

        move(line -> line.contains("\"id\":\"" + step + '"') ? ItemWriter.json(new Item.End()) : line);

        assertThat(sendOne("first").id()).isEqualTo(step);
    }

    @Test
    void anOrderedGroupStillWaitsForItsTaskThatIsRetrying() {
        store.setPolicy("f", Policy.parse(json("{'ordered':true}")));
        String task = "{'func_name':'f','payload':'%s','gearsloth':{'group':'acme','priority':'%<s'}}";
        String first = submit(task.formatted("normal"));
        submit(task.formatted("low"));
        submit(task.formatted("high"));
        fail(sendOne("normal"), Report.Kind.FAILED, 60_000);

        move(line -> line);

        assertThat(send()).isEmpty();
        store.reschedule(new TaskRef.ById(first), clock.millis());
        List.of("normal", "low", "high").forEach(payload -> succeed(sendOne(payload), ""));
    }

    @Test
    void aTaskWithMalformedNotesRunsAndStopsNoOther() {
        String damaged = submit("{'func_name':'f','payload':'damaged'}");
        String sound = submit("{'func_name':'f','payload':'sound'}");

        move(line -> line.contains(damaged)
                ? line.replace("\"notes\":\"\"", "\"notes\":\"dx\\nnx\\ne[{\\ncx y z\\nk\\nux\\nrx\\nqx\\n\"")
                : line);

        List<Dispatch> sent = send();
        sent.forEach(each -> succeed(each, ""));
        assertThat(List.of(damaged, sound)).map(this::phase).containsOnly(Phase.SUCCEEDED);
    }

    @Test
    void aPlugInsStoreLeavesOutStartedWorkflowsAndPausedGroupsByName() {
        submit(FLOW);
        succeed(sendOne("first"), "its result");
        String plain = submit("{'func_name':'f'}");
        store.setGroupPaused("hook", "acme", true);
        List<Item> items = export();
        store = PlainAdapter.over(open());

        Importer importer = new Importer(store.stores(), complaints::add);
        items.forEach(importer::add);
        importer.flush();

        assertThat(importer.leftOut()).hasToString("3 tasks, 1 record, 0 policies and 1 pause");
        assertThat(String.join("\n", complaints))
                .containsOnlyOnce("A workflow needs a built-in store")
                .contains("the paused groups of hook");
        assertThat(store.find(new TaskRef.ById(plain))).isPresent();
    }

    /** Goes on in a new store, which has imported the lines of the old one as {@code edit} leaves them. */
    private void move(UnaryOperator<String> edit) {
        List<Item> items = export();
        store = open();
        Importer importer = new Importer(store.stores(), complaints::add);
        items.forEach(item ->
                importer.add(ItemReader.read(edit.apply(ItemWriter.json(item)).getBytes(UTF_8))));
        importer.flush();
        assertThat(complaints).isEmpty();
    }

    private List<Item> export() {
        List<Item> items = new ArrayList<>();
        new Exporter(store.stores(), items::add, totals -> {}).run();
        return items;
    }

    private String submit(String task) {
        Submission submission = Submission.of(List.of(NewTask.of(json(task), clock.millis(), clock.getZone())));
        return ((SubmitResult.Stored) store.add(List.of(submission)).get(0))
                .ids()
                .get(0);
    }

    /** Does a few of a runner's rounds, since one may only move a task to its queue or start a workflow. */
    private List<Dispatch> send() {
        StoreLedger only = store.stores().get(0);
        List<Dispatch> sent = new ArrayList<>();
        for (int round = 0; round < 4; round++) {
            only.maintenance().checkRunning(false, 1);
            only.maintenance().tendGroups();
            sent.addAll(only.claimer(TaskIds::nonce)
                    .take(Claim.Request.of(Set.of("f")), new Places(10))
                    .dispatches());
        }
        return sent;
    }

    private Dispatch sendOne(String payload) {
        List<Dispatch> sent = send();
        assertThat(sent).map(each -> new String(each.task().payload(), UTF_8)).containsExactly(payload);
        return sent.get(0);
    }

    private void succeed(Dispatch sent, String result) {
        store.apply(List.of(new Report.Done(new TaskRef.ById(sent.id()), sent.token(), result.getBytes(UTF_8), 0)));
    }

    private void fail(Dispatch sent, Report.Kind kind, long waitMillis) {
        store.apply(List.of(new Report.News(new TaskRef.ById(sent.id()), sent.token(), kind, waitMillis, "No")));
    }

    private Phase phase(String id) {
        return store.status(List.of(new TaskRef.ById(id)), Workers.UNKNOWN)
                .get(0)
                .phase();
    }

    private Ledger open() {
        Ledger ledger = Ledgers.open("sqlite", Options.parse("dbopt", "{\"db_name\":\"in-memory\"}"), clock, true);
        opened.add(ledger);
        return ledger;
    }

    private static Json json(String text) {
        return Json.parse(text.replace('\'', '"').getBytes(UTF_8));
    }
}
