package org.gearsloth.stores.sql.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.gearsloth.store.Ended;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Inserts;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.history.HistoryLayout.Stub;
import org.jspecify.annotations.Nullable;

/**
 * An index of records by what few of them have: a key, a series, a group, or words to search. It is a table, with the
 * primary key (kind, tag, finished, id), because MySQL has no partial indexes.
 */
final class HistoryTags {
    static final String TABLE = "history_tags";
    static final int KEY = 0;
    static final int SERIES = 1;
    static final int GROUP = 2;
    /** Its tag is empty, and its {@code words} are the record's id, key and errors, folded. */
    static final int WORDS = 3;

    private record Tag(int kind, String text, Stub of) {}

    private static final BitSet ID_CHARACTERS =
            "0123456789abcdefghjkmnpqrstvwxyz.".chars().collect(BitSet::new, BitSet::set, BitSet::or);
    private static final String ONE = "(kind = ? AND tag = ? AND finished = ? AND id = ?)";
    /** A server tries each alternative of a condition on each row. */
    private static final int MAX_ALTERNATIVES = 40;

    private final Sql sql;
    private final Dialect dialect;

    HistoryTags(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
    }

    /** Whether a text could be part of an id that Gearsloth made. Any other id is among its record's words. */
    static boolean fitsAnId(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (!ID_CHARACTERS.get(text.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    /** Lowers ASCII letters, and drops backslashes so that a text is found whether or not JSON has escaped it. */
    static String fold(String text) {
        StringBuilder folded = new StringBuilder(text.length());
        text.chars().filter(c -> c != '\\').forEach(c -> folded.append((char) (c >= 'A' && c <= 'Z' ? c + 32 : c)));
        return folded.toString();
    }

    /** The stubs are those of the records, in the same order. */
    void add(List<Ended> records, List<Stub> stubs) {
        Inserts inserts = new Inserts(
                sql,
                dialect,
                "kind, tag, finished, id, func, outcome, words",
                rows -> "INSERT INTO " + dialect.extras().name(TABLE) + rows);
        for (int i = 0; i < records.size(); i++) {
            Ended ended = records.get(i);
            for (Tag tag : tags(stubs.get(i))) {
                inserts.add(
                        tag.kind(),
                        tag.text(),
                        ended.finishedAt(),
                        ended.id(),
                        ended.function(),
                        HistoryLayout.code(ended.outcome()),
                        tag.kind() == WORDS ? words(ended) : null);
            }
        }
        inserts.flush();
    }

    void remove(List<Stub> stubs) {
        List<Tag> tags = new ArrayList<>();
        stubs.forEach(stub -> tags.addAll(tags(stub)));
        String start = dialect.deleteById(dialect.extras().name(TABLE)) + " WHERE " + ONE;
        int most = Math.min(MAX_ALTERNATIVES, dialect.rowsPerStatement());
        for (int from = 0; from < tags.size(); from += most) {
            List<Tag> chunk = tags.subList(from, Math.min(tags.size(), from + most));
            List<@Nullable Object> values = new ArrayList<>();
            chunk.forEach(tag -> Collections.addAll(
                    values,
                    tag.kind(),
                    tag.text(),
                    tag.of().finished(),
                    tag.of().id()));
            sql.update(chunk.size() == 1 ? start : start + (" OR " + ONE).repeat(chunk.size() - 1), values.toArray());
        }
    }

    private static List<Tag> tags(Stub stub) {
        List<Tag> tags = new ArrayList<>(0);
        if (stub.key() != null) {
            tags.add(new Tag(KEY, stub.key(), stub));
        }
        if (stub.series() != null) {
            tags.add(new Tag(SERIES, stub.series(), stub));
        }
        if (stub.group() != null) {
            tags.add(new Tag(GROUP, stub.group(), stub));
        }
        if (stub.key() != null || stub.hasErrors() || !fitsAnId(stub.id())) {
            tags.add(new Tag(WORDS, "", stub));
        }
        return tags;
    }

    private static byte[] words(Ended ended) {
        String id = fitsAnId(ended.id()) ? "" : ended.id();
        return fold(id + '\n' + Objects.toString(ended.key(), "") + '\n' + ended.errors())
                .getBytes(UTF_8);
    }
}
