package org.gearsloth.stores.sql.tasks;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Queues;
import org.gearsloth.stores.sql.tasks.Layout.Stored;
import org.gearsloth.stores.sql.tasks.Lookup.Pointer;

/** Follows the {@link Lookup} to the rows that have expired, past those that others have locked. */
record Expiry(Rows rows, Lookup lookup, Queues queues) {
    List<Entry> lock(long now, int limit) {
        Map<String, Entry> expired = new HashMap<>();
        Pointer last = Lookup.start(Lookup.EXPIRY);
        while (expired.size() < limit) {
            int missing = limit - expired.size();
            List<Pointer> page = lookup.after(last, now, missing);
            follow(page).forEach(entry -> expired.put(entry.id(), entry));
            if (page.size() < missing) {
                break;
            }
            last = page.get(missing - 1);
        }
        return List.copyOf(expired.values());
    }

    /** Also drops the pointers that lead to nothing that expires, or they would be found for ever. */
    private List<Entry> follow(List<Pointer> pointers) {
        Map<String, Stored> locked = new HashMap<>();
        rows.lockFree(pointers.stream().map(Pointer::id).distinct().toList())
                .forEach(row -> locked.put(row.entry().id(), row));
        List<Entry> expired = new ArrayList<>();
        List<Entry> left = new ArrayList<>();
        List<Pointer> outdated = new ArrayList<>();
        List<Pointer> unanswered = new ArrayList<>();
        for (Pointer pointer : pointers) {
            Stored row = locked.get(pointer.id());
            if (row == null) {
                unanswered.add(pointer);
            } else if (row.expires() != pointer.at()) {
                outdated.add(pointer);
            } else {
                (row.entry().marks().expires() == 0 ? left : expired).add(row.entry());
            }
        }
        queues.update(left);
        lookup.remove(outdated);
        lookup.removeDangling(unanswered);
        return expired;
    }
}
