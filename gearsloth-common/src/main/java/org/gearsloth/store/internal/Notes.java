package org.gearsloth.store.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What Gearsloth keeps beside a row or a record, in the text that a store only hands back. Each line is a letter and a
 * value. A line that cannot be read counts as absent, so that a damaged note does not stop its task.
 */
public final class Notes {
    public static final Notes NONE = new Notes("");

    /** The letters are part of the stored format. */
    public enum Note {
        /** The token of the delivery that a built-in controller has. */
        TOKEN('t'),
        /** A standalone controller has the task under a lease. */
        LEASE('l'),
        /** The delivery's timeout, in milliseconds. */
        TIMEOUT('o'),
        /** The delivery is the task's last. */
        LAST_DELIVERY('z'),
        /** When a runner first found the delivery in none of its job servers. */
        DOUBTED('q'),
        /** A worker has started the delivery. */
        STARTED('s'),
        /** The two numbers of the worker's last status. */
        WORK_DONE('g'),
        /** When the task first fell due, if its other times do not tell. */
        FELL_DUE('d'),
        /** Its place in an ordered group, if that differs from when it fell due. */
        ORDER('r'),
        /** The number of the delivery that failed last. */
        FAILED_DELIVERY('n'),
        FAILED_AT('f'),
        /** The last errors, as a JSON array. */
        ERRORS('e'),
        /** How long the key stays taken after the task's end. */
        REMEMBER('m'),
        /** The time past which no replacement may put the task off. */
        LATEST_DUE('y'),
        /** The key of an occurrence's series, as a JSON string. */
        SERIES_KEY('k'),
        /** An occurrence's series, if that is not the one in its id. */
        SERIES('h'),
        /** The occurrence that this one waits for. */
        BEHIND('b'),
        /** The ids of a series' latest occurrences that may not have ended. */
        OPEN_RUNS('p'),
        /** The spans of time in which a series has had its occurrences. */
        FIRED('c'),
        /** The ids that a series had before it was replaced. */
        FORMER_IDS('i'),
        /** {@code gearsloth apply} declared this series. */
        APPLIED('a'),
        /** How far a workflow has come. */
        WORKFLOW('w'),
        /** A step's workflow, and its position there. */
        STEP('u'),
        /** The task has ended, and the row is kept until this time. */
        LEFTOVER('x'),
        /** The row holds a result that a workflow needs. */
        SAVED_RESULT('v'),
        /** In a record, the id under which the task went on. */
        CONTINUED_AS('j');

        private final char letter;

        Note(char letter) {
            this.letter = letter;
        }
    }

    /** Writes notes. A value has no line break, and an empty one is left out. */
    public static final class Writer {
        private final StringBuilder text = new StringBuilder(48);

        public Writer put(Note note, @Nullable String value) {
            if (value != null && !value.isEmpty()) {
                text.append(note.letter).append(value).append('\n');
            }
            return this;
        }

        /** Leaves the note out if the number is the one that a reader assumes. */
        public Writer put(Note note, long number, long assumed) {
            return number == assumed ? this : put(note, Long.toString(number));
        }

        public Writer flag(Note note, boolean set) {
            return set ? put(note, "1") : this;
        }

        public String text() {
            return text.isEmpty() ? "" : text.toString();
        }
    }

    private final String text;

    private Notes(String text) {
        this.text = text;
    }

    public static Notes of(String text) {
        return text.isEmpty() ? NONE : new Notes(text);
    }

    public boolean has(Note note) {
        return start(note) >= 0;
    }

    /** Returns the empty text for a note that is absent. */
    public String get(Note note) {
        int start = start(note);
        return start < 0 ? "" : text.substring(start + 1, text.indexOf('\n', start));
    }

    public List<String> words(Note note) {
        String value = get(note);
        return value.isEmpty() ? List.of() : List.of(value.split(" ", -1));
    }

    public long number(Note note, long fallback) {
        try {
            return has(note) ? Long.parseLong(get(note)) : fallback;
        } catch (NumberFormatException damaged) {
            return fallback;
        }
    }

    /** Gives a note's words to a reader, and returns nothing if the note is absent or the reader cannot use it. */
    public <T> Optional<T> read(Note note, Function<List<String>, T> reader) {
        try {
            return has(note) ? Optional.of(reader.apply(words(note))) : Optional.empty();
        } catch (IllegalArgumentException | IndexOutOfBoundsException damaged) {
            return Optional.empty();
        }
    }

    /** Starts a copy of these notes that lacks some. */
    public Writer without(Note... unwanted) {
        Writer copy = new Writer();
        for (Note note : Note.values()) {
            if (!List.of(unwanted).contains(note)) {
                copy.put(note, get(note));
            }
        }
        return copy;
    }

    private int start(Note note) {
        for (int at = 0, end; (end = text.indexOf('\n', at)) >= 0; at = end + 1) {
            if (text.charAt(at) == note.letter) {
                return at;
            }
        }
        return -1;
    }
}
