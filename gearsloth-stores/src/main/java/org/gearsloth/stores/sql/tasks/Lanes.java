package org.gearsloth.stores.sql.tasks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Place;
import org.gearsloth.store.internal.Notes;

/**
 * The values of the {@code lane} column. It leads the index, so the rows of one lane lie together by due time. Its first
 * letter says where the task stands, so the index alone can count and list tasks by phase.
 */
final class Lanes {
    static final String TIMELINE = "";
    static final String DISABLED = "D";
    static final String STAGED = "S";
    static final Span HELD = new Span("G", "H");
    static final Span WAITING = new Span("O", "R");
    static final Span LEASED = new Span("L", "M");
    static final Span WATCHED = new Span("R", "S");
    static final Span WORKFLOWS = new Span("W", "X");

    /** The running tasks: with a standalone controller, with a built-in one, or as workflows. In the index's order. */
    static final List<Span> SENT = List.of(LEASED, WATCHED, WORKFLOWS);

    /** The letters of the priorities, in their order. */
    private static final String PRIORITIES = "OPQ";

    private static final Priority[] BY_LETTER = {Priority.HIGH, Priority.NORMAL, Priority.LOW};
    private static final int FUNCTION_HASH_BYTES = 12;
    private static final int GROUP_HASH_BYTES = 18;

    /** The lanes from one text up to another, which is left out. */
    record Span(String from, String to) {
        /** For a hash, whose characters all come before the tilde. */
        static Span startingWith(String prefix) {
            return new Span(prefix, prefix + '~');
        }

        /** The rest of this span. No text comes between a lane and that lane with a zero byte. */
        Span after(String lane) {
            return new Span(lane + '\0', to);
        }
    }

    private Lanes() {}

    static String of(Entry entry) {
        Lane lane = entry.lane();
        if (entry.marks().place() == Place.SENT) {
            Notes notes = Notes.of(entry.marks().notes());
            Span span = notes.has(Notes.Note.LEASE) ? LEASED : notes.has(Notes.Note.WORKFLOW) ? WORKFLOWS : WATCHED;
            return span.from() + lane.function();
        }
        return switch (entry.row().progress().state()) {
            case DISABLED -> DISABLED;
            case STAGED -> STAGED;
            case SCHEDULED, RUNNING ->
                switch (entry.marks().place()) {
                    case WAITING -> waiting(lane.function(), lane.priority());
                    case HELD -> held(lane.function(), requireNonNullElse(lane.group(), ""), lane.priority());
                    default -> TIMELINE;
                };
        };
    }

    static String waiting(String function, Priority priority) {
        return letter(priority) + function;
    }

    /** All lanes in which some functions' tasks wait. */
    static List<String> waiting(Set<String> functions) {
        return functions.stream()
                .flatMap(function -> Stream.of(BY_LETTER).map(priority -> waiting(function, priority)))
                .toList();
    }

    static String held(String function, String group, Priority priority) {
        return held(function, group).from() + letter(priority);
    }

    /** The lanes in a group's span. */
    static List<String> byPriority(Span group) {
        return Stream.of(BY_LETTER)
                .map(priority -> group.from() + letter(priority))
                .toList();
    }

    /** A group's lanes, by priority. */
    static Span held(String function, String group) {
        return Span.startingWith(held(function).from() + hash(group, GROUP_HASH_BYTES));
    }

    /** The names themselves would not fit into the column. */
    static Span held(String function) {
        return Span.startingWith(HELD.from() + hash(function, FUNCTION_HASH_BYTES));
    }

    static Place place(String lane) {
        return switch (lane.isEmpty() ? ' ' : lane.charAt(0)) {
            case 'G' -> Place.HELD;
            case 'O', 'P', 'Q' -> Place.WAITING;
            case 'L', 'R', 'W' -> Place.SENT;
            default -> Place.TIMELINE;
        };
    }

    /** Of a lane of waiting rows. */
    static Priority priority(String lane) {
        return BY_LETTER[PRIORITIES.indexOf(lane.charAt(0))];
    }

    static Priority priorityOfHeld(String lane) {
        return priority(lane.substring(lane.length() - 1));
    }

    /** Of a lane of waiting or sent rows. */
    static String function(String lane) {
        return lane.substring(1);
    }

    private static char letter(Priority priority) {
        return switch (priority) {
            case HIGH -> 'O';
            case NORMAL -> 'P';
            case LOW -> 'Q';
        };
    }

    private static String hash(String text, int bytes) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
            return Base64.getUrlEncoder().encodeToString(Arrays.copyOf(digest, bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
