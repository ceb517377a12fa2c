package org.gearsloth.engine.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.storage.RecordCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.FullHistory;

/** The rows and records that a transaction has changed and not yet written. */
final class PendingWrites {
    private record Ending(StoredTask task, TaskEnd end) {}

    private final Map<String, StoredTask> inserts = new LinkedHashMap<>();
    private final Map<String, StoredTask> updates = new LinkedHashMap<>();
    private final Set<String> deletes = new LinkedHashSet<>();

    /** In the order of their ids, in which two transactions can add records without waiting for each other in a circle. */
    private final Map<String, Ending> endings = new TreeMap<>();

    private final Map<String, String> links = new HashMap<>();

    /** The rows that were read ahead of their use, and the ids that had none. A write outdates them. */
    private final Map<String, Optional<StoredTask>> readAhead = new HashMap<>();

    void insert(StoredTask task) {
        inserts.put(task.id(), task);
    }

    void update(StoredTask task) {
        (inserts.containsKey(task.id()) ? inserts : updates).put(task.id(), task);
    }

    void delete(String id) {
        readAhead.remove(id);
        if (inserts.remove(id) == null) {
            updates.remove(id);
            deletes.add(id);
        }
    }

    void record(StoredTask task, TaskEnd end) {
        endings.put(task.id(), new Ending(task, end));
    }

    void link(String id, String continuedAs) {
        links.put(id, continuedAs);
    }

    Collection<StoredTask> inserts() {
        return inserts.values();
    }

    boolean changesStoredRows() {
        return !updates.isEmpty() || !deletes.isEmpty() || !endings.isEmpty();
    }

    void forEachRow(Consumer<StoredTask> visitor) {
        updates.values().forEach(visitor);
        inserts.values().forEach(visitor);
    }

    void readAhead(TaskTable tasks, List<String> ids) {
        List<StoredTask> found = find(tasks, ids);
        ids.forEach(id -> readAhead.put(id, Optional.empty()));
        found.forEach(task -> readAhead.put(task.id(), Optional.of(task)));
    }

    /** Reads only the rows that are neither pending nor read ahead. */
    List<StoredTask> find(TaskTable tasks, List<String> ids) {
        List<StoredTask> found = new ArrayList<>();
        List<String> stored = new ArrayList<>();
        for (String id : ids) {
            StoredTask pending = inserts.getOrDefault(id, updates.get(id));
            if (pending != null) {
                found.add(pending);
            } else if (!deletes.contains(id)) {
                Optional.ofNullable(readAhead.get(id))
                        .ifPresentOrElse(known -> known.ifPresent(found::add), () -> stored.add(id));
            }
        }
        found.addAll(tasks.find(stored));
        return found;
    }

    List<StoredTask> findByKeys(TaskTable tasks, List<String> keys) {
        Set<String> wanted = Set.copyOf(keys);
        Stream<StoredTask> stored = tasks.findByKeys(keys).stream()
                .filter(task -> !deletes.contains(task.id()))
                .map(task -> updates.getOrDefault(task.id(), task));
        return Stream.concat(
                        stored,
                        inserts.values().stream().filter(task -> task.key() != null && wanted.contains(task.key())))
                .toList();
    }

    void write(Transaction store, TaskTable tasks) {
        List<Ended> records = makeRecords(store, tasks);
        if (!deletes.isEmpty()) {
            store.delete(List.copyOf(deletes));
        }
        tasks.update(updates.values());
        tasks.insert(inserts.values());
        if (!records.isEmpty()) {
            store.history().orElseThrow().add(records);
        }
        if (!links.isEmpty() && store.history().orElse(null) instanceof FullHistory history) {
            history.setNotes(history.find(List.copyOf(links.keySet())).stream()
                    .collect(toMap(
                            Ended::id,
                            record -> RecordCodec.notesWithContinuation(
                                    record, requireNonNull(links.get(record.id()))))));
        }
        Stream.of(inserts, updates, endings, links, readAhead).forEach(Map::clear);
        deletes.clear();
    }

    /**
     * Makes the records while the rows of large tasks can still be read. Whenever a batch's worth of bytes has gathered
     * it is written, so memory does not grow with the size of stored tasks.
     */
    private List<Ended> makeRecords(Transaction store, TaskTable tasks) {
        List<Ended> records = new ArrayList<>(endings.size());
        long bytes = 0;
        for (Ending ending : endings.values()) {
            Ended record = RecordCodec.encode(
                    ending.task, tasks.json(ending.task).orElseGet(() -> new byte[0]), ending.end, tasks.now());
            records.add(record);
            bytes += record.task().length;
            if (bytes >= TaskTable.BATCH_BYTES) {
                store.history().orElseThrow().add(records);
                records = new ArrayList<>();
                bytes = 0;
            }
        }
        return records;
    }
}
