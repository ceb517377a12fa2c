package org.gearsloth.engine.delivery;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * A request to {@link Protocol#REPORTS}. It is binary, since it carries every result.
 *
 * @param isAwaited whether a task waits for one of the reports, so that they should be committed without delay
 * @param held deliveries that the controller asks about; the answer has a byte for each, which is 1 if it is recalled
 */
public record ReportBatch(List<Report> reports, boolean isAwaited, List<Ticket> held) {
    /** The first four bytes. Release 1.1 sends only the first kind, and neither steps nor progress. */
    private static final int ORDINARY = 0x47535232;

    private static final int AWAITED = 0x47535233;

    // These stand where news has the name of its kind.
    private static final String DONE = "";
    private static final String STEPS = "steps";
    private static final String PROGRESS = "progress";

    public static ReportBatch of(Report report) {
        return new ReportBatch(List.of(report), false, List.of());
    }

    public static ReportBatch parse(byte[] bytes) {
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
        try {
            int start = in.readInt();
            if (start != ORDINARY && start != AWAITED) {
                throw new IOException("it does not start as a batch of reports does");
            }
            List<Report> reports = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                reports.add(readReport(in));
            }
            List<Ticket> held = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                held.add(new Ticket(in.readUTF(), in.readUTF()));
            }
            return new ReportBatch(reports, start == AWAITED, held);
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException("Only a built-in controller sends jobs to this function; others call "
                    + Functions.DONE + " and " + Functions.UPDATE);
        }
    }

    /** Every report must name its task by id, and have a text of under 64 KiB. */
    public byte[] toBytes() {
        int size = 96 * (reports.size() + held.size() + 1);
        for (Report report : reports) {
            size += report.size();
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(size);
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(isAwaited ? AWAITED : ORDINARY);
            out.writeInt(reports.size());
            for (Report report : reports) {
                writeReport(out, report);
            }
            out.writeInt(held.size());
            for (Ticket ticket : held) {
                out.writeUTF(ticket.id());
                out.writeUTF(ticket.token());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    public byte[] answer(Set<Ticket> recalled) {
        byte[] answer = new byte[held.size()];
        for (int i = 0; i < answer.length; i++) {
            answer[i] = (byte) (recalled.contains(held.get(i)) ? 1 : 0);
        }
        return answer;
    }

    private static void writeReport(DataOutputStream out, Report report) throws IOException {
        out.writeUTF(((TaskRef.ById) report.task()).id());
        out.writeUTF(report.token());
        if (report instanceof Report.Done done) {
            writeResult(out, DONE, done.runMillis(), done.result());
        } else if (report instanceof Report.Steps steps) {
            writeResult(out, STEPS, steps.runMillis(), steps.result());
        } else if (report instanceof Report.Progress progress) {
            out.writeUTF(PROGRESS);
            out.writeLong(progress.done());
            out.writeLong(progress.total());
        } else if (report instanceof Report.News news) {
            out.writeUTF(news.kind().name());
            out.writeLong(news.millis());
            out.writeUTF(news.text());
        }
    }

    private static void writeResult(DataOutputStream out, String kind, long runMillis, byte @Nullable [] result)
            throws IOException {
        out.writeUTF(kind);
        out.writeLong(runMillis);
        out.writeInt(result == null ? -1 : result.length);
        out.write(requireNonNullElse(result, new byte[0]));
    }

    private static Report readReport(DataInputStream in) throws IOException {
        TaskRef task = new TaskRef.ById(in.readUTF());
        String token = in.readUTF();
        String kind = in.readUTF();
        if (kind.equals(PROGRESS)) {
            return new Report.Progress(task, token, in.readLong(), in.readLong());
        }
        long millis = Math.min(in.readLong(), Dates.MAX_MILLIS);
        return switch (kind) {
            case DONE -> {
                int length = in.readInt();
                yield new Report.Done(task, token, length < 0 ? null : in.readNBytes(length), millis);
            }
            case STEPS -> new Report.Steps(task, token, in.readNBytes(in.readInt()), millis);
            default -> new Report.News(task, token, Report.Kind.valueOf(kind), millis, in.readUTF());
        };
    }
}
