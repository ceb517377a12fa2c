package org.gearsloth.admin.internal.command;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Submits tasks in order, a batch at a time, so that after a failure one place divides stored from not stored. */
final class Upload {
    private static final int BATCH_TASKS = 1000;
    private static final int BATCH_BYTES = 1 << 20;
    private static final int BRACKETS = 2;

    private final Session session;
    private final Warnings warnings;
    private final int maxBytes;
    private final List<byte[]> batch = new ArrayList<>();
    private long batchBytes;
    private long lastBatchedLine;
    private long lastStoredLine;
    private long stored;
    private boolean checked;
    private boolean byNumber;
    private String ofTotal = "";

    Upload(Session session, Warnings warnings) {
        this.warnings = warnings;
        this.session = session;
        maxBytes = session.config().maxTaskBytes() - BRACKETS;
    }

    /** A file is checked whole before anything is stored. A pipe can be read only once. */
    Exit from(String input) {
        try {
            if (input.equals("-")) {
                send("standard input", System.in);
            } else {
                if (new File(input).isFile()) {
                    ofTotal = String.format(Locale.ROOT, " of %,d", count(input));
                    checked = true;
                    warnings.confirm();
                }
                try (InputStream in = new FileInputStream(input)) {
                    send(input, in);
                }
            }
        } catch (IOException e) {
            throw stopped("cannot read " + e.getMessage());
        } finally {
            warnings.finish();
            if (session.json) {
                session.terminal.endArray();
            }
        }
        session.terminal.note("Stored " + Words.count(stored, "task") + ".");
        return Exit.OK;
    }

    private long count(String file) throws IOException {
        try (InputStream in = new FileInputStream(file)) {
            TaskReader reader = new TaskReader(new InputBytes(file, in), maxBytes);
            long count = 0;
            try {
                while (next(reader) != null) {
                    if (++count % BATCH_TASKS == 0) {
                        session.terminal.progress("Checked " + Words.count(count, "task"));
                    }
                }
            } catch (BadInputException e) {
                throw stopped(reader.place() + ": " + e.getMessage());
            }
            return count;
        }
    }

    private void send(String name, InputStream in) throws IOException {
        Injection injection = Injection.open(session);
        TaskReader reader = new TaskReader(new InputBytes(name, in), maxBytes);
        try {
            for (byte[] task = next(reader); task != null; task = next(reader)) {
                if (batchBytes + task.length > Math.min(BATCH_BYTES, maxBytes)) {
                    flush(injection);
                }
                batch.add(task);
                batchBytes += task.length + 1;
                lastBatchedLine = reader.endLine();
                byNumber = reader.hasArray();
                if (batch.size() == BATCH_TASKS || reader.isDry()) {
                    flush(injection);
                }
            }
        } catch (BadInputException e) {
            flush(injection);
            throw stopped(reader.place() + ": " + e.getMessage());
        }
        flush(injection);
    }

    private byte @Nullable [] next(TaskReader reader) throws IOException {
        byte[] json = reader.next();
        if (json == null) {
            return null;
        }
        CheckedTask task = CheckedTask.check(json, session.clock);
        List<String> found = checked ? List.of() : task.warnings();
        if (!found.isEmpty()) {
            warnings.show(reader.place() + ": ", found);
        }
        return task.json();
    }

    private void flush(Injection injection) {
        if (batch.isEmpty()) {
            return;
        }
        Injection.Stored answer;
        try {
            answer = injection.store(batch);
        } catch (GearmanException e) {
            String lines =
                    unit() + "s " + (lastStored() + 1) + " to " + (byNumber ? stored + batch.size() : lastBatchedLine);
            if (Injection.isRefusal(e)) {
                throw stopped(lines + " were refused together: " + e.getMessage());
            }
            session.terminal.complain(e.getMessage());
            throw Exit.PARTIAL.because((stored == 0 ? "" : storedSoFar() + "; ") + lines
                    + " may or may not be stored, all of them or none; no later " + unit() + " is.");
        }
        List<String> ids = answer.ids();
        warnings.show("", answer.warnings());
        ids.forEach(session.json ? id -> session.terminal.element(JsonBuilder.quote(id)) : session.terminal::line);
        stored += ids.size();
        lastStoredLine = lastBatchedLine;
        batch.clear();
        batchBytes = 0;
        session.terminal.progress(String.format(Locale.ROOT, "Stored %,d%s tasks", stored, ofTotal));
    }

    private Exit.Failure stopped(String cause) {
        session.terminal.complain(cause);
        return stored == 0
                ? Exit.FAILED.because("nothing was stored.")
                : Exit.PARTIAL.because(
                        storedSoFar() + "; nothing from " + unit() + " " + (lastStored() + 1) + " on is.");
    }

    private String storedSoFar() {
        return unit() + "s 1 to " + lastStored() + " are stored"
                + (byNumber ? "" : " (" + Words.count(stored, "task") + ")");
    }

    private String unit() {
        return byNumber ? "task" : "line";
    }

    private long lastStored() {
        return byNumber ? stored : lastStoredLine;
    }
}
