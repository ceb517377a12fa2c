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

/**
 * A request to {@link Functions#REPORT}. It is binary, since it carries every result.
 *
 * @param held deliveries that the controller asks about; the answer has a byte for each, 1 if it is recalled
 */
public record ReportBatch(List<Report> reports, List<Ticket> held) {
    private static final int MAGIC = 0x47535232;
    private static final String DONE = "";

    public static ReportBatch parse(byte[] bytes) {
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
        try {
            if (in.readInt() != MAGIC) {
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
            return new ReportBatch(reports, held);
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException("Only a built-in controller sends jobs to this function; others call "
                    + Functions.DONE + " and " + Functions.UPDATE);
        }
    }

    /** Every report must name its task by id, and have a text of under 64 KiB. */
    public byte[] toBytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(64 * (reports.size() + held.size()) + 16);
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(MAGIC);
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
        if (report instanceof Report.Done done) {
            byte[] result = done.result();
            out.writeUTF(done.token());
            out.writeUTF(DONE);
            out.writeLong(done.runMillis());
            out.writeInt(result == null ? -1 : result.length);
            out.write(requireNonNullElse(result, new byte[0]));
        } else if (report instanceof Report.News news) {
            out.writeUTF(news.token());
            out.writeUTF(news.kind().name());
            out.writeLong(news.millis());
            out.writeUTF(news.text());
        }
    }

    private static Report readReport(DataInputStream in) throws IOException {
        TaskRef task = new TaskRef.ById(in.readUTF());
        String token = in.readUTF();
        String kind = in.readUTF();
        long millis = Math.min(in.readLong(), Dates.MAX_MILLIS);
        if (!kind.equals(DONE)) {
            return new Report.News(task, token, Report.Kind.valueOf(kind), millis, in.readUTF());
        }
        int length = in.readInt();
        return new Report.Done(task, token, length < 0 ? null : in.readNBytes(length), millis);
    }
}
