package org.gearsloth.runner.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Transport;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.JobStatus;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The audit of one delivery, whose timeout is far longer than any of these tests. */
class AuditTest {
    private static final long ROUND_MILLIS = 500;
    private static final long TIMEOUT_MILLIS = 1_000_000;
    private static final Ticket TICKET = new Ticket("task", "token");
    private static final JobStatus UNKNOWN = new JobStatus(false, false, 0, 0);
    private static final JobStatus QUEUED = new JobStatus(true, false, 0, 0);

    private final Server server = mock(Server.class);
    private final Map<String, JobStatus> jobs = new HashMap<>();
    private final List<Kind> verdicts = new ArrayList<>();
    private long now = 1;
    private boolean up = true;
    private long doubtedAt;
    private WorkerDirectory directory;
    private Audit audit;

    @BeforeEach
    void open() {
        when(server.isConnected()).thenAnswer(call -> up);
        when(server.functions()).thenReturn(completedFuture(List.of()));
        when(server.locate(any()))
                .thenAnswer(call -> completedFuture(jobs.getOrDefault(call.<String>getArgument(0), UNKNOWN)));
        Maintenance maintenance = mock(Maintenance.class);
        doAnswer(call -> visit(call.getArgument(0))).when(maintenance).forEachSent(any());
        StoreLedger ledger = mock(StoreLedger.class);
        when(ledger.maintenance()).thenReturn(maintenance);
        when(ledger.apply(any())).thenAnswer(call -> apply(call.getArgument(0)));

        directory = new WorkerDirectory(List.of(server), () -> now);
        JobIntake intake = mock(JobIntake.class);
        Transport transport = new Transport(directory, intake, 1 << 20);
        audit = new Audit(
                new Services(directory, intake, transport, Clock.systemUTC(), () -> now, () -> "n", Meters.NONE),
                ledger);
    }

    @Test
    void aDeliveryThatNoJobServerKnowsIsFirstDoubtedAndThenLost() {
        pass(Audit.DOUBT_MILLIS);
        assertThat(verdicts).containsExactly(Kind.DOUBTED);

        pass(4 * ROUND_MILLIS);
        assertThat(verdicts).containsExactly(Kind.DOUBTED, Kind.LOST);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "~a", "~b", Protocol.REPORTED})
    void oneThatWaitsUnderAnyOfItsUniqueIdsIsLeftAlone(String suffix) {
        jobs.put(TICKET.unique() + suffix, QUEUED);

        pass(60_000);

        assertThat(verdicts).isEmpty();
    }

    @Test
    void aDoubtEndsWhenTheDeliveryTurnsUp() {
        pass(Audit.DOUBT_MILLIS);
        jobs.put(TICKET.unique(), QUEUED);

        pass(60_000);

        assertThat(verdicts).containsExactly(Kind.DOUBTED, Kind.FOUND);
    }

    @Test
    void aControllerKeepsItsDeliveryForAsLongAsItSendsSignsOfLife() {
        for (int beat = 1; beat <= 60; beat++) {
            jobs.put(TICKET.unique(), new JobStatus(true, true, beat, Protocol.STARTED));
            pass(Protocol.BEAT_MILLIS);
        }
        assertThat(verdicts).isEmpty();

        pass(35_000);
        assertThat(verdicts).containsExactly(Kind.DOUBTED, Kind.LOST);
    }

    @ParameterizedTest
    @ValueSource(longs = {500, 1000, 3000})
    void aJobServerThatFlapsDoesNotPutRecoveryOffForEver(long upMillis) {
        for (long looked = 0; looked < Audit.DISTURBED_DOUBT_MILLIS + 4 * ROUND_MILLIS; looked += upMillis) {
            up = true;
            pass(upMillis);
            up = false;
            pass(1000);
        }

        assertThat(verdicts).containsExactly(Kind.DOUBTED, Kind.LOST);
    }

    @Test
    void theTimeWithoutAJobServerDoesNotCountTowardADoubt() {
        pass(3 * ROUND_MILLIS);
        up = false;
        pass(600_000);
        up = true;

        pass(Audit.DOUBT_MILLIS + 2 * ROUND_MILLIS);
        assertThat(verdicts).containsExactly(Kind.DOUBTED);

        pass(Audit.DISTURBED_DOUBT_MILLIS - Audit.DOUBT_MILLIS);
        assertThat(verdicts).containsExactly(Kind.DOUBTED, Kind.LOST);
    }

    @Test
    void aDeliveryThatAnotherRunnerKeepsFindingIsNeverLost() {
        for (int second = 0; second < 60; second++) {
            pass(1000);
            doubtedAt = 0;
        }

        assertThat(verdicts).containsOnly(Kind.DOUBTED);
    }

    private void pass(long millis) {
        for (long end = now + millis; now < end; now += ROUND_MILLIS) {
            directory.refresh(0);
            audit.step();
        }
    }

    private Object visit(Consumer<List<Maintenance.Sent>> visitor) {
        if (!verdicts.contains(Kind.LOST)) {
            visitor.accept(List.of(new Maintenance.Sent(TICKET, TIMEOUT_MILLIS, TIMEOUT_MILLIS, doubtedAt)));
        }
        return visitor;
    }

    private List<Report> apply(List<Report.News> reports) {
        for (Report.News news : reports) {
            verdicts.add(news.kind());
            doubtedAt = news.kind() == Kind.DOUBTED ? now : 0;
        }
        return List.of();
    }
}
