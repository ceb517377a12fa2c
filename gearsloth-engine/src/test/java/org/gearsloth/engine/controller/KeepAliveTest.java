package org.gearsloth.engine.controller;

import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.RETURNS_DEEP_STUBS;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;

import org.gearsloth.engine.controller.outcome.Reporter;
import org.gearsloth.engine.delivery.ReceivedDelivery;
import org.junit.jupiter.api.Test;

class KeepAliveTest {
    private final ReceivedDelivery delivery = mock(deliveryClass(), RETURNS_DEEP_STUBS);
    private final KeepAlive keepAlive = new KeepAlive(mock(Reporter.class), () -> 0, delivery);

    @Test
    void theRunnerHearsOfAQuickJobBeforeItsOutcomeIsCommitted() {
        keepAlive.workerAnswered();

        verify(delivery).sendSignOfLife(anyInt(), eq(true));
    }

    @Test
    void itHearsOfAStartOnlyOnce() {
        keepAlive.workerStarted();
        keepAlive.workerAnswered();

        verify(delivery).sendSignOfLife(anyInt(), eq(true));
    }

    /** A sealed class cannot be mocked itself. */
    private static Class<? extends ReceivedDelivery> deliveryClass() {
        return ReceivedDelivery.class.getPermittedSubclasses()[0].asSubclass(ReceivedDelivery.class);
    }
}
