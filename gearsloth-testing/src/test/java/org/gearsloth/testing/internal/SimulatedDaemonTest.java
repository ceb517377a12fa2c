package org.gearsloth.testing.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gearsloth.config.Options;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.retry.internal.RetryController;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Histories that take too long for real servers, and that random ones meet too seldom. */
class SimulatedDaemonTest {
    private final SimulatedTime time = new SimulatedTime(Instant.parse("2030-01-01T00:00:00Z"), ZoneOffset.UTC);
    private final SeededRandomness randomness = new SeededRandomness(1);
    private final Random latencies = new Random(1);
    private final List<SimulatedGearmand> servers =
            List.of(new SimulatedGearmand("a", time), new SimulatedGearmand("b", time));
    private final StoreLedger ledger = new StoreLedger(
            "memory",
            new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\": \":memory:\"}"), true),
            StoreSettings.DEFAULT,
            time.clock(),
            randomness.forLedger());
    private final List<Long> starts = new ArrayList<>();
    private SimulatedDaemon runner;
    private long commitMillis;

    @BeforeEach
    void startRunnerAndEjector() {
        runner = new SimulatedDaemon(process(), randomness::nonce);
        runner.startRunner(ledger);
        runner.startEjector(ledger, () -> commitMillis);
    }

    @AfterEach
    void close() {
        ledger.close();
    }

    @Test
    void aTaskRunsOnTimeAfterALeapOfTwoDays() {
        startController(process());
        serve(0);
        String id = submit("\"after\": \"2d\"");

        time.leap(Duration.ofDays(2).minusSeconds(1).toMillis());
        time.run(999);
        assertThat(starts).isEmpty();
        time.run(300);
        assertThat(starts).hasSize(1);
        assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @ParameterizedTest
    @CsvSource({"12, 11000, 15000", "1000, 30000, 36000"})
    void aHungControllerLosesItsTaskAtTheTimeoutOrAfterHalfAMinute(int timeout, long earliest, long latest) {
        SimulatedProcess hung = process();
        startController(hung);
        serve(3000);
        submit("\"runner_retry_timeout\": " + timeout);
        time.run(2000);

        hung.freeze();
        startController(process());
        time.run(latest);

        assertThat(starts).hasSize(2);
        assertThat(starts.get(1) - 2000).isBetween(earliest, latest);
    }

    @Test
    void aControllerThatHasJustStartedFindsTheJobThatWasHandedOver() {
        serve(9000);
        SimulatedDaemon controller = startController(process());
        // Which server a new controller hears from first is up to the latencies.
        for (int round = 1; round <= 40; round++) {
            String id = submit("\"after\": 0");
            time.run(1200);
            controller.stop();
            time.run(7000);
            controller = startController(process());
            time.run(5000);

            assertThat(starts).hasSize(round);
            assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
        }
    }

    @Test
    void aRateKeepsItsSpacingWhenAnAbsentWorkerComes() {
        startController(process());
        ledger.setPolicy("mail", Policy.parse(Json.parse("{\"rate\": \"30/m\"}".getBytes(UTF_8))));
        submit("\"after\": 0");
        submit("\"after\": 0");
        time.run(20_000);

        serve(5);
        time.run(3000);

        assertThat(starts).hasSize(2);
        assertThat(starts.get(1) - starts.get(0)).isBetween(2000L, 2200L);
    }

    @Test
    void whatAHungControllerHoldsDoesNotKeepABacklogFromItsWorker() {
        SimulatedProcess hung = process();
        startController(hung);
        serve(700);
        for (int i = 0; i < 20; i++) {
            submit("\"after\": 0");
        }
        time.run(2000);

        hung.freeze();
        startController(process());
        time.run(10_000);

        assertThat(starts).hasSizeGreaterThan(10);
        for (int i = 1; i < starts.size(); i++) {
            assertThat(starts.get(i) - starts.get(i - 1)).isLessThan(2500);
        }
    }

    @Test
    void anEjectorThatSitsOnTwoReportsHoldsUpNoOthers() {
        startController(process());
        serve(5);
        commitMillis = 60_000;
        submit("\"after\": 0");
        submit("\"after\": 0");
        time.run(1000);
        assertThat(starts).hasSize(2);
        runner.services().transport().stopReports();
        new SimulatedDaemon(process(), randomness::nonce).startEjector(ledger, () -> 0);
        time.run(300);
        String id = submit("\"after\": 0");
        time.run(600);

        assertThat(phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @Test
    void quickTasksMakeRoomInTheirWindowBeforeTheyAreReported() {
        runner.startController(new RetryController());
        serve(0);
        time.run(2000);
        commitMillis = 60_000;
        for (int i = 0; i < 10; i++) {
            submit("\"after\": 0");
        }
        time.run(1000);

        assertThat(starts).hasSize(10);
    }

    private SimulatedProcess process() {
        return new SimulatedProcess(time, servers, () -> latencies.nextInt(10));
    }

    private SimulatedDaemon startController(SimulatedProcess process) {
        SimulatedDaemon daemon = new SimulatedDaemon(process, randomness::nonce);
        daemon.startController(new RetryController());
        return daemon;
    }

    private void serve(long runMillis) {
        SimulatedProcess worker = process();
        worker.serve("mail", 1, job -> {
            starts.add(time.millis());
            worker.after(runMillis, () -> job.complete(new byte[0]));
        });
    }

    private String submit(String members) {
        Json json = Json.parse(("{\"func_name\": \"mail\", " + members + "}").getBytes(UTF_8));
        NewTask task = NewTask.of(json, time.clock().millis(), ZoneOffset.UTC, randomness.forLedger());
        ledger.add(List.of(Submission.of(List.of(task))));
        return task.id();
    }

    private Phase phase(String id) {
        return ledger.status(List.of(new TaskRef.ById(id)), Workers.UNKNOWN)
                .get(0)
                .phase();
    }
}
