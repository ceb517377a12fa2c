package org.gearsloth.engine.storage;

import org.gearsloth.engine.submit.Deployment;
import org.gearsloth.store.Entry;

/** What the ledger remembers of a task beside its row, as the text of its marks: a letter and a value on each line. */
public record Notes(String text) {
    /** The letters are part of the stored format. */
    public enum Note {
        /** Names the delivery that a built-in controller has. */
        TOKEN('t'),
        /** That delivery's timeout, in milliseconds. */
        TIMEOUT('o'),
        /** When a runner first found that delivery in none of its job servers. */
        DOUBTED('q'),
        /** A worker has started this occurrence. */
        STARTED('s'),
        /** When it first fell due, if its {@code at} was past by then. */
        FELL_DUE('d'),
        /** The number of the delivery that failed last. */
        FAILED_DELIVERY('n'),
        FAILED_AT('f'),
        /** A JSON array. */
        ERRORS('e'),
        /** The key of an occurrence's series, as JSON. */
        SERIES_KEY('k'),
        /** The series that has taken this occurrence over from the one that made it. */
        HEIR('h'),
        /** The occurrence that this one waits for. */
        BEHIND('b'),
        /** The ids of a series' latest occurrences that may not have ended. */
        OPEN('p'),
        /** The spans of time whose occurrences a series has had. */
        COVERED('c'),
        /** A {@link Deployment} declared this series. */
        APPLIED('a');

        private final char letter;

        Note(char letter) {
            this.letter = letter;
        }
    }

    public static final Notes NONE = new Notes("");

    public static Notes of(Entry entry) {
        return new Notes(entry.marks().notes());
    }

    public boolean has(Note note) {
        return start(note) >= 0;
    }

    /** The value, or the empty text. */
    public String get(Note note) {
        int start = start(note);
        return start < 0 ? "" : text.substring(start + 1, text.indexOf('\n', start));
    }

    public long number(Note note, long fallback) {
        String value = get(note);
        return value.isEmpty() ? fallback : Long.parseLong(value);
    }

    /** The value has no line break. An empty one removes the note. */
    public Notes with(Note note, String value) {
        int start = start(note);
        String rest = start < 0 ? text : text.substring(0, start) + text.substring(text.indexOf('\n', start) + 1);
        return new Notes(value.isEmpty() ? rest : note.letter + value + '\n' + rest);
    }

    public Notes with(Note note, long value) {
        return with(note, Long.toString(value));
    }

    public Notes without(Note... unwanted) {
        Notes notes = this;
        for (Note note : unwanted) {
            notes = notes.has(note) ? notes.with(note, "") : notes;
        }
        return notes;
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
