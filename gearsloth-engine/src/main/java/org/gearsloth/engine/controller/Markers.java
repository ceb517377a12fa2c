package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Priority;

/**
 * Gets each {@link LocalJob} that lasts a {@link Protocol#MARKER}, by which any runner's audit finds it. Every method is
 * a step of the controller.
 */
final class Markers {
    /** Longer than most tasks wait for a busy worker, and in time for an audit's first question. */
    static final long AFTER_MILLIS = 600;

    private static final byte[] PAYLOAD = Protocol.MARKER.getBytes(UTF_8);

    private final Serial serial;
    private final Set<Ticket> unmarked;
    private final Map<Ticket, LocalJob> wanted = new LinkedHashMap<>();
    private final Set<Ticket> submitted = new HashSet<>();

    /** It keeps {@code unmarked} up to date for this process's runner. */
    Markers(Serial serial, Set<Ticket> unmarked) {
        this.serial = serial;
        this.unmarked = unmarked;
    }

    static boolean isMarker(Assignment job) {
        return Arrays.equals(job.payload(), PAYLOAD);
    }

    void want(LocalJob job) {
        if (job.lacksMarker()) {
            wanted.put(job.ticket(), job);
            unmarked.add(job.ticket());
        }
    }

    /** Submits those that are missing. One goes missing if the server refuses it, or another controller takes it. */
    void submit() {
        for (LocalJob job : List.copyOf(wanted.values())) {
            Ticket ticket = job.ticket();
            if (!job.lacksMarker()) {
                forget(ticket);
            } else if (submitted.add(ticket)) {
                Order order = Order.foreground(job.function(), PAYLOAD, job.unique(), Priority.HIGH);
                serial.when(job.server().submit(order).result(), (result, failure) -> submitted.remove(ticket));
            }
        }
    }

    void receive(Ticket ticket, Assignment marker) {
        LocalJob job = wanted.get(ticket);
        if (job != null && job.lacksMarker()) {
            job.markWith(marker);
        } else {
            marker.complete(new byte[0]);
        }
        forget(ticket);
    }

    private void forget(Ticket ticket) {
        wanted.remove(ticket);
        unmarked.remove(ticket);
    }
}
