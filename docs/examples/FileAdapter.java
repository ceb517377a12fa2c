import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.StoreException.Kind;
import org.gearsloth.store.Transaction;

/**
 * Keeps tasks in one plain file: {@code --db=file --dbopt='{"path": "tasks.bin"}'}. It is durable, and processes can
 * share it. Each transaction reads the whole file, so it suits a few hundred tasks at most.
 */
public class FileAdapter implements Adapter {
    @Override
    public String name() {
        return "file";
    }

    @Override
    public Store open(Options options, boolean create) {
        options.warnUnknown("path");
        String path = options.text("path").orElseThrow(() -> new ConfigException(options.path() + " needs a path"));
        return new FileStore(Path.of(path).toAbsolutePath(), create);
    }

    private record FileStore(Path file, boolean create) implements Store {
        @Override
        public <T> T write(Function<Transaction, T> work) {
            if (!Files.isDirectory(file.getParent()) || (!create && Files.notExists(file))) {
                throw new StoreException(Kind.BROKEN, "Cannot find " + file, null);
            }
            // A file lock keeps other processes out, but not this one's other threads.
            synchronized (FileStore.class) {
                Kind outcome = Kind.UNAVAILABLE;
                try (FileChannel guard = FileChannel.open(Path.of(file + ".lock"), CREATE, WRITE)) {
                    guard.lock();
                    // The work changes a copy, so there is nothing to undo if it throws.
                    Contents contents = Files.notExists(file) ? new Contents() : Contents.load(file);
                    T result = work.apply(contents);
                    if (contents.changed) {
                        Path next = Path.of(file + ".next");
                        contents.save(next);
                        outcome = Kind.IN_DOUBT;
                        Files.move(next, file, ATOMIC_MOVE);
                        try (FileChannel folder = FileChannel.open(file.getParent())) {
                            folder.force(true);
                        }
                    }
                    return result;
                } catch (IOException e) {
                    throw new StoreException(outcome, "Cannot use " + file + ": " + e, e);
                }
            }
        }

        @Override
        public void close() {}
    }

    private static final class Contents implements Transaction {
        private static final int FORMAT = 1;

        private final Map<String, Row> rows = new HashMap<>();
        private final Set<String> paused = new HashSet<>();
        private boolean changed = true;

        @Override
        public List<Row> find(List<String> ids) {
            return ids.stream().map(rows::get).filter(Objects::nonNull).toList();
        }

        @Override
        public List<Row> findByKeys(List<String> keys) {
            Set<String> wanted = new HashSet<>(keys);
            return rows.values().stream()
                    .filter(row -> wanted.contains(row.key()))
                    .toList();
        }

        @Override
        public List<Row> list(Query query, int limit) {
            return rows.values().stream()
                    .filter(query::matches)
                    .sorted(Row.BY_DUE)
                    .limit(limit)
                    .toList();
        }

        @Override
        public Set<String> paused() {
            return Set.copyOf(paused);
        }

        @Override
        public void insert(List<Row> added) {
            Set<String> keys = new HashSet<>();
            rows.values().forEach(row -> keys.add(row.key()));
            for (Row row : added) {
                if (rows.putIfAbsent(row.id(), row) != null || (row.key() != null && !keys.add(row.key()))) {
                    throw new StoreException(Kind.REJECTED, "The id or the key of " + row.id() + " is taken", null);
                }
                changed = true;
            }
        }

        @Override
        public void update(List<Row> updated) {
            updated.forEach(row -> rows.computeIfPresent(row.id(), (id, old) -> old.with(row.progress())));
            changed |= !updated.isEmpty();
        }

        @Override
        public void delete(List<String> ids) {
            changed |= rows.keySet().removeAll(Set.copyOf(ids));
        }

        @Override
        public void setPaused(String function, boolean value) {
            changed |= value ? paused.add(function) : paused.remove(function);
        }

        static Contents load(Path file) throws IOException {
            try (DataInputStream in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
                if (in.readInt() != FORMAT) {
                    throw new StoreException(Kind.BROKEN, file + " has an unknown format", null);
                }
                Contents contents = new Contents();
                for (int left = in.readInt(); left > 0; left--) {
                    contents.paused.add(in.readUTF());
                }
                for (int left = in.readInt(); left > 0; left--) {
                    Row row = readRow(in);
                    contents.rows.put(row.id(), row);
                }
                contents.changed = false;
                return contents;
            }
        }

        void save(Path file) throws IOException {
            try (FileOutputStream disk = new FileOutputStream(file.toFile())) {
                DataOutputStream out = new DataOutputStream(new BufferedOutputStream(disk));
                out.writeInt(FORMAT);
                out.writeInt(paused.size());
                for (String function : paused) {
                    out.writeUTF(function);
                }
                out.writeInt(rows.size());
                for (Row row : rows.values()) {
                    writeRow(out, row);
                }
                out.flush();
                disk.getFD().sync();
            }
        }
    }

    private static Row readRow(DataInputStream in) throws IOException {
        byte[] task = in.readNBytes(in.readInt());
        Progress progress = new Progress(
                State.valueOf(in.readUTF()),
                in.readBoolean(),
                in.readLong(),
                in.readLong(),
                in.readInt(),
                in.readInt(),
                readOptional(in));
        return new Row(in.readUTF(), in.readUTF(), readOptional(in), in.readLong(), task.length, task, progress);
    }

    private static void writeRow(DataOutputStream out, Row row) throws IOException {
        out.writeInt(row.size());
        out.write(row.task());
        Progress progress = row.progress();
        out.writeUTF(progress.state().name());
        out.writeBoolean(progress.parked());
        out.writeLong(progress.due());
        out.writeLong(progress.firstRun());
        out.writeInt(progress.deliveries());
        out.writeInt(progress.remaining());
        writeOptional(out, progress.lastError());
        out.writeUTF(row.id());
        out.writeUTF(row.function());
        writeOptional(out, row.key());
        out.writeLong(row.firstDue());
    }

    private static String readOptional(DataInputStream in) throws IOException {
        return in.readBoolean() ? in.readUTF() : null;
    }

    private static void writeOptional(DataOutputStream out, String text) throws IOException {
        out.writeBoolean(text != null);
        if (text != null) {
            out.writeUTF(text);
        }
    }
}
