package org.gearsloth.engine.controller;

import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Ticket;
import org.jspecify.annotations.Nullable;

/** Takes the place of a delivery's job on the {@link Shortcut}. Every method is a step of the controller. */
final class LocalJob implements Assignment {
    private final String controller;
    private final Ticket ticket;
    private final Envelope envelope;
    private final Server server;
    private final Shortcut.Watcher watcher;
    private @Nullable Assignment marker;
    private boolean abandoned;
    private boolean ended;

    LocalJob(String controller, Ticket ticket, Envelope envelope, Server server, Shortcut.Watcher watcher) {
        this.controller = controller;
        this.ticket = ticket;
        this.envelope = envelope;
        this.server = server;
        this.watcher = watcher;
    }

    Ticket ticket() {
        return ticket;
    }

    boolean lacksMarker() {
        return marker == null && !ended && !isAbandoned();
    }

    /** So even a quick task need not wait for its report before it counts as started. */
    @Override
    public void hintStarted() {
        watcher.started();
    }

    void markWith(Assignment job) {
        marker = job;
    }

    @Override
    public String function() {
        return Protocol.deliveries(controller);
    }

    @Override
    public String unique() {
        return ticket.unique();
    }

    @Override
    public byte[] payload() {
        return envelope.toBytes();
    }

    @Override
    public Server server() {
        return server;
    }

    /** Without its server it cannot be found, and a runner will send it again. */
    @Override
    public boolean isAbandoned() {
        abandoned |= marker == null ? !server.isConnected() : marker.isAbandoned();
        return abandoned;
    }

    @Override
    public void sendStatus(int numerator, int denominator) {
        if (denominator == Protocol.STARTED) {
            watcher.started();
        }
        if (marker != null) {
            marker.sendStatus(numerator, denominator);
        }
    }

    @Override
    public void complete(byte[] result) {
        end(result.length == 0);
    }

    @Override
    public void fail(String reason) {
        end(false);
    }

    private void end(boolean worked) {
        if (!ended) {
            ended = true;
            if (marker != null) {
                marker.complete(new byte[0]);
            }
            watcher.ended(worked);
        }
    }
}
