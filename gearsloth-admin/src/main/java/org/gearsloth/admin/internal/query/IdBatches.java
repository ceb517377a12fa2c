package org.gearsloth.admin.internal.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.gearsloth.engine.storage.TaskTable;

/** A list of ids that is read in batches. Ids are much alike, so they are compressed, and millions take little memory. */
final class IdBatches {
    private final List<byte[]> full = new ArrayList<>();
    private final List<String> latest = new ArrayList<>();

    void add(String id) {
        latest.add(id);
        if (latest.size() == TaskTable.BATCH_ROWS) {
            full.add(compress(latest));
            latest.clear();
        }
    }

    long size() {
        return (long) full.size() * TaskTable.BATCH_ROWS + latest.size();
    }

    /** Goes from the id that was added last to the first. */
    void forEachBackwards(Consumer<List<String>> visitor) {
        if (!latest.isEmpty()) {
            visitor.accept(reversed(latest));
        }
        for (int i = full.size() - 1; i >= 0; i--) {
            visitor.accept(reversed(expand(full.get(i))));
        }
    }

    private static List<String> reversed(List<String> ids) {
        List<String> copy = new ArrayList<>(ids);
        Collections.reverse(copy);
        return copy;
    }

    private static byte[] compress(List<String> ids) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(bytes)) {
            out.write(String.join("\n", ids).getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static List<String> expand(byte[] bytes) {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
            return List.of(new String(in.readAllBytes(), UTF_8).split("\n", -1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
