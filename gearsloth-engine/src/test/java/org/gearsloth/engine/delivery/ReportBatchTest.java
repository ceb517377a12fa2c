package org.gearsloth.engine.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;

class ReportBatchTest {
    private final ReportBatch batch = new ReportBatch(
            List.of(
                    new Report.Done(new TaskRef.ById("a"), "t", new byte[] {-1, 0}, 7),
                    new Report.Done(new TaskRef.ById("b")),
                    new Report.News(new TaskRef.ById("c"), "t", Report.Kind.FAILED, 9, "\0 🦥"),
                    new Report.Steps(new TaskRef.ById("f"), "t", new byte[] {1}, 3),
                    new Report.Progress(new TaskRef.ById("g"), "t", 1, Long.MAX_VALUE)),
            true,
            List.of(new Ticket("d", "t"), new Ticket("e", "u")));

    @Test
    void aBatchComesThroughWhole() {
        assertThat(ReportBatch.parse(batch.toBytes()))
                .usingRecursiveComparison()
                .isEqualTo(batch);
        assertThat(batch.answer(Set.of(new Ticket("e", "u"), new Ticket("d", "older"))))
                .containsExactly(0, 1);
    }

    @Test
    void aBatchOfRelease11IsRead() {
        byte[] sent = HexFormat.of()
                .parseHex("47535232" + "00000002"
                        + "000161" + "000174" + "0000" + "0000000000000007" + "00000001" + "ff"
                        + "000162" + "000175" + "00064641494c4544" + "0000000000000009" + "00026e6f"
                        + "00000000");

        assertThat(ReportBatch.parse(sent).reports())
                .usingRecursiveComparison()
                .isEqualTo(List.of(
                        new Report.Done(new TaskRef.ById("a"), "t", new byte[] {-1}, 7),
                        new Report.News(new TaskRef.ById("b"), "u", Report.Kind.FAILED, 9, "no")));
    }

    @Test
    void anyPartOfOneIsRefused() {
        byte[] whole = batch.toBytes();
        for (int length = 0; length < whole.length; length++) {
            byte[] part = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> ReportBatch.parse(part))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("delayedJobDone");
        }
    }
}
