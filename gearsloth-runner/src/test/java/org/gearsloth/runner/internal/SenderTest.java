package org.gearsloth.runner.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.RETURNS_MOCKS;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.DeliveryRoute;
import org.gearsloth.engine.delivery.InFlightLimits;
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
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskFields;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sending of one delivery to a built-in controller. */
class SenderTest {
    private static final Ticket TICKET = new Ticket("task", "token");

    private final Server server = mock(Server.class);
    private final WorkerDirectory directory = mock(WorkerDirectory.class);
    private final StoreLedger ledger = mock(StoreLedger.class);
    private final Dispatch dispatch = mock(Dispatch.class);
    private final DeliveryRoute.Handle handle = mock(DeliveryRoute.Handle.class);
    private final CompletableFuture<String> accepted = new CompletableFuture<>();
    private final List<Report> refunds = new ArrayList<>();
    private final List<String> roomOpened = new ArrayList<>();
    private long now;
    private DeliveryRoute.Listener listener;
    private Sender sender;

    @BeforeEach
    void open() {
        when(dispatch.id()).thenReturn(TICKET.id());
        when(dispatch.token()).thenReturn(TICKET.token());
        when(dispatch.ticket()).thenReturn(TICKET);
        when(dispatch.function()).thenReturn("f");
        when(dispatch.task()).thenReturn(TaskFields.parse("{\"func_name\":\"f\"}".getBytes(UTF_8)));
        when(directory.choose(any())).thenReturn(server);
        when(directory.isServedOn(any(), any())).thenReturn(true);
        when(handle.accepted()).thenAnswer(call -> accepted);
        when(handle.withdraw()).thenReturn(completedFuture(true));
        when(ledger.apply(any())).thenAnswer(call -> {
            refunds.addAll(call.getArgument(0));
            return List.of();
        });
        Transport transport = mock(Transport.class);
        when(transport.toController("c")).thenReturn((sent, via, heardBy) -> {
            listener = heardBy;
            return handle;
        });
        ControllerRoutes routes = mock(ControllerRoutes.class);
        when(routes.controllerOf(any())).thenReturn("c");
        Services services = new Services(
                directory, mock(JobIntake.class), transport, Clock.systemUTC(), () -> now, () -> "n", Meters.NONE);
        sender = new Sender(services, routes, mock(InFlightLimits.class, RETURNS_MOCKS), roomOpened::add);
    }

    @Test
    void noMoreIsClaimedWhileTheJobServerHasYetToTakeManyBytes() {
        when(dispatch.size()).thenReturn(16 << 20);
        send();
        assertThat(sender.hasRoom()).isFalse();

        accepted.complete("H:1");

        assertThat(sender.hasRoom()).isTrue();
        assertThat(sender.isIdle()).isTrue();
    }

    @Test
    void aDeliveryThatEndsMakesRoomForItsFunctionAndIsNotRecalled() {
        send();

        listener.ended(DeliveryRoute.Ending.WORKED);
        sender.recall();

        assertThat(roomOpened).containsExactly("f");
        verify(handle, never()).withdraw();
    }

    @Test
    void aRefusedDeliveryIsGivenBackWithNoDelaySoThatItKeepsItsPlace() {
        send();

        accepted.completeExceptionally(mock(GearmanException.ServerError.class, RETURNS_MOCKS));

        assertThat(refunds()).containsExactly(TICKET.news(Kind.RETURNED, 0));
    }

    @Test
    void soIsOneThatHasNoJobServer() {
        when(directory.choose(any())).thenReturn(null);

        send();

        assertThat(refunds()).containsExactly(TICKET.news(Kind.RETURNED, 0));
    }

    @Test
    void oneThatMayHaveArrivedIsLeftToTheAudit() {
        send();

        accepted.completeExceptionally(new IOException("Connection reset"));

        assertThat(refunds()).isEmpty();
        assertThat(sender.isIdle()).isTrue();
    }

    /** Unless controllers acknowledge the delivery, one that has died may have had it, and have called the worker. */
    @ParameterizedTest
    @CsvSource({"true, RETURNED", "false, LOST"})
    void aStopTakesBackWhatNoControllerHasOnce(boolean acknowledged, Kind kind) {
        when(dispatch.reportsStart()).thenReturn(acknowledged);
        send();

        sender.recall();
        sender.recall();

        assertThat(refunds()).containsExactly(TICKET.news(kind, 0));
    }

    @Test
    void aJobIsTakenBackFromAServerThatItsControllersHaveLeft() {
        send();
        now += 1000;
        assertThat(refunds()).isEmpty();

        when(directory.isServedOn(any(), any())).thenReturn(false);
        now += 1000;
        sender.tend(ledger);

        assertThat(refunds()).containsExactly(TICKET.news(Kind.LOST, 0));
    }

    @Test
    void aControllerThatFallsSilentIsNoLongerWaitedFor() {
        send();
        for (int beat = 0; beat < 10; beat++) {
            now += Protocol.BEAT_MILLIS;
            listener.heard(true);
            sender.tend(ledger);
        }
        verify(handle, never()).forgetIfTaken();

        now += 6 * Protocol.BEAT_MILLIS;
        sender.tend(ledger);

        verify(handle).forgetIfTaken();
    }

    @Test
    void aRefundOutlastsAnOutageButIsNotRepeatedAfterACommitInDoubt() {
        when(directory.choose(any())).thenReturn(null);
        send();
        StoreLedger shaky = mock(StoreLedger.class);
        when(shaky.apply(any()))
                .thenThrow(new StoreException(StoreException.Kind.UNAVAILABLE, "Down", null))
                .thenThrow(new StoreException(StoreException.Kind.IN_DOUBT, "No answer", null));

        assertThatThrownBy(() -> sender.tend(shaky)).hasMessage("Down");
        sender.tend(shaky);
        sender.tend(shaky);

        verify(shaky, times(2)).apply(List.of(TICKET.news(Kind.RETURNED, 0)));
        assertThat(sender.isIdle()).isTrue();
    }

    private void send() {
        sender.send(List.of(dispatch));
    }

    private List<Report> refunds() {
        sender.tend(ledger);
        return refunds;
    }
}
