package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What is recorded of a task's end, on the stores that keep history. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#capable")
class HistoryTest extends LedgerCase {

    HistoryTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void everyAsciiCharacterStaysText() {
        List<String> texts =
                IntStream.range(0, 128).mapToObj(c -> "a" + (char) c).toList();
        List<String> ids = desk.addAll(IntStream.range(0, 128)
                .mapToObj("{'func_name':'f','gearsloth':{'key':'a\\u%04x'}}"::formatted)
                .toArray(String[]::new));

        desk.report(desk.sendAll(128).stream()
                .map(sent -> new Report.Done(
                        Desk.id(sent.id()), sent.token(), sent.sent().key().getBytes(UTF_8), 0))
                .toArray(Report[]::new));

        assertThat(ids).map(id -> desk.status(id).get("result").getAsString()).isEqualTo(texts);
    }

    @Test
    void aResultIsKeptAsTextOrBytesAndCutBetweenCharacters() {
        JsonObject text = run("", "päivää".getBytes(UTF_8));
        assertThat(text.get("result").getAsString()).isEqualTo("päivää");
        assertThat(text.get("state").getAsString()).isEqualTo("unknown");
        assertThat(text.get("finished_at").getAsString()).isEqualTo(SetClock.START);
        assertThat(text.get("deliveries").getAsInt()).isEqualTo(1);
        assertThat(text.keySet()).doesNotContain("result_base64", "result_cut", "task_cut");

        JsonObject binary = run("", new byte[] {0, (byte) 0xff});
        assertThat(binary.get("result_base64").getAsString()).isEqualTo("AP8=");
        assertThat(binary.has("result")).isFalse();

        JsonObject cut =
                run("'payload':'" + "x".repeat(70_000) + "'", "€".repeat(30_000).getBytes(UTF_8));
        assertThat(cut.get("result").getAsString()).isEqualTo("€".repeat(Ended.MAX_BYTES / 3));
        assertThat(cut.keySet()).contains("result_cut", "task_cut");
    }

    @Test
    void theLastTenErrorsShowWhileItLivesAndAfterwards() {
        String id = desk.add("");
        for (int i = 0; i < 12; i++, clock.advance(1000)) {
            desk.tell(desk.sendOne(), Kind.FAILED, 0, "error " + i);
        }
        List<Failure> lastTen = IntStream.range(2, 12)
                .mapToObj(i -> new Failure(start + i * 1000L, "error " + i))
                .toList();

        assertThat(Failure.parse(desk.status(id).get("errors").toString())).isEqualTo(lastTen);
        desk.succeed(desk.sendOne(), null);
        assertThat(Failure.parse(desk.status(id).get("errors").toString())).isEqualTo(lastTen);
    }

    @Test
    void aLateSuccessTakesThePlaceOfAFailure() {
        String id = desk.add("'runner_retry_count':1");
        Dispatch sent = desk.sendOne();
        desk.tell(sent, Kind.FAILED, 0);
        assertThat(outcomes()).containsExactly(Ended.Outcome.FAILED);

        desk.succeed(sent, null);

        assertEnded(id, Phase.SUCCEEDED);
        assertThat(outcomes()).containsExactly(Ended.Outcome.SUCCEEDED);
    }

    @Test
    void aKeyNamesTheLatestTaskThatHadIt() {
        String task = "'gearsloth':{'key':'k','on_conflict':'replace'}";
        String replaced = desk.add(task);
        String latest = desk.add(task);
        desk.eject(latest);
        assertEnded(replaced, Phase.CANCELLED);
        assertThat(desk.status(Desk.key("k")).get("id").getAsString()).isEqualTo(latest);

        String series = desk.add("'gearsloth':{'key':'k','every':1}");
        for (int i = 0; i < 9; i++, clock.advance(1000)) {
            desk.claim();
        }
        desk.cancel(series);

        assertThat(desk.status(Desk.key("k")).get("id")).hasToString('"' + series + '"');
    }

    @Test
    void aSeriesShowsTheOccurrenceThatEndedLastThroughAnyNumberOfDeploys() {
        String task = "'gearsloth':{'key':'k','on_conflict':'replace','every':'1m'}";
        String series = desk.add(task);
        assertThat(desk.status(series).get("last").isJsonNull()).isTrue();
        Dispatch first = desk.sendOne();
        desk.tell(first, Kind.STARTED, 0);
        clock.advance(60_000);
        desk.succeed(desk.sendOne(), "second".getBytes(UTF_8));
        clock.advance(1);
        desk.succeed(first, "first".getBytes(UTF_8));

        for (int i = 0; i < 9; i++) {
            clock.advance(1);
            series = desk.add(task);
        }

        assertThat(desk.status(series).get("last").toString()).contains("\"result\":\"first\"");
    }

    @Test
    void historyIsOffByPolicyOrByOptionAndIsPrunedByAge() {
        desk.policy("'history':false");
        assertThat(run("", null).get("phase").getAsString()).isEqualTo("unknown");
        ledger.setPolicy("f", null);
        desk = open("'history':false,");
        assertThat(run("", null).get("phase").getAsString()).isEqualTo("unknown");

        desk = open("'history':{'age':'1h'},");
        run("", null);
        assertThat(desk.ledger().stores()).noneMatch(StoreLedger::prune);
        assertThat(outcomes()).hasSize(1);
        clock.advance(7_200_000);
        desk.ledger().stores().forEach(StoreLedger::prune);
        assertThat(outcomes()).isEmpty();
    }

    private JsonObject run(String members, byte[] result) {
        String id = desk.add(members);
        desk.succeed(desk.sendOne(), result);
        return desk.status(id);
    }

    private List<Ended.Outcome> outcomes() {
        return ledger.history(HistoryQuery.all(), 99).stream()
                .map(Ended::outcome)
                .toList();
    }
}
